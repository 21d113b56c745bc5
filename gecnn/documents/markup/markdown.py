"""CommonMark with GitHub's extensions, maths and front matter, by pulldown-cmark."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from gecnn.documents.markup import html
from gecnn.documents.tracing import MOST_NESTING, Tracer

_EXTENSIONS = "TABLES FOOTNOTES STRIKETHROUGH TASKLISTS HEADING_ATTRIBUTES MATH GFM WIKILINKS"
_INLINE = frozenset({"Emphasis", "Strong", "Strikethrough", "Link"})
_FRONT_MATTER = re.compile(
    r"\ufeff?\s*?^(?:---[ \t]*\r?\n(?=[#\w\"'][^\n]*+\n)(?=#|[^\n]*:).*?^(?:---|\.\.\.)"
    r"|\+\+\+[ \t]*\r?\n.*?^\+\+\+)[ \t]*\r?$",
    re.DOTALL | re.MULTILINE,
)
# Found before the parser builds its tree, which for these would take gigabytes.
_BLOCKS = re.compile(rf"\n(?:[ \t]*+(?:>|[-*+][ \t]|\d{{1,9}}[.)][ \t])){{{2 * MOST_NESTING}}}")
_BRACKETS = re.compile(rf"\[(?:[^\[\]\n]{{0,20}}+\[){{9,{2 * MOST_NESTING}}}+")
_OPENS_HOLE = re.compile(r"[{\\\[:]")
_NOT_PROSE = re.compile(
    rf"(?P<noun>{html.TEMPLATE}|\\\((?:[^\\\n]|\\[^()\n]){{1,500}}+\\\))"
    r"|\[\^[\w-]{1,64}\]|(?<=\])\[[\w -]{1,64}\]|^:::+[ ]?[\w{][^\n]*|\{[#.:][^{}\n]{1,200}\}",
    re.MULTILINE,
)


def read(tracer: Tracer) -> None:
    # The parser knows no line that ends in CR alone, and takes only what UTF-8 can hold.
    source = re.sub(r"\r(?!\n)", "\n", tracer.source).replace("\0", "\ufffd")
    source = source if source.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", source)
    if absurd := _BLOCKS.search("\n" + source):
        tracer.check_depth(2 * MOST_NESTING, absurd.start())
    for run in _BRACKETS.finditer(source):
        tracer.check_depth(run[0].count("["), run.start())
    front = _FRONT_MATTER.match(source)
    _Reader(tracer, source).read(front.end() if front else int(source.startswith("\ufeff")))


def escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$~|#]", r"\\\g<0>", text)


def _events(source: str, first: int) -> Iterator[tuple[str, Any, int, int]]:
    """Each event's kind and value, with its range counted in characters."""
    import pyromark

    options = pyromark.Options(sum(pyromark.Options[f"ENABLE_{e}"] for e in _EXTENSIONS.split()))
    body = source[first:]
    content = b"" if body.isascii() else body.encode()
    byte, character = 0, first

    def locate(offset: int) -> int:
        nonlocal byte, character
        if not content:
            return first + offset
        length = len(content[min(byte, offset) : max(byte, offset)].decode())
        byte, character = offset, character + (length if offset > byte else -length)
        return character

    for event, place in pyromark.events_with_range(body, options=options):
        kind, value = (event, None) if isinstance(event, str) else next(iter(event.items()))
        # Only the near end of a container: going to both would be quadratic in its depth.
        start = locate(place["end" if kind == "End" else "start"])
        yield kind, value, start, start if kind == "Start" else locate(place["end"])


class _Reader:
    def __init__(self, tracer: Tracer, source: str) -> None:
        self._tracer, self._source = tracer, source
        self._tags = html.Reader(tracer)
        self._done = 0
        self._hole_end = 0

    def read(self, first: int) -> None:
        tracer = self._tracer
        opened: list[int] = []
        closed_from: int | None = None
        for kind, value, start, end in _events(self._source, first):
            if kind in ("Start", "End"):
                name = value if isinstance(value, str) else next(iter(value))
                if kind == "Start":
                    if closed_from is None and _is_closed(name, value):
                        closed_from = len(opened)
                    opened.append(start)
                    tracer.check_depth(len(opened), start)
                    if closed_from is None:
                        self._start(name, start)
                    continue
                start = opened.pop()
                if closed_from is None:
                    self._end(name, end)
                elif closed_from == len(opened):
                    closed_from = None
                    self._whole(name, start, end)
            elif closed_from is None:
                self._leaf(kind, value, start, end)

    def _start(self, name: str, start: int) -> None:
        tracer = self._tracer
        if name == "Image":
            tracer.noun(start, start + 1)
            tracer.open()
            tracer.enter_aside()
        elif name not in _INLINE:
            self._paragraph()
        elif self._source[start] == "_":
            # No letter may touch an underscore from outside.
            tracer.close(start + (2 if name == "Strong" else 1))
        tracer.open()

    def _end(self, name: str, end: int) -> None:
        if name == "Image":
            self._tracer.leave_aside()
            self._tracer.stand(end - 1, end, " ")
        elif name not in _INLINE:
            self._paragraph()
        elif self._source[end - 1] != "_":
            self._tracer.close(end)

    def _whole(self, name: str, start: int, end: int) -> None:
        if name == "Link":
            self._tracer.noun(start, end)
            return
        self._paragraph()
        if name == "HtmlBlock":
            self._tags.feed(start, end)
            self._paragraph()

    def _paragraph(self) -> None:
        self._tracer.paragraph()
        self._tags = html.Reader(self._tracer)

    def _leaf(self, kind: str, value: Any, start: int, end: int) -> None:
        tracer = self._tracer
        if kind in ("InlineHtml", "Html"):
            self._tags.feed(start, end)
        elif self._tags.hides or end <= self._hole_end:
            return
        elif kind == "Text":
            self._text(value, start, end)
        elif kind in ("Code", "InlineMath", "DisplayMath"):
            tracer.noun(start, end, value)
        elif kind == "SoftBreak":
            tracer.space(start, end)
        elif kind == "HardBreak":
            tracer.stand(start, end, "\n")
        elif kind == "Rule":
            self._paragraph()
        self._done = max(self._done, end)

    def _text(self, text: str, start: int, end: int) -> None:
        if start > self._done and self._source[start - 1] == "\\":
            self._plain(start - 1, start + 1, text[:1])
            start, text = start + 1, text[1:]
        self._plain(start, end, None if text == self._source[start:end] else text)

    def _plain(self, start: int, end: int, spelt: str | None) -> None:
        """Take it, but for what the parser calls text and site generators do not."""
        tracer = self._tracer
        for sign in _OPENS_HOLE.finditer(self._source, start, end):
            at = sign.start()
            if at >= self._hole_end and (hole := _NOT_PROSE.match(self._source, at)):
                if spelt is None:
                    tracer.keep(max(start, self._hole_end), at)
                if hole["noun"]:
                    tracer.noun(*hole.span())
                self._hole_end = hole.end()
        if spelt is None:
            tracer.keep(max(start, self._hole_end), end)
        elif start >= self._hole_end:
            tracer.spell(start, end, spelt)


def _is_closed(name: str, value: Any) -> bool:
    """Whether none of the events inside this element are prose."""
    if name == "Link":
        return value[name]["link_type"] in (
            "Autolink",
            "Email",
            {"WikiLink": {"has_pothole": False}},
        )
    return name in ("CodeBlock", "HtmlBlock")
