from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn import Finding, InputError, OptionError, Suggestion
from gecnn.documents.kinds import kind_of
from gecnn.documents.markup import SOURCE_SYNTAXES
from gecnn.documents.prose import SYNTAXES, Prose, prose_of
from gecnn.documents.tracing import Tracer
from gecnn.findings import apply_fixes

FRAGMENTS = [
    *"*_`$\\{}[]<>&%#|~-'\n\r\t \0é😀\ud800",
    *"\r\n,\n\n,**,> ,- ,](u),![,&amp;,&#x1F600;,<b>,</b>,<p>,<code>,</code>,<!--,-->".split(","),
    *r"\emph{ \footnote{ \ref{ \'e \begin{a} \end{a} \\ {{ }} ```".split(),
    *("gecnn: ignore", "It was beautifull. ", "some", "thing", "父", "時計は古い。", "\ufeff"),
]
SOURCES = st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join) | st.text()
# A notebook must be JSON, and one reader serves all the programming languages.
READ_FROM_ANY_TEXT = [
    *(syntax for syntax in SYNTAXES if syntax not in ("notebook", *SOURCE_SYNTAXES)),
    "python",
]


def finding(text, start, end, meant):
    return Finding(
        start=start,
        end=end,
        text=text[start:end],
        check="spelling",
        rule="typo",
        message="",
        confidence=1,
        safe=True,
        suggestions=[Suggestion(meant, 1)],
    )


def restored(prose, typed, meant):
    """A `^` in `typed` marks the place of an insertion."""
    start = prose.text.index(typed.replace("^", "")) + max(typed.find("^"), 0)
    end = start if "^" in typed else start + len(typed)
    return prose.restore([finding(prose.text, start, end, meant)])


def paragraphs(source, syntax):
    return [" ".join(p.split()) for p in prose_of(source, syntax).text.split("\n\n") if p.strip()]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("syntax", "source", "prose"),
    [
        ("markdown", "---\ntitle: x\n---\n# Head {#id}\nText", ["x", "Head", "Text"]),
        ("text", "A \x1b[1;31mred\x1b[0m word", ["A red word"]),
        ("markdown", "+++\na = 1\n+++\nOne\n\n---\nTwo: 2\n\n---\n", ["One", "Two: 2"]),
        ("markdown", 'Né *so* [far](x "y") `f()` $n$ <http://a.b>', ["Né so far `f()` `n` `code`"]),
        ("markdown", "> One\n> two\n\n- [x] a\n- b\n\n```\nc\n```\n\n    d", ["One two", "a", "b"]),
        ("markdown", "a | b\n-|-\nc \\| d | e&amp;f", ["a", "b", "c | d", "e&f"]),
        (
            "markdown",
            "See ![a cat](c.png) now[^1].\n\n[^1]: Note",
            ["See `code` now.", "Note", "a cat"],
        ),
        (
            "markdown",
            "A <kbd>*q*</kbd> {{ x_y_ }} [b][gone]\n\n<p>\nc</p>",
            ["A `*q*` `code` [b]", "c"],
        ),
        ("html", "<title>T</title><style>p{}</style><p>A <b>b</b>\n\nc<li>d", ["T", "A b c", "d"]),
        ("html", '<p title="a>b">x &lt; y<!-- z --> <script>"</p>"</script>&c', ["x < y &c"]),
        ("html", "<p>Use <code>ls</p><pre>a<div>b</div>c</pre><p>Go", ["Use `ls`", "Go"]),
        ("html", "<ruby>猫<rt>ねこ</rt></ruby>だ<p translate=no>x</p>\\(y\\)", ["猫だ", "`code`"]),
        ("latex", "\\usepackage{x}\\title{T}\n\\begin{document}A\\end{document}B", ["T", "A"]),
        ("latex", "A \\emph{b}\\footnote{C.} d~\\cite[p.~1]{e} $f$.", ["A b d `code` `f`.", "C."]),
        ("latex", "\\section*{A}\\label{b}\nC % d\n% e\nf\n\nG", ["A", "C f", "G"]),
        ("latex", "caf\\'e ``a'' 5\\% \\href{u}{b} {\\bf c}", ['café "a" 5% b c']),
        ("latex", "A\n\\[x\\]\n\\begin{align*}y\\end{align*} b", ["A `\\[x\\]` `code` b"]),
        ("latex", "\\begin{verbatim}{\\end{verbatim}A \\verb|%{| b", ["A `\\verb|%{|` b"]),
        ("latex", "\\begin{tabular}{ll}a & b\\\\ c\\end{tabular}", ["a", "b", "c"]),
        ("latex", "\\gls{key} \\mine{these are words}", ["`gls` these are words"]),
        ("latex", "{\\tt ls} \\cite {k} a\\iffalse b\\fi", ["`code` `code` a"]),
        ("latex", "\\begin{pycode}a\\end{pycode}\\begin{center}{It is so}", ["It is so"]),
        ("latex", "A $b\n\nC \\ref{d\n\nE", ["A `b`", "C `code`", "E"]),
    ],
)
def test_only_prose_is_read(syntax, source, prose, line_end):
    assert paragraphs(source.replace("\n", line_end), syntax) == prose


