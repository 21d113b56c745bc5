import re
import shutil
import subprocess

import pytest
from lxml import html

from gecnn import InputError
from gecnn.documents.prose import prose_of

SPANS = [
    *("*~*", "_~_", "`~`", "``~``", "+~+", "`+~+`", "pass:c[~]", "**ket**tle", "#~#", "[.big]#~#"),
    *("*_~_*", '"`~`"', "https://example.org/kettle[~]", "link:the/stove.html[~,window=_blank]"),
    *(
        "https://example.org/long-garden",
        "<<garden>>",
        "<<garden,~>>",
        "xref:garden[~]",
        "{kettle}",
    ),
    *("<<The far garden>>", "it.footnote:[~ https://example.org/stove[~] ~]", "[[spot¤]]it"),
    *("image:the-kettle.png[~,20]", "stem:[~]", "(((~)))", "kbd:[Ctrl+Tab]", "x^two^", "&amp;"),
]
BLOCKS = [
    *("§\n§", "== Title of ¤", "Title of ¤\n----------", "* §\n§\n** §", ". §\n+\n----\n~\n----"),
    *("[source,text]\n----\n~\n\n~\n----", "....\n~\n....", "```text\n~\n```", "++++\n~\n++++"),
    *("~\n\n  ~\n  ~", "[source]\n~\n~", "[listing]\n--\n~\n--", "////\n~\n////", "NOTE: §"),
    *(".~\n====\n§\n\n-----\n~\n----\n-----\n====", "[quote,Ann Kettle]\n____\n§\n____"),
    *("~:: §\n~::\n  §", "~::\n\n  §\n+\n  ~", "§\n// ~\n§", ":stove: the old stove", "'''"),
    "// ~\n== After a comment ¤",
    *("image::the-stove.png[~]", "ifdef::kettle[]\n§\nendif::kettle[]", "§ +\n§", "[stem]\n~"),
    *("|===\n|~ |§\n\nl|~ m|~\n|===", '[cols="1,2l"]\n|===\n|§ |~\n|~ |~\n|===', "* [x] §"),
    *("[cols=a]\n|===\n|§\n\n----\n~\n----\n|===", ",===\n~,~\n,===", "----\n~ <1>\n----\n<1> §"),
]
HEADER = """\
= The kettle
Ann Kettle <ann@example.org>
:kettle: the old kettle
:experimental:

[[garden]]
== The far garden

"""


def skeleton(page):
    """Every element with its attributes, and the text of those that are not prose."""
    return [
        (
            element.tag,
            len(element),
            {name: value for name, value in element.attrib.items() if name != "alt"},
            element.text_content() if element.tag in ("pre", "code", "kbd", "sup") else None,
        )
        for element in html.fragment_fromstring(page, create_parent=True).iter("*")
    ] + re.findall(r"\\\$.*?\\\$", page)


@pytest.mark.skipif(not shutil.which("asciidoctor"), reason="needs asciidoctor")
def test_asciidoctor_reads_the_same_document_after_fixing(composed, rewritten, tmp_path):
    seeds = range(60)
    for seed in seeds:
        source = HEADER + composed(BLOCKS, SPANS, seed)
        after = rewritten(source, "asciidoc", seed)
        assert after != source
        (tmp_path / f"{seed}-before.adoc").write_bytes(source.encode())
        (tmp_path / f"{seed}-after.adoc").write_bytes(after.encode())
    subprocess.run(["asciidoctor", "--embedded", "--quiet", *tmp_path.iterdir()], check=True)
    for seed in seeds:
        before, after = (
            skeleton((tmp_path / f"{seed}-{side}.html").read_text("utf-8"))
            for side in ("before", "after")
        )
        assert after == before, seed


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        ("= Head\nA. Writer\nv1.0\n:toc: left\n\nOne *two*\nthree", ["Head", "One two three"]),
        (":description: A guide\n:a: b \\\n  c\n\nOld\n~~~\nText", ["A guide", "Old", "Text"]),
        ("Use `ls`, +a_b+ or {name} in <<part>>.", ["Use `ls`, `a_b` or `code` in `code`."]),
        ("See https://a.org[the site^] and <<x, the map>>.", ["See the site and the map."]),
        ("It is.footnote:[Or link:u[not].] So", ["It is. So", "Or not."]),
        ("[source]\nls al\n\n ls\n\n.A list\n----\nls\n----\nTIP: Go", ["A list", "Go"]),
        ("* One\n  two\n+\n--\nThree\n--\n. [ ] Four", ["One two", "Three", "Four"]),
        ("Term::\n\n  Its sense.\n+\n  ls al", ["Term", "Its sense."]),
        ("* Run it all\n----\nls\n----", ["Run it all"]),
        ("One\n// said\nifdef::a[]\ntwo\nendif::[]\n\ninclude::b.adoc[]", ["One two"]),
        ('[cols="2*,m"]\n|===\n|A |B |key\n2+^|C\n|===', ["A", "B", "C"]),
        ("image::a.png[A cat,200]", ["`code`", "A cat"]),
        ("====\n----\nls\n====\nAfter", ["After"]),
        ("[mine]\n--\na -> b;\n\nIt is a note.\n--", ["It is a note."]),
        ("An ``old quote'' and ``x``", ['An "old quote" and `x`']),
        ("snake_case and 2 * 3 in C++ or C#", ["snake_case and 2 * 3 in C++ or C#"]),
    ],
)
def test_only_prose_is_read(paragraphs, source, prose):
    assert paragraphs(source, "asciidoc") == prose


@pytest.mark.parametrize(
    "source",
    [
        "== A wrod",
        "A wrod\n------",
        "* Item\n\nifdef::a[]\n== A wrod",
        "wrod:: What it means.",
        "See <<A wrod>>.\n\n.A wrod\n====\nText\n====",
        "Run 'git wrod' now.",
        'Run "`git wrod`" now.',
        "It is 'open, with a wrod here.",
        "Both ``one'' wrod and ``two''.",
        "In `a`'s wrod and `b` too.",
        "An old_wrod here.",
        "An ((wrod)) here.",
        "An `open wrod here.",
        "A wrod\n--------\nls\n--------",
        ",===\nwrod,b\n,===",
    ],
)
def test_what_may_be_a_key_is_reported_and_left(safety, source):
    assert [safe for _, safe in safety(source, "asciidoc", "wrod")] == [False]


def test_a_fix_that_would_be_markup_is_withheld(findings_on):
    (finding,) = findings_on(prose_of("A star here", "asciidoc"), "star", "*")
    assert (finding.safe, finding.suggestions) == (False, [])


def test_comments_silence(safety):
    source = "Q\n// gecnn: ignore\nQ\n\n// gecnn: off\n\nQ\n\n// gecnn: on\nQ"
    assert [line for line, _ in safety(source, "asciidoc", "Q")] == [1, 10]


def test_absurd_nesting_is_refused():
    with pytest.raises(InputError, match="nested more than 500 deep at line 501"):
        prose_of("\n".join("=" * n for n in range(4, 700)), "asciidoc")
