"""Prose as a reader collects it, with the place in the source of every character."""

from __future__ import annotations

import io
import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from enum import IntEnum

from gecnn.errors import InputError

MOST_NESTING = 500
Escape = Callable[[str], str | None]
"""How new text is written in the source; None if it cannot be."""
_JOINED = re.compile(r"[^\W\u3000-\uffff]{2}")
_DIRECTIVE = re.compile(r"\W*gecnn:\s*(ignore|off|on)\b")
_NEXT_LINE = re.compile(r"\s*[^\r\n]*")
_REST_OF_LINE = re.compile(r"[^\r\n]*")
_SHORT_CODE = re.compile(r"[!-_a-~](?:[ -_a-~]{0,38}[!-_a-~])?")


class Kind(IntEnum):
    KEPT = 0
    """The same characters in both."""
    SPELT = 1
    """Prose written another way, as an entity is. A fix may replace the whole of it."""
    MARKUP = 2
    """It stands for text, and no fix may touch it."""


class Trace:
    """Text in segments. Segment `i` begins at `offsets[i]` of the text and comes from
    `starts[i]:ends[i]` of the source; what is inserted after it goes at `joints[i]`."""

    def __init__(self) -> None:
        self.text = io.StringIO(newline="")
        self.size = 0
        self.last = "\n"
        self.parted = True
        self.offsets, self.starts, self.ends, self.joints = (array("q") for _ in range(4))
        self.kinds = bytearray()

    def add(self, start: int, end: int, text: str, kind: Kind) -> None:
        if not text:
            return
        if kind == Kind.KEPT and self.kinds and self.kinds[-1] == kind and self.ends[-1] == start:
            self.ends[-1] = self.joints[-1] = end
        else:
            self.offsets.append(self.size)
            self.starts.append(start)
            self.ends.append(end)
            self.joints.append(end)
            self.kinds.append(kind)
        self.size += self.text.write(text)
        self.last, self.parted = text[-1], False

    def part(self) -> None:
        if not self.parted:
            self.add(self.ends[-1], self.ends[-1], "\n\n", Kind.MARKUP)
            self.parted = True

    def extend(self, other: Trace) -> None:
        self.part()
        self.offsets.extend(self.size + offset for offset in other.offsets)
        self.starts += other.starts
        self.ends += other.ends
        self.joints += other.joints
        self.kinds += other.kinds
        self.size += self.text.write(other.text.getvalue())
        self.parted = self.parted and other.parted

    def grown(self, segment: int, growth: int) -> Trace:
        """A copy in which a kept segment is longer, and what follows it has moved."""
        new, end = copy(self), self.ends[segment]
        new.size += growth
        new.offsets = self.offsets[: segment + 1]
        new.offsets.extend([offset + growth for offset in self.offsets[segment + 1 :]])
        new.starts, new.ends, new.joints = (
            array("q", [at + growth if at >= end else at for at in places])
            for places in (self.starts, self.ends, self.joints)
        )
        return new

    def segment(self, offset: int) -> int:
        return bisect_right(self.offsets, offset) - 1