@pytest.mark.parametrize(
    ("syntax", "source", "typed", "meant", "fixed"),
    [
        ("markdown", "é *beauti*full", "beautifull", "beautiful", "é *beauti*ful"),
        ("markdown", "_cat_", "cat", "cats", "_cats_"),
        ("markdown", "*at*least", "atleast", "at least", "*at* least"),
        ("markdown", "at[least](u)", "atleast", "at least", "at [least](u)"),
        ("markdown", "**父**時計", "父^時計", "の", "**父**の時計"),
        ("markdown", "[父](u)**時計**", "父^時計", "の", "[父](u)の**時計**"),
        ("markdown", "# 父\n\n**時計**", "^時計", "の", "# 父\n\n**の時計**"),
        ("markdown", "a rnd b", "rnd", "R&D_*", "a R\\&D\\_\\* b"),
        ("html", "<i>does&rsquo;nt</i>", "does’nt", "doesn’t", "<i>doesn’t</i>"),
        ("html", "caf&eacute;e", "cafée", "café", "caf&eacute;"),
        ("html", "a b", "b", "<script>", "a &lt;script&gt;"),
        ("latex", "\\emph{父}時計", "父^時計", "の", "\\emph{父}の時計"),
        ("latex", "a pc", "pc", "%", "a \\%"),
    ],
)
def test_a_fix_fits_the_markup(syntax, source, typed, meant, fixed):
    assert apply_fixes(source, restored(prose_of(source, syntax), typed, meant)) == fixed


@pytest.mark.parametrize(
    ("syntax", "source", "typed", "meant"),
    [
        ("markdown", "赤い**の**傘", "の", ""),
        ("markdown", "some _thing_", "some thing", "something"),
        ("markdown", "a _so_ b", "so", "so "),
        ("markdown", "_at_<b>least</b>", "atleast", "at least"),
        ("html", "t<b>e</b>h", "teh", "the"),
        ("latex", "some~thing", "some thing", "something"),
    ],
)
def test_a_fix_that_would_break_markup_is_withheld(syntax, source, typed, meant):
    (found,) = restored(prose_of(source, syntax), typed, meant)
    assert (found.safe, found.suggestions) == (False, [])


def test_a_wrapped_line_is_read_on_but_never_joined():
    prose = prose_of("This line is long, and says some \r\n thing.", "text")
    (found,) = restored(prose, "some thing", "something")
    assert (found.text, found.safe) == ("some \r\n thing", False)


def test_nothing_is_found_in_code_or_its_ending():
    prose = prose_of("The $n$th `recieve`", "markdown")
    assert restored(prose, "th", "the") == restored(prose, "recieve", "receive") == []
    assert restored(prose_of("When `make all`ing", "markdown"), "all`ing", "calling") == []


@pytest.mark.parametrize(
    ("syntax", "comment"),
    [("markdown", "<!-- {} -->"), ("html", "<!--{}-->"), ("latex", "% {}"), ("text", "# {}")],
)
def test_comments_silence_a_line_or_a_block(syntax, comment):
    ignore, off, on = (comment.format(f"gecnn: {word}") for word in ("ignore", "off", "on"))
    lines = [f"Q {ignore}", "Q", ignore, "", "Q", "Q", off, "Q", "", "Q", on, "Q", off, "Q"]
    prose = prose_of("\r\n".join(lines), syntax)
    found = [finding(prose.text, i, i + 1, "R") for i, c in enumerate(prose.text) if c == "Q"]
    assert [f.line for f in prose.restore(found)] == [2, 6, 12]


def test_a_comment_in_code_silences_nothing():
    prose = prose_of("```\n<!-- gecnn: off -->\n```\nteh", "markdown")
    assert len(restored(prose, "teh", "the")) == 1


