"""One reader inside another, as for a notebook's Markdown, a table's cell or a comment."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable

from gecnn.documents.tracing import Escape, Kind, Trace, Tracer, directive_in

_CARRIAGE_RETURN = re.compile(r"\r\n?")


class Excerpt(Tracer):
    """Its source is text that was gathered from another tracer's. `hand_over` gives that tracer
    what was read here, at the places that it came from."""

    def __init__(self, outer: Tracer, pieces: Trace) -> None:
        super().__init__(pieces.text.getvalue())
        self._outer, self._pieces = outer, pieces

    @classmethod
    def of_lines(cls, outer: Tracer, lines: Iterable[tuple[int, int]]) -> Excerpt:
        """What lies between the lines is markup, so no fix joins them."""
        pieces, done = Trace(), None
        for start, end in lines:
            if done is not None:
                pieces.add(done, start, "\n", Kind.MARKUP)
            pieces.add(start, end, outer.source[start:end], Kind.KEPT)
            done = end
        return cls(outer, pieces)

    @classmethod
    def replacing(cls, outer: Tracer, pattern: re.Pattern[str], new: str, kind: Kind) -> Excerpt:
        pieces, source, done = Trace(), outer.source, 0
        for found in pattern.finditer(source):
            pieces.add(done, found.start(), source[done : found.start()], Kind.KEPT)
            pieces.add(*found.span(), new, kind)
            done = found.end()
        pieces.add(done, len(source), source[done:], Kind.KEPT)
        return cls(outer, pieces)

    def comment(self, start: int, end: int) -> None:
        """`gecnn: off` reaches past the excerpt, while `gecnn: ignore` counts its lines."""
        if directive_in(self.source[start : min(end, start + 200)]) in ("off", "on"):
            self._outer.comment(*self._place(self.source.index("gecnn:", start), end))
        else:
            super().comment(start, end)

    def check_depth(self, depth: int, at: int) -> None:
        self._outer.check_depth(depth, self._place(at, at + 1)[0])

    def hand_over(self, encode: Callable[[str], str] = str) -> None:
        """`encode` writes text of this source as the outer source holds it."""
        if not self.source:
            return
        outer, trace = self._outer, self.finish()
        text, stops = trace.text.getvalue(), [*trace.offsets[1:], trace.size]
        outer.paragraph()
        for i, kind in enumerate(trace.kinds):
            start, end = trace.starts[i], trace.ends[i]
            meaning = text[trace.offsets[i] : stops[i]]
            if kind == Kind.KEPT:
                self._keep_outside(start, end)
            elif start == end and meaning == "\n\n":
                outer.paragraph()
            elif kind == Kind.SPELT and self._is_unbroken(start, end):
                outer.spell(*self._place(start, end), meaning)
            else:
                outer.stand(*self._place(start, end), meaning)
            if trace.joints[i] != end:
                outer.close(self._place(end, trace.joints[i])[1])
        outer.paragraph()
        for span in self.pinned:
            outer.pin(*self._place(*span))
        outer.silenced += (self._place(*span) for span in self.silenced)
        for at, escape in self.escapes[1:]:
            outer.escapes.append((self._place(at, at)[0], escape and _composed(escape, encode)))

    def _keep_outside(self, start: int, end: int) -> None:
        pieces, outer = self._pieces, self._outer
        for i in range(pieces.segment(start), pieces.segment(end - 1) + 1):
            stop = min(end, pieces.offsets[i + 1]) if i + 1 < len(pieces.offsets) else end
            if pieces.kinds[i] == Kind.KEPT:
                shift = pieces.starts[i] - pieces.offsets[i]
                outer.keep(start + shift, stop + shift)
            elif pieces.kinds[i] == Kind.SPELT:
                outer.spell(pieces.starts[i], pieces.ends[i], self.source[start:stop])
            else:
                outer.stand(pieces.starts[i], pieces.ends[i], self.source[start:stop])
            start = stop

    def _is_unbroken(self, start: int, end: int) -> bool:
        pieces = self._pieces
        first, last = pieces.segment(start), pieces.segment(end - 1)
        return Kind.MARKUP not in pieces.kinds[first : last + 1] and (
            pieces.ends[first:last] == pieces.starts[first + 1 : last + 1]
        )

    def _place(self, start: int, end: int) -> tuple[int, int]:
        """A span of this source as one of the outer source."""
        pieces, size = self._pieces, len(self.source)
        start, end = min(max(start, 0), size), min(max(end, 1), size)
        j = pieces.segment(end - 1)
        kept = pieces.kinds[j] == Kind.KEPT
        right = pieces.starts[j] + end - pieces.offsets[j] if kept else pieces.ends[j]
        if start >= end:
            return right, right
        i = pieces.segment(start)
        kept = pieces.kinds[i] == Kind.KEPT
        return pieces.starts[i] + (start - pieces.offsets[i]) * kept, right


def _composed(escape: Escape, encode: Callable[[str], str]) -> Escape:
    return lambda text: None if (written := escape(text)) is None else encode(written)


def read_with_line_feeds(tracer: Tracer, read: Callable[[Tracer], None]) -> None:
    """Run a reader that knows only LF as the end of a line."""
    if "\r" not in tracer.source:
        read(tracer)
        return
    excerpt = Excerpt.replacing(tracer, _CARRIAGE_RETURN, "\n", Kind.SPELT)
    read(excerpt)
    excerpt.hand_over()
