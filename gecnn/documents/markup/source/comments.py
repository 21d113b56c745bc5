"""The lines of a comment that are prose.

Comments mix the habits of Markdown, reStructuredText, Javadoc and plain text, and say nothing of
which they follow. So this knows the signs of each, and pins what it is not sure of.
"""

from __future__ import annotations

import re

from gecnn.documents.markup.guessing import is_code, is_surely_prose, reads_as_prose
from gecnn.documents.markup.rst.directives import Holds, holds
from gecnn.documents.markup.rst.lines import IndentedLine, indented_lines
from gecnn.documents.markup.source.words import Names, read_words
from gecnn.documents.tracing import Tracer

_FOR_TOOLS = re.compile(
    r"""
      ! | -\*- | \+build\b | \$\w+[:$] | [a-z][\w.-]*+:[^\s/] | [a-z]++(?:-[a-z]++)*-(?:dis|en)able
    | (?:noqa|nosec|nolint|NOLINT|NOSONAR|pragma|(?:end)?region|eslint|jshint|jslint|istanbul
        |c8|prettier-ignore|biome-ignore|clang-format|shellcheck|noinspection|sourceMappingURL)
    | (?:type|fmt|isort|yapf|ruff|flake8|pylint|pyright|mypy|cython|distutils|coding|encoding|vim?
        |ex|gecnn|cspell|codespell|spell-checker|frozen_string_literal|typed|rubocop):
    | @(?:ts-|flow\b|jsx|generated\b|__) | \#.*\#$
    | SPDX- | (?i:copyright\b|\([c]\)[ ]\d|©|(?:authors?|licen[cs]e|maintainer):)
    | [@\\](?:author|copyright|license|since|version|see|sa|type|typedef|template|file|module|name
        |memberof|extends|implements|ingroup|defgroup|addtogroup|package|import\w*|export|link|ref
        |namespace|alias|class|fn|var|method|rdname|usage)\b
    | :(?:type|rtype|vartype|ytype|meta|copyright|license|author)\b
    | \.\.[ ]_ | \[[^\]]++\]:[ ]+\S++$
    """,
    re.VERBOSE,
)
_TYPED = re.compile(r"[*\w.]++(?:,[ ][*\w.]++)*+[ ]++:(?:[ ]++|$)")
"""Parameters before their type, or a rule of a grammar."""
_HEAD = re.compile(
    r"""(?:
      [-*+•] | \(?(?:\d{1,3}|[a-z])[.)] | \#{1,6}
    | [@\\](?:t?param|arg|argument|property|prop|throws|exception|raise|retval)(?:\[[\w, ]++\])?
        (?:[ ]++(?:\{[^\n]{1,200}?\}(?!\S)|\[[^\]\n]{1,80}\]))?
        (?:[ ]++\S++(?=[ ]++\$))?[ ]++\S++(?:[ ]++-)?
    | [@\\][A-Za-z_]++:?(?:[ ]++\{[^\n]{1,200}?\}(?!\S))?
    | :\w[^:`\n]{0,80}+:
    | (?:TODO|FIXME|XXX|HACK|NOTE|BUG)(?:\([^)\n]{0,60}\))?:?
    | \*{0,2}[a-z_][\w.]*+(?:[ ]\([^\n]{1,80}?\))?(?::|[ ]++--?(?=[ ]))  # a parameter
    | \.\.[ ][\w:-]+::(?:[ ]\d\S*+)?
    )(?:\s++|$)""",
    re.VERBOSE,
)
# What opens a stretch of code, and what closes it.
_FENCES = [
    (re.compile(opener), re.compile(closer))
    for opener, closer in (
        (r"^```(?!.*```)", "^```"),
        (r"^~~~+[ ]?[{.\w]", "^~~~"),  # Without a language, it is more often an underline.
        (r"<pre\b(?!.*</pre>)", "</pre>"),
        (r"<code\b[^>]*>$", "</code>"),
        (r"\{@(?:code|snippet)[^}]*$", r"^\}"),
        (r"^[@\\](?:code|verbatim|dot)\b", r"[@\\]end(?:code|verbatim|dot)"),
        (r"^/// \w+$|^script$", "^///$"),
    )
]
_EXAMPLE_TAG = re.compile(r"@examples?\b")
_EXPECTED_OUTPUT = re.compile(r"(?:Unordered o|O)utput:")
_DIRECTIVE = re.compile(r"\.\.[ ]([\w:-]+)::")
_BEFORE_LITERAL = re.compile(r"::$|^(?i:usage|synopsis):")
_SECTION = re.compile(r"(?!Example)[A-Z][a-z]++(?:[ ][A-Za-z]++)?:")
_DECORATION = re.compile(r"[-=*#~_+/]{2,}+\s*+")
_LETTER = re.compile(r"[^\W\d_]")
_LONGEST = 400
"""So much of a line tells what it is, and keeps the cost of a long one bounded."""


