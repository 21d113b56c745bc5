"""The blocks of AsciiDoc, line by line."""

from __future__ import annotations

import re

from gecnn.documents.markup.asciidoc import tables
from gecnn.documents.markup.asciidoc.spans import HIDDEN_LINE, read_spans
from gecnn.documents.markup.excerpts import Excerpt
from gecnn.documents.markup.guessing import is_surely_prose
from gecnn.documents.tracing import MOST_NESTING, Tracer

_DELIMITER = re.compile(r"--|([-.=*_+/])\1{3,}+|[|,:!]={3,}+|```(?!`).*")
_ATTRIBUTE_LIST = re.compile(r"""\[(?:[\w.#%{,"'].*|\[[\w:].*\])?\]""")
_ATTRIBUTE_ENTRY = re.compile(r":!?(\w[^:]*+):(?:[ \t]++|$)")
_STYLE = re.compile(r"""\[["']?([\w-]*+)(?![ ]*=)""")
_BLOCK_TITLE = re.compile(r"\.\.?[^ \t.]")
_SECTION = re.compile(r"(={1,6}|#{1,6})[ \t]++(?=\S)")
_UNDERLINE = re.compile(r"([=\-~^+])\1*+")
_BREAK = re.compile(r"'{3,}|<{3,}|[ ]{0,3}([-*_])([ ]*+)\1\2\1")
_MACRO = re.compile(r"(\w[\w-]*+)::(?:[^\s\[][^\[]*+)?\[.*\]")
_ITEM = re.compile(
    r"[ \t]*+(?:-|\*++|•|\.++|\d++\.|[A-Za-z]\.|[IVXivx]++\)|<(?:\d++|\.)>)[ \t]++(?:\[[ x*]\][ ])?"
)
_TERM_END = re.compile(r"(?<=\S)(?::{2,4}|;;)(?:[ \t]++|$)|[ ](?::{2,4}|;;)(?:[ \t]++|$)")
_LABEL = re.compile(r"(?:NOTE|TIP|IMPORTANT|WARNING|CAUTION):[ \t]++")
_CROSS_REFERENCE = re.compile(r"<<([^<>,]{1,200})|xref:([^\[\n]{1,200})")
_CODE_STYLES = frozenset("asciimath comment latexmath listing literal pass source stem".split())
_PROSE_STYLES = frozenset(
    "abstract appendix bibliography caution checklist circle disc example glossary horizontal "
    "important normal note open partintro preface qanda quote sidebar square tip warning "
    "arabic loweralpha lowerroman upperalpha upperroman".split()
) | {""}
_PROSE_ATTRIBUTES = ("description", "doctitle")
_TABLE_DEPTH = MOST_NESTING // 5
"""What a table counts for, since each one that is nested reads its cells once more."""


