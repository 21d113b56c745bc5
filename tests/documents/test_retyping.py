import random

import pytest

from gecnn.documents import retyping
from gecnn.documents.prose import prose_of
from gecnn.documents.retyping import prose_after

WORDS = "The kettle stood on a stove, and nobody\nwatched it boil"
DOCUMENTS = {
    "text": "{0}.\n\nSee this # gecnn: ignore\n{0}\n\n[gecnn: off] {0} [gecnn: on] too",
    "markdown": "# A title\n\n{0} *so* `a b` [it](#a-titles), [label] &amp; ![a cat](u) {0}.\n\n"
    "- {0}\n- 1 www com\n\n```\n{0}\n\n{0}\n```\n\n[label]: u\n\nSetext\n-\n\n$a b$ <b>c d</b>",
    "html": "<h1>A title</h1>\n\n<p title='a b'>{0} <b>so</b> &amp c</p>\n\n<pre>\n\n{0}\n\n</pre>",
    "latex": "\\section{{A title}}\n\n{0}\\footnote{{{0}.}} and \\emph{{so}} $a b$ \\LaTeX is "
    "% a note\n\n\\begin{{verbatim}}\n\n{0}\n\n\\end{{verbatim}}\n\n{0}",
    "rst": "A title\n=======\n\n{0} *so* `a link`_ and one_ ::\n\n  {0}\n\n1. One\n2. Two\n\n{0}",
    "asciidoc": "== A title\n\n{0} *so* <<a,b c>>\n\n----\n\n{0}\n\n----\n\nNOTE: {0}",
}


@pytest.mark.parametrize("syntax", DOCUMENTS)
def test_an_edit_gives_the_prose_that_reading_it_all_gives(syntax, monkeypatch):
    draw, first, read = random.Random(0), DOCUMENTS[syntax].format(WORDS), []
    monkeypatch.setattr(retyping, "prose_of", lambda *own: read.append(own[0]) or prose_of(*own))
    n_local = 0
    for _ in range(100):
        prose = prose_of(first, syntax)
        for _ in range(4):
            start, new = draw.randrange(len(prose.source)), draw.choice([*"s .1é*\n", "", "a b"])
            source = prose.source[:start] + new + prose.source[start + draw.randrange(3) :]
            assert prose.code is not None  # Kept from here on, so it must stay true.
            prose, wanted = prose_after(prose, source, syntax), prose_of(source, syntax)
            assert (prose.source, prose.text, prose.code) == (source, wanted.text, wanted.code)
            assert prose.reads_like(wanted)
            n_local += source not in read
    assert n_local > 40
