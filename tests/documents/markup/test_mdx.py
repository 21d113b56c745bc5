import pytest

from gecnn import InputError
from gecnn.documents.prose import prose_of


@pytest.mark.parametrize(
    ("source", "prose"),
    [
        ("import A from 'a'\nimport {\n\n  b } from 'b'\n\nText", ["Text"]),
        ("# Head\nexport const f = () => (\n\n  <p>Don't</p>\n)\n\nText", ["Head", "Text"]),
        ("We\nimport it\n\nimports are fine", ["We import it", "imports are fine"]),
        ("Sum {a + f({b: '}'})} up{' '}\nnow{/* } */}.", ["Sum `code` up now."]),
        ("{list.map(x => `${x}}`\n\n).join(/['}]/)}\n\nText", ["Text"]),
        ("{/*\n\n# Old\n\n*/}\n<!-- older -->\nText", ["Text"]),
        (
            "<A>\n  <B c={{d: 1 > 0}}\n\n     e='>'>\n      One\n      two\n  </B>\n</A>",
            ["One two"],
        ),
        ("<A>\n      ```js\n      let {a\n\n      b\n      ```\n      Text\n</A>", ["Text"]),
        (
            "<A>\n     ## Head\n     7. One\n\n        two\n     8. Six\n</A>",
            ["Head", "One", "two", "Six"],
        ),
        ("<A>\n     a | b\n     -|-\n     c | d\n</A>", ["a", "b", "c", "d"]),
        ("A `{b` and `<c>` or \\{d} $e_{f}$", ["A `{b` and `<c>` or {d} `e_{f}`"]),
        ("Press <Icon /> or <b>go</b> <>on</> <kbd>Esc</kbd>", ["Press `code` or go on `Esc`"]),
        ("<CodeBlock>\n  one\n\n  two\n</CodeBlock>\n<style>\n  p\n</style>\nText", ["Text"]),
        ('<Image alt="A fox" code={`<img alt="no">`} />', ["A fox"]),
        ("---\ntitle: Top\n---\nimport a from 'a'\n\n## Head {#id}", ["Top", "Head"]),
        ("  :::note[Use <b>it</b>]\n  One\n  :::", ["Use it", "One"]),
        ("> One\n> two {a}\n\n$$\n{x\n$$\n1 < 2", ["One two `code`", "1 < 2"]),
    ],
)
def test_only_prose_is_read(paragraphs, source, prose):
    assert paragraphs(source, "mdx") == prose


def test_comments_silence(findings_on):
    lines = ["Q {/* gecnn: ignore */}", "Q", "{/* gecnn: ignore */}", "Q", "Q"]
    lines += ["", "  {/* gecnn: off */}", "Q", "{/* gecnn: on */}", "Q"]
    found = findings_on(prose_of("\n".join(lines), "mdx"), "Q", "R")
    assert [finding.line for finding in found] == [2, 5, 10]


@pytest.mark.parametrize("opening", ["{", "<A b={", "<A b='", "<!-- ", "import ("])
def test_what_is_never_closed_hides_nothing_and_is_not_fixed(findings_on, opening):
    found = findings_on(prose_of(f"{opening}a wrod\n\nThe wrod", "mdx"), "wrod", "word")
    assert [finding.safe for finding in found] == [False, True]


def test_a_fix_opens_no_expression(fixed):
    assert fixed("a b c", "mdx", "b", "{b}") == "a \\{b\\} c"


def test_absurd_nesting_is_refused():
    with pytest.raises(InputError, match="nested more than 500 deep at line 2"):
        prose_of("A\n" + "{" * 600, "mdx")
