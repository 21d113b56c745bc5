"""After any fix, another parser finds the same structure, code and links; only prose differs.

Documents are grown from templates. In them `‹b›` is more blocks, `‹i›` inline text, `‹w›` a few
words, and `‹p›` words that may be reported but not fixed. The same typo stands in code and keys.
"""

import re
import tomllib

import html5lib
import markdown
import mdast
import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from pylatexenc import latexwalker

TYPO = "wrnog"
WORDS = ["a wrnog word", "wrnog again", "this café is wrnog", "all is well", "one wrnog 1. two"]
FIXES = [
    *((TYPO, meant) for meant in ("wrong", "Wrong", "isn't", "wr ong", 'a "b" c', "R&D", "a: b")),
    *((TYPO, meant) for meant in ("wrnog,", "the wrnog", "50% {of} <it> *all* $5")),
    (f"{TYPO} ", ""),
    (f" {TYPO}", ""),
    (f"(?={TYPO})", "the "),
    (f"(?<={TYPO})", "."),
    (f"(?<=[a-z]) (?={TYPO})", ""),
]

COMMON_INLINES = [
    *("‹i› ‹i›", "*‹w›*", "__‹w›__", "‹w› `wrnog`", "[‹w›](wrnog 'wrnog')", "![‹w›](wrnog.png)"),
    *("[‹w›][wrnog key]", "‹w› &amp; \\* ‹w›", "‹w› <b>‹w›</b> <code>wrnog</code>"),
    *("‹w› [‹p›] ‹w›", "‹w› [‹p›][]", '‹w› <img src="wrnog" alt="‹w›" />'),
]
COMMON_BLOCKS = [
    *("‹b›\n\n‹b›", "‹i›\n‹i›", "## ‹i›", "> ‹b›", "- ‹b›", "1. ‹i›\n2. ‹b›"),
    *("```wrnog\nwrnog {\n\nwrnog\n```", "| ‹i› | b |\n|-|-|\n| c | ‹i› |"),
]
DEFINITIONS = "\n\n[wrnog key]: wrnog\n[wrnog label]: wrnog\n"
FRONT_MATTER = [
    "",
    "---\ntitle: ‹w›\nslug: wrnog\ndescription: '‹w›'\n---\n",
    '---\ntitle: "‹w›"\ntags:\n  - wrnog\ndescription: >\n  ‹w›\n  ‹w›\n---\n',
    '+++\ntitle = "‹w›"\nslug = "wrnog"\n+++\n',
]
GRAMMARS = {
    "markdown": {
        "": [f"{front}‹b›{DEFINITIONS}" for front in FRONT_MATTER],
        "b": [*COMMON_BLOCKS, "***\n\n    wrnog", "<p id='wrnog'>\n‹w›\n</p>", "<!-- wrnog -->"],
        "i": [*COMMON_INLINES, "<https://example.org/wrnog> ‹w›"],
    },
    "mkdocs": {
        "": ["‹b›"],
        "b": [
            *("‹b›\n\n‹b›", '!!! wrnog "‹w›"\n\n    ‹b›', "!!! note\n\n    ‹b›"),
            "‹i›\n\n    wrnog",
        ],
        "i": COMMON_INLINES[:6],
    },
    "mdx": {
        "": [f"{front}‹b›{DEFINITIONS}" for front in FRONT_MATTER],
        "b": [
            *COMMON_BLOCKS,
            *('<Tab key="wrnog" a={{wrnog: 1}}>\n      ‹b›\n</Tab>', "{/* wrnog\nwrnog */}"),
        ],
        "i": [*COMMON_INLINES, "‹w› {wrnog + 1}", "‹w› <A to='wrnog'>‹i›</A>", "<B wrnog /> ‹w›"],
    },
    "html": {
        "": ["<!doctype html><title>‹w›</title>‹b›"],
        "b": [
            *("‹b›\n‹b›", "<p>‹i›<hr>", "<div class=wrnog>‹b›</div>", "<ul><li>‹i›<li>‹b›</ul>"),
            *(
                "<table><tr><td translate=no>wrnog<td>‹i›</table>",
                "<p translate=no>wrnog<p>‹i›</p>",
            ),
            *("<pre>wrnog</pre>", "<script>'<p>wrnog'</script>", "<!-- wrnog -->"),
        ],
        "i": [
            *("‹i›\n‹i›", "<em>‹i›</em>", "<a href='wrnog'>‹w›</a>", "‹w› <code>wrnog</code>"),
            *("<img src=wrnog alt='‹w›'>", '<img alt="‹w›">', "‹w› &lt; ‹w›", "‹w› <?php wrnog ?>"),
        ],
    },
    "latex": {
        "": ["‹b›", "\\usepackage{wrnog}\\title{‹w›}\n\\begin{document}\n‹b›\n\\end{document}"],
        "b": [
            *("‹b›\n\n‹b›", "\\section{‹i›}\\label{wrnog}", "‹i› % wrnog\n‹i›"),
            "\\begin{description}\n\\item[‹w›] ‹b›\n\\end{description}",
            "\\begin{theorem}[‹w›]\n‹b›\n\\end{theorem}",
            "\\begin{verbatim}\n\\begin{document} wrnog\n\\end{verbatim}",
            "\\begin{equation}wrnog\\end{equation}",
        ],
        "i": [
            *("‹i›\n‹i›", "\\emph{‹i›}", "‹w›\\footnote{‹i›}", "‹w› $wrnog$", "{\\bf ‹w›}"),
            *(
                "‹w›~\\cite\n{wrnog}",
                "\\texttt{wrnog} ‹w›",
                "\\verb|wrnog| ‹w›",
                "‹w› \\ref{wrnog}",
            ),
        ],
    },
}


