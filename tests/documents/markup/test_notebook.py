import json
import random

import nbformat
import pytest
from markdown_it import MarkdownIt

from gecnn import InputError
from gecnn.documents.markup.notebook import cell_starts
from gecnn.documents.prose import prose_of

SPANS = ["*~*", "`~`", "[~](the/kettle.html)", '"~"', "café 😀", "a\\\\b", "<b>~</b>", "\t~"]
BLOCKS = ["§\n§", "# §", "- §\n- ~", "```\n~\n```", "> §", "§\n\n    ~"]


def notebook(*texts, **options):
    cells = [{"cell_type": "markdown", "metadata": {}, "source": text} for text in texts]
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4}, **options)


def skeleton(source):
    """The notebook, with the prose taken out of its Markdown."""
    whole = nbformat.reads(source, as_version=4)
    nbformat.validate(whole)
    for cell in (cell for cell in whole.cells if cell.cell_type == "markdown"):
        blocks = MarkdownIt().parse(cell.source)
        tokens = [token for block in blocks for token in block.children or [block]]
        cell.source = [(t.type, t.attrs, t.content) for t in tokens if t.type != "text"]
    return whole


@pytest.mark.parametrize("seed", range(30))
def test_nbformat_reads_the_same_notebook_after_fixing(composed, rewritten, seed):
    chance, v4 = random.Random(seed), nbformat.v4
    decoy = {"cells": [{"cell_type": "markdown", "source": "the kettle"}], "source": ["the stove"]}
    cells = [v4.new_markdown_cell(composed(BLOCKS, SPANS, seed + i, 3)) for i in range(3)]
    cells[0].metadata = decoy
    cells.append(v4.new_raw_cell("the garden"))
    cells.append(v4.new_code_cell("# the kettle", outputs=[v4.new_output("stream", text="boil")]))
    chance.shuffle(cells)
    whole = v4.new_notebook(cells=cells, metadata=decoy)
    source = chance.choice([nbformat.writes(whole), json.dumps(whole)])
    after = rewritten(source, "notebook", seed)
    assert after != source
    assert skeleton(after) == skeleton(source)


def test_each_cell_is_read_apart_whatever_the_order_of_its_keys(paragraphs):
    cells = [
        {"source": ["One *tw", "o*\n", "```\n", "ls"], "cell_type": "markdown"},
        {"source": "ls al", "cell_type": "code"},
        {"cell_type": "markdown", "source": "Three", "attachments": {"source": {"a": "b"}}},
    ]
    source = json.dumps({"cells": cells})
    assert paragraphs(source, "notebook") == ["One two", "Three"]
    assert paragraphs(json.dumps({"worksheets": [{"cells": cells}]}), "notebook") == [
        "One two",
        "Three",
    ]
    assert [json.JSONDecoder().raw_decode(source, at)[0] for at in cell_starts(source)] == cells


def test_maths_is_what_jupyter_takes_for_it(paragraphs):
    text = "So $ ab $ and\n\\begin{align}\nab\n\n- cd\n\\end{align}\nhold, `$a $b`."
    assert paragraphs(notebook(text), "notebook") == ["So `x` and `x` hold, `$x$b`."]


@pytest.mark.parametrize("ensure_ascii", [True, False])
@pytest.mark.parametrize(
    ("text", "typed", "meant", "wanted"),
    [
        ('😀 "é" a\\\\ wrod', "wrod", "word", '😀 "é" a\\\\ word'),
        ("犬をを見た", "をを", "を", "犬を見た"),
        ("a b c", "b", '"b_"', 'a "b\\_" c'),
        ('<img alt="a b c"> b .', "b", '"_"', '<img alt="a &quot;_&quot; c"> "\\_" .'),
        ("some\nthing", "some\nthing", "something", "some\nthing"),
    ],
)
def test_a_fix_is_written_as_json(fixed, text, typed, meant, wanted, ensure_ascii):
    after = fixed(notebook(text, ensure_ascii=ensure_ascii), "notebook", typed, meant)
    assert json.loads(after)["cells"][0]["source"] == wanted


def test_a_heading_that_another_cell_links_to_is_left(safety):
    source = notebook("[Go](#One-wrod)", "# One wrod", "# Other wrod")
    assert safety(source, "notebook", "wrod") == [(1, False), (1, True)]


def test_comments_silence_a_line_of_a_cell_or_several_cells(fixed):
    ignore, off, on = (f"<!-- gecnn: {word} -->" for word in ("ignore", "off", "on"))
    source = notebook(f"Q {ignore}\nQ", off, "Q", f"{on}\n\nQ").replace("<", "\\u003c")
    cells = json.loads(fixed(source, "notebook", "Q", "R"))["cells"]
    assert [cell["source"] for cell in cells] == [f"Q {ignore}\nR", off, "Q", f"{on}\n\nR"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ('{"cells": [\n<<<<<<< HEAD\n]}', "not valid JSON at line 2, column 1"),
        ('{"cells": [{"source": "\\u12', "not valid JSON"),
        ('{"cells": 1}', "no list of cells"),
        ("[]", "no list of cells"),
        ("[" * 100_000, "nested more than 500 deep"),
        (notebook("a", "> " * 600 + "b", indent=0), "nested more than 500 deep at line 11"),
    ],
    ids=range(6),
)
def test_a_damaged_notebook_is_refused_with_the_cause(source, cause):
    with pytest.raises(InputError, match=cause):
        prose_of(source, "notebook")


def test_a_new_notebook_may_be_an_empty_file(paragraphs):
    assert paragraphs("", "notebook") == []
