"""The prose in CommonMark and its common extensions, from the events of pulldown-cmark."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, Literal, NamedTuple
from urllib.parse import unquote

from gecnn.documents.markup import html
from gecnn.documents.markup.templates import TEMPLATE, read_template
from gecnn.documents.tracing import MOST_NESTING, Tracer

_EXTENSIONS = "TABLES FOOTNOTES STRIKETHROUGH TASKLISTS HEADING_ATTRIBUTES MATH GFM WIKILINKS"
_INLINE = frozenset({"Emphasis", "Strong", "Strikethrough", "Link"})
_LABELLED = ("Shortcut", "Collapsed")
# Found before the parser builds its tree, which for these would take gigabytes.
_BLOCKS = re.compile(rf"\n(?:[ \t]*+(?:>|[-*+][ \t]|\d{{1,9}}[.)][ \t])){{{2 * MOST_NESTING}}}")
_BRACKETS = re.compile(rf"\[(?:[^\[\]\n]{{0,20}}+\[){{9,{2 * MOST_NESTING}}}+")
_OPENS_HOLE = re.compile(r"[{\\\[:$<+]")
_NOT_PROSE = re.compile(
    rf"""
      (?P<template>{TEMPLATE})
    | (?P<noun>\\\((?:[^\\\n]|\\[^()\n]){{1,500}}+\\\)
        | (?<![^\s>])\\\[(?:[^\\\n]|\\[^\[\]]|\n(?![ \t\r]*+\n)){{1,2000}}+(?<=\s)\\\]
        | \\begin\{{(?P<formula>[a-z]{{1,20}}\*?)\}}
            (?:[^\\\n]++|\\(?!(?:begin|end)\{{(?P=formula)\}})|\n(?![ \t\r]*+\n)){{0,500}}+
            \\end\{{(?P=formula)\}}
        | (?<![\w:]):[a-z][a-z\d_+-]{{1,64}}+:(?![\w`])  # an emoji or an icon
        | (?<![\w+])\+\+[a-z\d-]{{1,20}}+(?:\+[a-z\d-]{{1,20}}+){{0,5}}\+\+)  # keys to press
    | \[[\^!][\w-]{{1,64}}\] | (?<=\])\[[^\[\]\n]{{1,200}}\]
    | \{{[ ]?(?:[\#.:]|[\w-]{{1,64}}=|data-)[^{{}}\n]{{1,200}}\}}  # attributes
    | (?:\{{[\w:-]{{1,64}}\}}|(?<!\w):[\w:-]{{1,64}}:)(?=`)  # a role of Sphinx
    | (?P<label>\[[^\[\]]{{1,200}}+\])
    """,
    re.VERBOSE,
)
_FRAGMENT = re.compile(r"\[\[\#([^\[\]|\n]{1,200})|(?<![&#])\#([\w%.-]{1,200})")
_SOFT_BREAK = re.compile(r"[ \t]?[\r\n]")


class Island(NamedTuple):
    """Syntax that the parser does not know, and that was masked in the text that it is given."""

    start: int
    end: int
    kind: Literal["noun", "space", "comment", "tag"]
    written: str = ""
    """A tag, as `HtmlReader` should see it."""
    alone: bool = False
    """Whether it stands between paragraphs."""


def parsable(tracer: Tracer) -> str:
    """The source as the parser can take it, with every offset unchanged."""
    # The parser knows no line that ends in CR alone, and takes only what UTF-8 can hold.
    source = re.sub(r"\r(?!\n)", "\n", tracer.source).replace("\0", "\ufffd")
    source = source if source.isascii() else re.sub("[\ud800-\udfff]", "\ufffd", source)
    if absurd := _BLOCKS.search("\n" + source):
        tracer.check_depth(2 * MOST_NESTING, absurd.start())
    for run in _BRACKETS.finditer(source):
        tracer.check_depth(run[0].count("["), run.start())
    return source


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


class CommonMarkReader:
    def __init__(self, tracer: Tracer, source: str, islands: Iterable[Island] = ()) -> None:
        """`source` is the tracer's, with other syntax masked or rewritten in place."""
        self._tracer, self._source = tracer, source
        self._islands = deque(islands)
        self._tags = html.HtmlReader(tracer)
        self._tags_last = False
        """Whether an element that hides its text goes on past the paragraph."""
        self._done = 0
        self._hole_end = 0
        self._heading: list[str] | None = None
        self._headings: list[tuple[str, int, int]] = []
        self._labels: set[str] = set()

    def read(self, first: int) -> None:
        tracer = self._tracer
        opened: list[tuple[int, Any]] = []
        closed_from: int | None = None
        for kind, value, start, end in _events(self._source, first):
            if closed_from is None:
                self._read_islands(start)
            if kind in ("Start", "End"):
                name = value if isinstance(value, str) else next(iter(value))
                if kind == "Start":
                    if closed_from is None and _is_closed(name, value):
                        closed_from = len(opened)
                    opened.append((start, value))
                    tracer.check_depth(len(opened), start)
                    if closed_from is None:
                        self._start(name, value, start)
                    continue
                start, value = opened.pop()
                if closed_from is None:
                    self._end(name, value, start, end)
                elif closed_from == len(opened):
                    closed_from = None
                    self._whole(name, start, end)
            elif closed_from is None:
                self._leaf(kind, value, start, end)
        self._read_islands(len(self._source))
        self._pin_linked_headings()

    def _start(self, name: str, value: Any, start: int) -> None:
        tracer = self._tracer
        if name == "Heading" and not value[name]["id"]:
            self._heading = []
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

    def _end(self, name: str, value: Any, start: int, end: int) -> None:
        if name in ("Link", "Image") and value[name]["link_type"] in _LABELLED:
            self._tracer.pin(start + 1, end - 1)
        elif name == "Heading" and self._heading is not None:
            self._headings.append((_anchor("".join(self._heading)), start, end))
            self._heading = None
        if name == "Image":
            self._tracer.leave_aside()
            self._tracer.stand(end - 1, end, " ")
        elif name not in _INLINE:
            self._paragraph()
        elif self._source[end - 1] != "_":
            self._tracer.close(end)

    def _whole(self, name: str, start: int, end: int) -> None:
        self._drop_islands(end)
        if name == "Link":
            self._tracer.noun(start, end)
            return
        self._paragraph()
        if name == "HtmlBlock" and end > self._hole_end:
            with self._tracer.escaping(start, end, html.escape):
                self._tags.feed(max(start, self._hole_end), end)
            self._tags_last = self._tags.hides_until_end_tag(end)
            self._paragraph()

    def _paragraph(self) -> None:
        self._tracer.paragraph()
        if not (self._tags_last and self._tags.hides):
            self._tags.reset()
            self._tags_last = False

    def _leaf(self, kind: str, value: Any, start: int, end: int) -> None:
        tracer = self._tracer
        if self._heading is not None and kind in ("Text", "Code"):
            self._heading.append(value)
        if kind == "Text":
            self._text(value, start, end)
        elif end <= self._hole_end:
            pass
        elif kind in ("InlineHtml", "Html"):
            self._tags.feed(start, end)
        elif self._tags.hides:
            pass
        elif kind == "Code":
            tracer.noun(start, end, value)
        elif kind in ("InlineMath", "DisplayMath"):
            tracer.noun(start, end, tracer.source[start:end].strip("$"))
        elif kind == "SoftBreak" or (
            kind == "HardBreak" and _SOFT_BREAK.match(tracer.source, start)
        ):
            tracer.space(start, end)
        elif kind == "HardBreak":
            tracer.stand(start, end, "\n")
        elif kind == "Rule":
            self._paragraph()
        if kind not in ("SoftBreak", "HardBreak"):
            self._drop_islands(end)
        self._done = max(self._done, end)

    def _text(self, text: str, start: int, end: int) -> None:
        if start > self._done and self._source[start - 1] == "\\":
            self._plain(start - 1, start + 1, text[:1])
            start, text = start + 1, text[1:]
        spelt = None if text == self._source[start:end] else text
        while self._islands and (island := self._islands[0]).start < end:
            self._plain(start, island.start, None)
            self._read_islands(island.start + 1)
            start, spelt = island.end, None
        self._plain(start, end, spelt)

    def _plain(self, start: int, end: int, spelt: str | None) -> None:
        """Take it, but for what the parser calls text and site generators do not."""
        tracer = self._tracer
        if self._tags.hides:
            return
        for sign in _OPENS_HOLE.finditer(self._source, start, end):
            at = sign.start()
            if at < self._hole_end or not (hole := _NOT_PROSE.match(self._source, at)):
                continue
            if hole["label"]:
                # It may be defined in another file, and a fix could make a link of it.
                tracer.pin(at + 1, hole.end() - 1)
                self._labels.add(_anchor(hole[0]))
                continue
            if spelt is None:
                tracer.keep(max(start, self._hole_end), at)
            if hole["template"]:
                read_template(tracer, *hole.span())
            elif hole["noun"]:
                tracer.noun(*hole.span())
            self._hole_end = hole.end()
        if spelt is None:
            tracer.keep(max(start, self._hole_end), end)
        elif start >= self._hole_end:
            tracer.spell(start, end, spelt)

    def _read_islands(self, before: int) -> None:
        tracer, tags = self._tracer, self._tags
        while self._islands and self._islands[0].start < before:
            start, end, kind, written, alone = self._islands.popleft()
            if alone:
                self._paragraph()
            if kind == "comment":
                tracer.comment(start, end)
            elif kind == "tag":
                tags.tag(start, written)
                self._tags_last |= alone and tags.hides_until_end_tag(end)
            elif alone or tags.hides or start < self._hole_end:
                continue
            elif kind == "noun":
                tracer.noun(start, end)
            else:
                tracer.stand(start, end, " ")

    def _drop_islands(self, before: int) -> None:
        while self._islands and self._islands[0].start < before:
            self._islands.popleft()

    def _pin_linked_headings(self) -> None:
        """A heading's anchor is made of its words."""
        if not self._headings:
            return
        fragments = [unquote(a or b) for a, b in _FRAGMENT.findall(self._tracer.source)]
        # A heading that recurs gets a number.
        unnumbered = [re.sub(r"[-_]\d{1,4}$", "", fragment) for fragment in fragments]
        linked = self._labels.union(map(_anchor, fragments + unnumbered))
        for anchor, start, end in self._headings:
            if anchor in linked:
                self._tracer.pin(start, end - (self._source[end - 1] == "\n"))


def _anchor(text: str) -> str:
    """What the anchors that the various generators make of a heading have in common."""
    return re.sub(r"[\W_]+", "", text.lower())


def _is_closed(name: str, value: Any) -> bool:
    """Whether none of the events inside this element are prose."""
    if name == "Link":
        return value[name]["link_type"] in (
            "Autolink",
            "Email",
            {"WikiLink": {"has_pothole": False}},
        )
    return name in ("CodeBlock", "HtmlBlock")
