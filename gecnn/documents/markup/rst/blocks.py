"""The blocks of reStructuredText, line by line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gecnn.documents.markup.excerpts import Excerpt
from gecnn.documents.markup.guessing import is_surely_prose
from gecnn.documents.markup.rst import directives, tables
from gecnn.documents.markup.rst.directives import Holds
from gecnn.documents.markup.rst.lines import IndentedLine, indented_lines
from gecnn.documents.markup.rst.spans import read_spans
from gecnn.documents.tracing import MOST_NESTING, Tracer

_COUNTER = r"(?:\d+|[A-Za-z#]|[ivxlcdm]+|[IVXLCDM]+)"
_OPTION = r"(?:[-+][A-Za-z0-9]|(?:--|/)[A-Za-z0-9][\w-]*+)(?:[ =]?(?:[A-Za-z][\w-]*+|<[^<>]++>))?"
_MARKER = re.compile(
    rf"""(?:
      (?P<bullet>[-+*•‣⁃])
    | (?P<number>\({_COUNTER}\)|{_COUNTER}[.)])
    | :(?P<field>(?![: ])(?:[^:\\]|\\.|:(?![ `]|$))++(?<![ ])):
    | (?P<option>{_OPTION}(?:,[ ]{_OPTION})*+)(?=[ ][ ]|\t|$)
    | (?P<verse>\|)
    | (?P<footnote>\.\.[ \t]++\[[\w#*.+:-]++\])
    | \.\.[ \t]++(?:\|[^|]++\|[ \t]++)?(?P<directive>\w++(?:[-.+:]\w++)*+)[ ]?::
    | (?P<comment>\.\.|__)  # or a link's target
    | (?P<doctest>>>>)
    )(?:[ \t]++|$)""",
    re.VERBOSE,
)
_RULE = re.compile(r"([!-/:-@\[-`{-~])\1*+")
_VERSION = re.compile(r"\S*+\s*+")
_TABLE_DEPTH = MOST_NESTING // 5
"""What a table counts for, since each one that is nested reads its cells once more."""


class RstBlocks:
    def __init__(self, tracer: Tracer, depth: int = 0) -> None:
        self._tracer, self._source, self._depth = tracer, tracer.source, depth
        self._lines = indented_lines(tracer.source)
        self._indents: list[int] = []
        self._parameters: set[str] = set()
        # Each of these holds for the lines before the index.
        self._options_until = self._unknown_until = 0

    def read(self) -> None:
        i = 0
        while i < len(self._lines):
            i = self._block(i)
            self._tracer.paragraph()

    def _block(self, i: int) -> int:
        """Read the block that begins in a line, and give the index of the line after it."""
        at, end, column, _ = self._lines[i]
        hangs = False
        """Whether further lines may have any indentation past `column`, as a field's do."""
        while True:
            self._nest(column + hangs, at)
            marker = _MARKER.match(self._source, at, end)
            kind = marker.lastgroup if marker else None
            if not marker or (kind in ("number", "option") and self._is_text(i, column, marker)):
                return self._text(i, at, column, hangs)
            if kind == "comment":
                self._tracer.comment(at, end)
                is_empty = marker.end() == end and not self._runs_on(i, column)
                return i + 1 if is_empty else self._past(i, column)
            if kind == "doctest":
                return self._past(i, column - 1, blanks=False)
            if kind == "verse":
                after = self._past(i, column, blanks=False)
                self._paragraph(i, marker.end(), self._lines[after - 1].end)
                return after
            text = marker.end()
            if kind == "field" and not self._field(i, marker, column):
                return self._past(i, column, blanks=i >= self._options_until)
            if kind == "directive":
                if (after_head := self._directive(i, marker, column)) is not None:
                    return after_head
                if directives.holds(marker[kind]) == Holds.VERSION:
                    text = next(_VERSION.finditer(self._source, text, end)).end()
            if text == end:
                return i + 1
            hangs = hangs or kind not in ("bullet", "number")
            if not hangs:
                column = len((" " * column + self._source[at:text]).expandtabs())
            elif kind in ("bullet", "number", "field", "option"):
                self._indents.append(column + 1)
            at = text

    def _nest(self, column: int, at: int) -> None:
        indents = self._indents
        while indents and indents[-1] > column:
            indents.pop()
        if not indents or indents[-1] < column:
            indents.append(column)
        self._tracer.check_depth(self._depth + len(indents), at)

    def _is_text(self, i: int, column: int, marker: re.Match[str]) -> bool:
        """An initial is no number of a list, and an option needs a description."""
        if marker["option"]:
            return marker.end() == self._lines[i].end and self._past(i, column, most=2) == i + 1
        following = self._next(i)
        if not following or following.indent != column:
            return False
        sibling = _MARKER.match(self._source, following.start, following.end)
        return not (sibling and sibling["number"])

    def _field(self, i: int, marker: re.Match[str], column: int) -> bool:
        """Whether its body is to be read."""
        name = marker["field"].split()[0].lower() if marker["field"].strip() else ""
        if i < self._options_until:
            return name in directives.PROSE_OPTIONS
        if name not in directives.PROSE_FIELDS and marker.start() == self._lines[i].start:
            # It may be metadata that a program reads.
            last = self._past(i, column, blanks=False) - 1
            self._tracer.pin(marker.end(), self._lines[last].end)
        return name not in directives.CODE_FIELDS

    def _directive(self, i: int, marker: re.Match[str], column: int) -> int | None:
        """The line at which to go on, or None if the argument is prose."""
        lines, holds = self._lines, directives.holds(marker["directive"])
        if holds in (Holds.PROSE, Holds.VERSION) and marker.start() != lines[i].start:
            return None
        after = self._past(i, column, blanks=False)
        options = next((j for j in range(i + 1, after) if self._is_field(j)), after)
        if options < after:
            self._options_until = after
        if holds in (Holds.PROSE, Holds.VERSION):
            return None
        start, end = marker.end(), lines[options - 1].end
        if holds == Holds.CODE:
            for j in range(options, after):
                if self._is_field(j) and self._text_of(j).startswith((":alt:", ":caption:")):
                    last = self._past(j, lines[j].indent, blanks=False) - 1
                    text = self._source.index(":", lines[j].start + 1) + 1
                    self._paragraph(j, text, lines[last].end)
            return self._past(i, column)
        if holds == Holds.UNKNOWN:
            if i >= self._unknown_until:
                self._unknown_until = self._past(i, column)
            self._paragraph(i, start, end)
        elif start < end:
            self._tracer.noun(start, end, self._source[start:end])
            self._parameters.update(re.findall(r"\w+", self._source[start:end]))
        return options

    def _text(self, i: int, at: int, column: int, hangs: bool) -> int:
        """A table, a title, a term or a paragraph."""
        source, lines, tracer = self._source, self._lines, self._tracer
        end, following = lines[i].end, self._next(i)
        if not hangs and (table := tables.find(source, lines, i, at, column)):
            return self._table(at, *table)
        if _RULE.fullmatch(source, at, end) and source[at:end] != "::":
            if following and self._is_underlined(i + 1, column):
                self._paragraph(i + 1, following.start, following.end, pinned=True)
                return i + 3
            return i + 1
        # A title is a link's target, and must fit its underline. A term may be a glossary's.
        if self._is_underlined(i, column):
            self._paragraph(i, at, end, pinned=True)
            return i + 2
        is_deeper = self._runs_on(i, column)
        if is_deeper and not hangs and not source.endswith("::", at, end):
            self._paragraph(i, at, end, pinned=True)
            return i + 1
        last, indent = i, following.indent if following and hangs and is_deeper else column
        while (not hangs or is_deeper) and (line := self._next(last)) and line.indent == indent:
            if last + 1 < self._options_until and self._is_field(last + 1):
                break
            last += 1
        end = lines[last].end
        if not source.endswith("::", at, end):
            self._paragraph(i, at, end)
            return last + 1
        self._paragraph(i, at, end - (1 if source[max(at, end - 3) : end - 2].strip() else 2))
        tracer.pin(end - 2, end)
        return self._past_literal(last, indent, unsettled=hangs and last == i)

    def _past_literal(self, i: int, indent: int, unsettled: bool) -> int:
        """`unsettled` says that the lines to come will tell the paragraph's own indentation."""
        lines, after = self._lines, self._past(i, indent)
        if after > i + 1:
            least = min(line.indent for line in lines[i + 1 : after])
            return self._past(i, least) if unsettled and least < lines[i + 1].indent else after
        # Lines that all begin with one sign need no indentation.
        quoted = after < len(lines) and lines[after].indent == indent
        if quoted and _RULE.match(self._source, lines[after].start):
            return self._past(after, indent - 1, blanks=False)
        return after

    def _table(self, start: int, after: int, cells: Iterator[list[tuple[int, int]]]) -> int:
        depth = self._depth + len(self._indents) + _TABLE_DEPTH
        self._tracer.check_depth(depth, start)
        for cell in cells:
            excerpt = Excerpt.of_lines(self._tracer, cell)
            inner = RstBlocks(excerpt, depth)
            inner._parameters = self._parameters
            inner.read()
            excerpt.hand_over()
        # A word of another length would push the columns out of line.
        self._tracer.pin(start, self._lines[after - 1].end)
        return after

    def _paragraph(self, i: int, start: int, end: int, pinned: bool = False) -> None:
        is_unknown = i < self._unknown_until
        if start >= end or (is_unknown and not is_surely_prose(self._source[start:end])):
            return
        if pinned or is_unknown:
            self._tracer.pin(start, end)
        read_spans(self._tracer, start, end, self._parameters)
        self._tracer.paragraph()

    def _is_underlined(self, i: int, column: int) -> bool:
        line, rule = self._lines[i], self._next(i)
        if not rule or rule.indent != column or not _RULE.fullmatch(self._text_of(i + 1)):
            return False
        return rule.end - rule.start >= min(4, line.end - line.start)

    def _is_field(self, i: int) -> bool:
        marker = _MARKER.match(self._source, self._lines[i].start, self._lines[i].end)
        return bool(marker and marker["field"])

    def _text_of(self, i: int) -> str:
        return self._source[self._lines[i].start : self._lines[i].end]

    def _next(self, i: int) -> IndentedLine | None:
        """The line after this one, unless a blank line parts them."""
        lines = self._lines
        return lines[i + 1] if i + 1 < len(lines) and not lines[i + 1].follows_blank else None

    def _runs_on(self, i: int, column: int) -> bool:
        following = self._next(i)
        return following is not None and following.indent > column

    def _past(self, i: int, column: int, blanks: bool = True, most: int | None = None) -> int:
        """The first line after this one that is indented no further than a column."""
        lines = self._lines
        stop = len(lines) if most is None else min(i + most, len(lines))
        i += 1
        while i < stop and lines[i].indent > column and (blanks or not lines[i].follows_blank):
            i += 1
        return i