class Tracer:
    """What a reader calls as it goes through the source. Whatever it passes over is markup."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.silenced: list[tuple[int, int]] = []
        self.pinned: list[tuple[int, int]] = []
        self.escapes: list[tuple[int, Escape | None]] = [(0, None)]
        """Each holds from its offset on. None is the syntax's own."""
        self._traces = [Trace()]
        self._trace = self._traces[0]
        self._asides = 0
        self._opened = False
        self._word_ended = False
        self._off: int | None = None
        self._ignored_to = 0

    @classmethod
    def of_pieces(cls, pieces: Iterable[tuple[str, str | None]]) -> Tracer:
        listed = list(pieces)
        tracer, end = cls("".join(written for written, _ in listed)), 0
        for written, meaning in listed:
            start, end = end, end + len(written)
            if meaning is None:
                tracer.keep(start, end)
            elif meaning:
                tracer.stand(start, end, meaning)
            elif written.startswith(("</", "}", "]")):
                tracer.close(end)
            else:
                tracer.open()
            if meaning is not None:
                tracer.comment(start, end)
        return tracer

    def keep(self, start: int, end: int) -> None:
        self._add(start, end, self.source[start:end], Kind.KEPT)

    def spell(self, start: int, end: int, text: str) -> None:
        self._add(start, end, text, Kind.SPELT)

    def stand(self, start: int, end: int, text: str) -> None:
        self._add(start, end, text, Kind.MARKUP)

    def noun(self, start: int, end: int, code: str = "") -> None:
        """Code or maths, in backticks: both languages read that as one word and leave it alone.

        Short code stays itself, since `a` or `an` before it depends on its sound.
        """
        self.stand(start, end, f"`{code if _SHORT_CODE.fullmatch(code) else 'code'}`")

    def space(self, start: int, end: int) -> None:
        """White space that counts once, however long it is."""
        if self._trace.last not in " \n":
            written = self.source[start:end]
            if written in (" ", "\n"):
                self.keep(start, end)
            else:
                self.spell(start, end, "\n" if "\n" in written or "\r" in written else " ")

    def paragraph(self) -> None:
        self._trace.part()

    def end_word(self) -> None:
        """Markup that prints nothing we know of, but which no word runs across."""
        self._word_ended = True

    def open(self) -> None:
        """Inline markup begins. A word that is inserted here goes before it."""
        self._opened = True

    def close(self, end: int) -> None:
        """Inline markup ends. A word that is inserted here goes after it."""
        if not self._opened and self._trace.joints:
            self._trace.joints[-1] = end

    def enter_aside(self) -> None:
        """A footnote or a caption is read apart, so that the sentence around it runs on."""
        self._asides += 1
        if self._asides == len(self._traces):
            self._traces.append(Trace())
        self._trace = self._traces[self._asides]

    def leave_aside(self) -> None:
        self._trace.part()
        self._asides -= 1
        self._trace = self._traces[self._asides]

    def pin(self, start: int, end: int) -> None:
        """Prose that something else refers to by its spelling, as a link does to its label.

        Findings that touch it are reported, but are never safe. Pins may come in any order.
        """
        self.pinned.append((start, end))

    @contextmanager
    def escaping(self, start: int, end: int, escape: Escape) -> Iterator[None]:
        """Read a stretch in another syntax, such as an attribute. They come in source order."""
        outer = self.escapes[-1][1]
        self.escapes.append((start, escape))
        yield
        self.escapes.append((end, outer))

    def comment(self, start: int, end: int) -> None:
        """Obey `gecnn: ignore`, `gecnn: off` and `gecnn: on`."""
        directive = directive_in(self.source[start : min(end, start + 200)])
        if directive == "ignore":
            self._silence_line(start, end)
        elif directive == "off" and self._off is None:
            self._off = start
        elif directive == "on" and self._off is not None:
            self.silenced.append((self._off, end))
            self._off = None

    def check_depth(self, depth: int, at: int) -> None:
        if depth > MOST_NESTING:
            line = len(re.findall(r"\r\n?|\n", self.source[:at])) + 1
            raise InputError(
                f"markup is nested more than {MOST_NESTING} deep at line {line}; "
                "close what is open there, or read it as plain text"
            )

    def finish(self) -> Trace:
        if self._off is not None:
            self.silenced.append((self._off, len(self.source) + 1))
        for aside in self._traces[1:]:
            self._traces[0].extend(aside)
        return self._traces[0]

    def _add(self, start: int, end: int, text: str, kind: Kind) -> None:
        if self._word_ended and text:
            if _JOINED.match(self._trace.last + text[0]):
                self._trace.add(start, start, " ", Kind.MARKUP)
            self._word_ended = False
        self._trace.add(start, end, text, kind)
        self._opened = False

    def _silence_line(self, start: int, end: int) -> None:
        """The comment's line; if it stands alone, the next line that is not blank."""
        source, done = self.source, self._ignored_to
        if end <= done:
            return
        first = max(done, *(source.rfind(c, done, start) + 1 for c in "\r\n"))
        last = _end_of(_REST_OF_LINE, source, end)
        self._ignored_to = last
        if not (source[first:start] + source[end:last]).strip(" \t>"):
            last = _end_of(_NEXT_LINE, source, last)
        self.silenced.append((first, last + 1))


def directive_in(comment: str) -> str | None:
    found = _DIRECTIVE.match(comment)
    return found[1] if found else None


def _end_of(pattern: re.Pattern[str], source: str, at: int) -> int:
    found = pattern.match(source, at)
    return found.end() if found else at