@pytest.mark.parametrize(
    ("typed", "safe"),
    [("one", True), ("two", False), ("e t", False), ("two^", False), (" six", True)],
)
def test_a_pinned_span_is_reported_but_never_safe(typed, safe):
    tracer = Tracer("one two six")
    tracer.keep(0, 11)
    tracer.pin(4, 7)
    (found,) = restored(Prose(tracer), typed, "x")
    assert (found.safe, len(found.suggestions)) == (safe, 1)


@pytest.mark.parametrize(
    ("syntax", "source", "code"),
    [
        ("text", "All of it\n  is prose.", ""),
        ("markdown", "Call `frob` on it.\n\n    twiddle(x)\n\nDone", "`frob`\ntwiddle(x)"),
        ("html", "A caf&eacute; <kbd>frob</kbd> here", "<kbd>frob</kbd>"),
        ("latex", "One\\footnote{Two \\ref{frob}.} three", "\\footnote{\n\\ref{frob}\n}"),
    ],
)
def test_code_is_the_source_without_its_prose(syntax, source, code):
    assert prose_of(source, syntax).code == code


def test_pieces():
    pieces = [("A", None), ("<p>", "\n\n"), ("<b>", ""), ("父", None), ("</b>", ""), ("時計", None)]
    prose = Prose.of_pieces(pieces)
    assert prose.text == "A\n\n父時計"
    assert apply_fixes(prose.source, restored(prose, "父^時計", "の")) == "A<p><b>父</b>の時計"


@pytest.mark.parametrize(
    ("syntax", "opening"),
    [
        *(("markdown", opening) for opening in (">", "- ", "![", "<div>", "<b>")),
        *(("html", opening) for opening in ("<div>", "<span>", "<table><tr><td>")),
        *(("latex", opening) for opening in ("{", "\\emph{", "\\ref{", "\\begin{quote}")),
    ],
)
@pytest.mark.parametrize("depth", [600, 20_000])
def test_absurd_nesting_is_refused(syntax, opening, depth):
    with pytest.raises(InputError, match="nested more than 500 deep at line 3"):
        prose_of("A\n\n" + opening * depth + "b", syntax)


def test_tags_left_open_are_not_nesting():
    assert len(paragraphs("<p><font>a<li>b" * 1000, "html")) == 2000


def test_syntaxes_by_name():
    assert list(map(kind_of, ["a.MD", "b.htm", "c.d.tex", "-"])) == [
        "markdown",
        "html",
        "latex",
        "text",
    ]
    with pytest.raises(OptionError, match="no syntax 'rtf'"):
        prose_of("", "rtf")


@pytest.mark.parametrize("syntax", READ_FROM_ANY_TEXT)
@given(source=SOURCES, data=st.data())
def test_any_finding_becomes_a_slice_of_the_source(syntax, source, data):
    prose = prose_of(source, syntax)
    cuts = sorted(data.draw(st.lists(st.integers(0, len(prose.text)), max_size=8)))
    spans = list(zip(cuts[::2], cuts[1::2], strict=False))
    found = prose.restore(
        finding(prose.text, *span, data.draw(st.text("ab ", max_size=2))) for span in spans
    )
    edges = [0, *(edge for f in found for edge in (f.start, f.end)), len(source)]
    assert edges == sorted(edges)
    assert all(f.text == source[f.start : f.end] for f in found)
    assert apply_fixes(source, [replace(f, safe=False) for f in found]) == source


@pytest.mark.parametrize("syntax", READ_FROM_ANY_TEXT)
@given(source=SOURCES)
def test_a_suggestion_of_the_same_text_changes_nothing(syntax, source):
    prose = prose_of(source, syntax)
    spans = [(i, min(i + 3, len(prose.text))) for i in range(0, len(prose.text), 3)]
    found = prose.restore(finding(prose.text, a, b, prose.text[a:b]) for a, b in spans)
    assert apply_fixes(source, found) == source


@pytest.mark.parametrize("syntax", READ_FROM_ANY_TEXT)
@given(source=SOURCES, meant=st.sampled_from(["", "a", " so, ", "_"]))
def test_the_quick_way_back_to_the_source_agrees_with_the_full_one(syntax, source, meant):
    prose = prose_of(f"It was {source} a day.", syntax)
    for start in range(min(len(prose.text), 30)):
        for end in (start, min(start + 3, len(prose.text))):
            given = replace(finding(prose.text, start, end, meant), safe=False)
            assert prose._shifted(given) in (None, prose._move(given))