def read_comment(tracer: Tracer, names: Names) -> None:
    """The tracer's source is one comment, without its markers."""
    _Comment(tracer, names).read()


class _Comment:
    def __init__(self, tracer: Tracer, names: Names) -> None:
        self._tracer, self._names = tracer, names
        lines = indented_lines(tracer.source)
        # The first line follows the opening quotes, so its own indentation says nothing.
        margin = min((line.indent for line in lines[1:]), default=0)
        if lines and "\n" not in tracer.source[: lines[0].start] and lines[0].indent < 2:
            is_sunk = margin > lines[0].indent and tracer.source[0] != " "
            lines[0] = lines[0]._replace(indent=margin if is_sunk else lines[0].indent)
        self._lines = lines
        self._texts = [tracer.source[line.start : line.end][:_LONGEST] for line in lines]
        self._margin = min((line.indent for line in lines), default=0)

    def read(self) -> None:
        i, in_section = 0, False
        while i < len(self._lines):
            if after := self._past_code(i):
                i = after
                continue
            line, text, after = self._lines[i], self._texts[i], self._past_paragraph(i)
            head = _HEAD.match(text) or _TYPED.match(text) or _DECORATION.match(text)
            if line.indent <= self._margin:
                in_section = bool(head or _SECTION.fullmatch(text))
            # Markdown and Go indent an example, but a section or an item indents prose.
            is_set_off = line.indent > self._margin + 1 and line.follows_blank and not in_section
            self._paragraph(i, after, line.start + (head.end() if head else 0), is_set_off)
            i = after
            if _BEFORE_LITERAL.search(self._texts[i - 1]) and not _DIRECTIVE.match(text):
                i = self._past_indented(i - 1)

    def _past_code(self, i: int) -> int | None:
        """If a line is no prose, the index of the next that may be."""
        texts, text = self._texts, self._texts[i]
        rest = range(i + 1, len(texts))
        for opener, closer in _FENCES:
            if opener.search(text):
                return next((j + 1 for j in rest if closer.search(texts[j])), len(texts))
        if text.startswith(">>>"):
            return next((j for j in rest if self._lines[j].follows_blank), len(texts))
        if _EXAMPLE_TAG.match(text):
            return next((j for j in rest if texts[j].startswith("@")), len(texts))
        if i == 0 and _EXPECTED_OUTPUT.match(text):  # Go's tests compare it with what is printed.
            return len(texts)
        if directive := _DIRECTIVE.match(text):
            is_prose = holds(directive[1]) in (Holds.PROSE, Holds.VERSION)
            return None if is_prose else self._past_indented(i)
        if text.lower().startswith("usage:"):
            return self._past_indented(i)
        return i + 1 if self._is_hidden(i) else None

    def _is_hidden(self, i: int) -> bool:
        text = self._texts[i]
        if not _LETTER.search(text) or _FOR_TOOLS.match(text):
            return True
        if typed := _TYPED.match(text):
            return not is_surely_prose(text[typed.end() :])
        return not _HEAD.match(text) and is_code(text)

    def _past_paragraph(self, i: int) -> int:
        lines, texts = self._lines, self._texts
        for j in range(i + 1, len(lines)):
            if lines[j].follows_blank or texts[j - 1].endswith(":"):
                return j
            if _HEAD.match(texts[j]) or _TYPED.match(texts[j]):
                return j
            is_continued = j == i + 1 and lines[j].indent > lines[i].indent
            if lines[j].indent != lines[j - 1].indent and not is_continued:
                return j
            if self._past_code(j):
                return j
        return len(lines)

    def _past_indented(self, i: int) -> int:
        lines = self._lines
        deeper = (j for j in range(i + 1, len(lines)) if lines[j].indent <= lines[i].indent)
        return next(deeper, len(lines))

    def _paragraph(self, i: int, after: int, start: int, is_set_off: bool) -> None:
        tracer, end = self._tracer, self._lines[after - 1].end
        text = tracer.source[start:end]
        if not text or (is_set_off and not is_surely_prose(text)):
            return
        is_among_code = self._adjoins_code(i - 1, self._lines[i]) and (
            after == len(self._lines) or self._adjoins_code(after, self._lines[after])
        )
        if is_set_off or is_among_code or not reads_as_prose(text):
            tracer.pin(start, end)
        read_words(tracer, start, end, self._names)
        tracer.paragraph()

    def _adjoins_code(self, i: int, lower: IndentedLine) -> bool:
        """`lower` is the later of the line and its neighbour."""
        return i >= 0 and not lower.follows_blank and is_code(self._texts[i])
