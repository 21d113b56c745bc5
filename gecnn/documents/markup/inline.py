"""What the readers of inline markup share."""

from __future__ import annotations

import re

from gecnn.documents.tracing import Tracer

ADDRESS = (
    r"""(?:[a-z][a-z0-9+.-]{1,15}://|mailto:)[^\s<>\[\]"`]*[^\s<>\[\]"`.,;:!?)'*_]"""
    r"|[\w.+-]{1,64}@[\w-]{1,64}(?:\.[\w-]{1,64}){1,8}"
)
_SNAKE_CASE = re.compile(r"(?<![A-Za-z0-9_])[A-Za-z0-9]*+_[A-Za-z0-9_]*+")
_SPACE = re.compile(r"[ \t\n]{2,}+|[\t\n]")


def keep_words(tracer: Tracer, start: int, end: int) -> None:
    """Prose in which line breaks, indentation and runs of spaces count as one space."""
    if tracer.source.find("_", start, end) >= 0:
        for name in _SNAKE_CASE.finditer(tracer.source, start, end):
            tracer.pin(*name.span())  # Parted from its letters, an underscore is markup.
    for found in _SPACE.finditer(tracer.source, start, end):
        tracer.keep(start, found.start())
        tracer.space(*found.span())
        start = found.end()
    if start < end:
        tracer.keep(start, end)


def guard(tracer: Tracer, start: int, end: int) -> None:
    """Markup that counts only beside a space or punctuation, so that neither may be fixed away."""
    before, after = tracer.source[start - 1 : start], tracer.source[end : end + 1]
    tracer.pin(start - bool(before), end + bool(after))


class Closers:
    """Finds where inline markup ends in one paragraph. It remembers each search, so that a
    thousand openers that are never closed cost one pass."""

    def __init__(self, source: str, stop: int) -> None:
        self._source, self._stop = source, stop
        self._last: dict[re.Pattern[str], tuple[int, re.Match[str] | None]] = {}

    def find(self, closer: re.Pattern[str], at: int) -> re.Match[str] | None:
        since, found = self._last.get(closer, (self._stop + 1, None))
        if at < since or (found and found.start() < at):
            found = closer.search(self._source, at, self._stop)
            self._last[closer] = at, found
        return found