@st.composite
def documents(draw, grammar):
    """A source, and how many typos stand in its prose."""
    n_typos = 0

    def grow(template, depth):
        def fill(slot):
            nonlocal n_typos
            if slot[1] == "p":
                return "wrnog label"
            if slot[1] == "w" or (slot[1] == "i" and depth > 3):
                words = draw(st.sampled_from(WORDS))
                n_typos += words.count(TYPO)
                return words
            choices = ["‹i›"] if depth > 3 else grammar[slot[1]]
            grown = grow(draw(st.sampled_from(choices)), depth + 1)
            before = template[template.rfind("\n", 0, slot.start()) + 1 : slot.start()]
            if slot[1] == "b" and re.fullmatch(r"[-> .\d]+", before):
                return grown.replace("\n", "\n" + re.sub("[^>]", " ", before))
            return grown

        return re.sub("‹(.)›", fill, template)

    return grow(draw(st.sampled_from(grammar[""])), 0), n_typos


def front_matter(source):
    """Its entries with the prose left out, and the rest of the file."""
    found = re.match(r"(---|\+\+\+)\n(.*?)\n\1\n", source, re.DOTALL)
    if not found:
        return {}, source
    entries = (yaml.safe_load if found[1] == "---" else tomllib.loads)(found[2])
    prose = {key: type(entries[key]) for key in ("title", "description") if key in entries}
    return entries | prose, source[found.end() :]


def html_skeleton(source):
    parts = []
    for node in html5lib.parse(source, namespaceHTMLElements=False).iter():
        is_code = node.tag in ("code", "pre", "script") or not isinstance(node.tag, str)
        kept = "".join(node.itertext()) if is_code or node.get("translate") else None
        parts.append((node.tag, len(node), node.attrib | {"alt": None}, kept))
    return parts


def markdown_skeleton(source):
    entries, body = front_matter(source)
    return entries, html_skeleton(MarkdownIt().enable("table").render(body))


def mkdocs_skeleton(source):
    return html_skeleton(markdown.markdown(source, extensions=["admonition"]))


def mdx_skeleton(source):
    def shape(node):
        children = [shape(child) for child in node.get("children", ()) if child["type"] != "text"]
        attributes = [a for a in node.get("attributes", ()) if a.get("name") != "alt"]
        is_code = node.get("name") == "code"
        code = [child["value"] for child in node["children"]] if is_code else None
        prose = dict.fromkeys(("alt", "position", "_markdownRsStops"))
        values = [(a["name"], a.get("value")) for a in attributes]
        values = [(k, v["value"] if isinstance(v, dict) else v) for k, v in values]
        return node | prose | {"children": children, "attributes": values, "code": code}

    entries, body = front_matter(source)
    off = dict.fromkeys(("autolink", "code_indented", "html_flow", "html_text"), False)
    on = ("gfm_table", "mdx_expression_flow", "mdx_expression_text", "mdx_jsx_flow", "mdx_jsx_text")
    options = mdast.ParseOptions(**off, **dict.fromkeys(on, True))
    return entries, shape(mdast.md_to_ast(body, options))


def latex_skeleton(source):
    def shape(nodes):
        for node in filter(None, nodes):
            name = getattr(node, "macroname", None) or getattr(node, "environmentname", None)
            if name in ("&", "%", "$", "{", "}") or node.isNodeType(latexwalker.LatexCharsNode):
                continue
            arguments = getattr(getattr(node, "nodeargd", None), "argnlist", None) or []
            is_group = node.isNodeType(latexwalker.LatexGroupNode)
            if is_group or name in with_prose:
                yield name, [*shape(arguments), *shape(getattr(node, "nodelist", []))]
            else:
                yield node.latex_verbatim().strip()

    with_prose = "title section item emph footnote document description theorem".split()
    return list(shape(latexwalker.LatexWalker(source, tolerant_parsing=False).get_latex_nodes()[0]))


SKELETONS = {
    "markdown": markdown_skeleton,
    "mkdocs": mkdocs_skeleton,
    "mdx": mdx_skeleton,
    "html": html_skeleton,
    "latex": latex_skeleton,
}


@pytest.mark.parametrize("dialect", GRAMMARS)
@settings(max_examples=150)
@given(data=st.data())
def test_only_prose_differs_after_a_fix(fixed, dialect, data):
    source, n_typos = data.draw(documents(GRAMMARS[dialect]))
    syntax, skeleton = dialect.replace("mkdocs", "markdown"), SKELETONS[dialect]
    mended = fixed(source, syntax, TYPO, "wrong")
    assert mended.count("wrong") == n_typos
    assert mended.replace("wrong", TYPO) == source
    changed = fixed(source, syntax, *data.draw(st.sampled_from(FIXES)))
    assert skeleton(mended) == skeleton(changed) == skeleton(source)
