"""A reader that looked ahead to the end from each of these openings would all but hang."""

import pytest

from gecnn.documents.prose import prose_of

TEMPLATES = ["<% a ", "{% a ", "{# a ", "{% highlight a %} "]
OPENINGS = {
    "markdown": [*TEMPLATES, "\\begin{a} ", "!!! note\n", "[a] "],
    "mdx": ["{/* a\n\n", "<!-- a\n\n", "import (\n\n", "<A b ", "`a` {b} "],
    "html": [*TEMPLATES, "<li><p>a"],
    "latex": ["\\begin{verbatim}\n\n", "\\begin{asy}\n\n", "\\iffalse\n\n", "\\item[a "],
    "rst": ["*a ", "``a ", ":a:`b ", "|a ", "a-", ".. a::\n", "+-+-+\n"],
    "asciidoc": ["*a ", "`a ", "<<a ", "link:a[b ", "footnote:[", "(((", "image:"],
}


@pytest.mark.parametrize(
    ("syntax", "opening"), [(syntax, o) for syntax, own in OPENINGS.items() for o in own]
)
def test_the_text_after_many_openings_is_read(syntax, opening):
    assert prose_of(opening * 20_000 + "\n\nLast", syntax).text.split()[-1] == "Last"