class AsciiDocBlocks:
    def __init__(self, tracer: Tracer, depth: int = 0) -> None:
        self._tracer, self._depth = tracer, depth
        self._lines = [line.rstrip() for line in tracer.source.split("\n")]
        self._starts = [0, *(found.end() for found in re.finditer("\n", tracer.source))]
        self._referred = {a or b for a, b in _CROSS_REFERENCE.findall(tracer.source)}
        self._open: dict[str, tuple[bool, bool]] = {}
        """The delimiter of each open block, with `_in_list` and `_unsure` as they were outside."""
        self._attributes = self._style = ""
        self._in_list = False
        self._unsure = False
        """Whether this is inside a block whose style an extension may read as code."""
        self._awaits_text = False
        """Whether the last item was a term that has no description yet."""

    def read(self) -> None:
        i = 0
        while i < len(self._lines):
            i = self._metadata(i) or self._block(i)
            self._tracer.paragraph()

    def _metadata(self, i: int) -> int | None:
        """If the line only says something of the block to come, the index of the next one."""
        lines, line, tracer = self._lines, self._lines[i], self._tracer
        start, end = self._starts[i], self._end(i)
        if HIDDEN_LINE.fullmatch(line):
            tracer.comment(start, end)
        elif _ATTRIBUTE_LIST.fullmatch(line):
            self._attributes += line
            if (style := _STYLE.match(line)) and (style[1] or line.startswith("[,")):
                self._style = style[1].lower() or "source"
        elif entry := _ATTRIBUTE_ENTRY.match(line):
            if entry[1] in _PROSE_ATTRIBUTES:
                self._prose(start + entry.end(), end)
            while lines[i].endswith((" \\", " +")) and i + 1 < len(lines):
                i += 1
        elif _BLOCK_TITLE.match(line):
            self._prose(start + 1, end, pinned=line[1:] in self._referred)
        elif line == "+":
            self._awaits_text = False
        elif line:
            return None
        return i + 1

    def _block(self, i: int) -> int:
        line, start, end = self._lines[i], self._starts[i], self._end(i)
        style, attributes, awaited = self._style, self._attributes, self._awaits_text
        self._style = self._attributes = ""
        self._awaits_text = False
        is_attached = self._in_list and self._is_attached(i)
        if _DELIMITER.fullmatch(line):
            self._in_list = is_attached
            return self._delimited(i, style, attributes)
        may_be_title = not (self._open or is_attached) or style in ("discrete", "float")
        if may_be_title and (after := self._title(i)):
            self._in_list = False
            return after
        if style in _CODE_STYLES:
            return self._past_paragraph(i, verbatim=style in ("source", "listing", "literal"))
        if _BREAK.fullmatch(line):
            return i + 1
        if line.endswith("]") and (macro := _MACRO.fullmatch(line)):
            if macro[1] == "image":
                self._prose(start, end)
            return i + 1
        if (text := self._item(i)) is not None:
            self._in_list, self._awaits_text = True, text == end
            after = i + 1 if text == end else self._past_paragraph(i, in_list=True)
            self._prose(text, self._end(after - 1))
            return after
        is_indented = line[0] in " \t"
        self._in_list = is_attached or awaited or (self._in_list and is_indented)
        after = self._past_paragraph(i, in_list=self._in_list and (awaited or not is_indented))
        if is_indented and not awaited and style not in ("normal", "verse", "quote"):
            return after
        label, end = _LABEL.match(line), self._end(after - 1)
        # One letter more or less would make a title of a line that stands above a delimiter.
        is_near_title = after == i + 1 < len(self._lines) and _UNDERLINE.fullmatch(
            self._lines[after]
        )
        pinned = bool(is_near_title and may_be_title) or line.startswith("> ")
        self._prose(start + (label.end() if label else 0), end, pinned, style not in _PROSE_STYLES)
        return after

    def _is_attached(self, i: int) -> bool:
        """Whether no blank line parts a block from the list before it."""
        lines, i = self._lines, i - 1
        metadata = (HIDDEN_LINE, _ATTRIBUTE_LIST, _ATTRIBUTE_ENTRY, _BLOCK_TITLE)
        while i > 0 and any(pattern.match(lines[i]) for pattern in metadata):
            i -= 1
        return bool(lines[i]) or (i > 0 and lines[i - 1] == "+")

    def _title(self, i: int) -> int | None:
        """A section's title makes its id, and links may name it by its words."""
        lines, line, start = self._lines, self._lines[i], self._starts[i]
        below = lines[i + 1] if i + 1 < len(lines) else ""
        if marker := _SECTION.match(line):
            is_top, after = len(marker[1]) == 1, i + 1
            start, line = start + marker.end(), line[marker.end() :].removesuffix(f" {marker[1]}")
        elif _UNDERLINE.fullmatch(below) and abs(len(line) - len(below)) < 2:
            if not any(map(str.isalnum, line)):
                return None
            is_top, after = below[0] == "=", i + 2
        else:
            return None
        self._prose(start, start + len(line), pinned=True)
        for _ in ("author", "revision") if is_top and not self._depth else ():
            while after < len(lines) and lines[after] and (past := self._metadata(after)):
                after = past
            is_text = after < len(lines) and lines[after] and not self._ends_paragraph(after)
            if is_text and not _SECTION.match(lines[after]):
                after += 1
        return after

    def _item(self, i: int) -> int | None:
        """Where the text of a list's item begins, if the line is one. A term is read here."""
        line, start = self._lines[i], self._starts[i]
        if item := _ITEM.match(line):
            return start + item.end()
        if not (term := _TERM_END.search(line)) or not line[: term.start()].strip():
            return None
        self._prose(start, start + term.start(), pinned=True)  # Most are options or names.
        return start + term.end()

    def _delimited(self, i: int, style: str, attributes: str) -> int:
        lines, line = self._lines, self._lines[i]
        if line in self._open:
            while (closed := self._open.popitem())[0] != line:
                pass
            self._in_list, self._unsure = closed[1]
            return i + 1
        if line[0] in "=*_" or (line == "--" and style not in _CODE_STYLES):
            self._open[line] = self._in_list, self._unsure
            self._tracer.check_depth(self._depth + len(self._open), self._starts[i])
            self._in_list = False
            self._unsure |= style not in _PROSE_STYLES
            return i + 1
        closer, last = "```" if line[0] == "`" else line, i + 1
        while last < len(lines) and lines[last] != closer and lines[last] not in self._open:
            last += 1
        if line[1] == "=" and last > i + 1:
            self._table(line[0], attributes, self._starts[i + 1], self._end(last - 1))
        return last + (last < len(lines) and lines[last] == closer)

    def _table(self, sign: str, attributes: str, start: int, end: int) -> None:
        tracer, depth = self._tracer, self._depth + len(self._open) + _TABLE_DEPTH
        tracer.check_depth(depth, start)
        for cell in tables.cells(tracer.source, start, end, sign, attributes):
            if cell.is_unsure:
                tracer.pin(cell.start, cell.end)
            if cell.style == "a":
                excerpt = Excerpt.of_lines(tracer, [(cell.start, cell.end)])
                AsciiDocBlocks(excerpt, depth).read()
                excerpt.hand_over()
            elif cell.style not in ("l", "m"):
                for span in tables.paragraphs(tracer.source, cell):
                    self._prose(*span)

    def _past_paragraph(self, i: int, in_list: bool = False, verbatim: bool = False) -> int:
        lines, i = self._lines, i + 1
        while i < len(lines) and lines[i] not in ("", "+") and lines[i] not in self._open:
            line = lines[i]
            if not verbatim and self._ends_paragraph(i):
                break
            is_item = in_list and (_ITEM.match(line) or _TERM_END.search(line))
            if is_item and not HIDDEN_LINE.fullmatch(line):
                break
            i += 1
        return i

    def _ends_paragraph(self, i: int) -> bool:
        line = self._lines[i]
        return bool(_DELIMITER.fullmatch(line) or _ATTRIBUTE_LIST.fullmatch(line))

    def _prose(self, start: int, end: int, pinned: bool = False, unsure: bool = False) -> None:
        tracer, unsure = self._tracer, unsure or self._unsure
        if start >= end or (unsure and not is_surely_prose(tracer.source[start:end])):
            return
        if pinned or unsure:
            tracer.pin(start, end)
        read_spans(tracer, start, end)
        tracer.paragraph()

    def _end(self, i: int) -> int:
        return self._starts[i] + len(self._lines[i])
