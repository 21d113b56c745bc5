"""Sentence boundaries in plain text."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter

ABBREVIATIONS = (
    "Mr|Mrs|Ms|Dr|Prof|St|Mt|Jr|Sr|Gen|Gov|Sen|Rep|Rev|Lt|Col|Sgt|Capt|Inc|Ltd|Corp|Co|Bros"
    "|Jan|Feb|Aug|Sept|Oct|Nov|Dec|Fig|Eq|Vol|Ave|vs|cf|pp|approx"
)
_LONGEST = 5000
_BREAK = r"(?:\r\n|\r(?!\n)|\n)"
_JAPANESE = "[ぁ-ヿ一-鿿]"
NOT_PROSE = r"`[^`\s][^`\n]{0,200}`|(?:https?://|[A-Z]:\\)(?:[!-~]|(?<=[/\\=#_])[ぁ-ヿ一-鿿々]+)+(?<![.,!?)])"
"""Inline code, and addresses or paths, which may hold Japanese."""
_END = re.compile(
    rf"""(?=[`.!?…。｡！？．\r\n\f\u2029]|http|[A-Z]:)(?:  # Most places fail here, at once.
      (?P<inside>{NOT_PROSE})
    | (?P<stop>[.!?…]["'”’)\]]{{0,3}})(?=\s)
    | [。｡！？](?![。｡！？」』）｣]) | (?<={_JAPANESE})[．!?](?![!?」』）)])
    | (?<=[a-z]{{2}})[.!?](?={_JAPANESE})
    | (?P<line>(?<=[a-z]{{2}}){_BREAK})(?={_JAPANESE})
    | (?<={_JAPANESE}){_BREAK}(?=[A-Z][a-z']*[ ][a-z']+[ ][a-z])
    | {_BREAK}[^\S\r\n]*+(?={_BREAK}|(?:[-*•]|\d{{1,2}}[.)])[ \t])  # a blank line, or a list item
    | [\f\u2029]
    )""",
    re.VERBOSE,
)
_ENGLISH_END = re.compile(r"[A-Za-z']+ [a-z']+ [a-z']+$")
_SHORTENED = re.compile(rf"(?:\b(?:{ABBREVIATIONS}|[A-HJ-Z]|al)|\.[A-Za-z])\.$")
_RUNS_ON = re.compile(r"\s{1,4}[a-z]")
_LINE_STOP = re.compile(rf"{_BREAK}[^\S\r\n]*+(?={_BREAK})|[.!?。！？](?=[\r\n])")
_SPACE = re.compile(r"\s")


def sentence_spans(text: str) -> Iterator[tuple[int, int]]:
    """Start and end of each sentence, without the space around it.

    A blank line always ends one, and a single line break does not. Text that runs on for
    thousands of characters is parted at a space.
    """
    start = 0
    for found in _END.finditer(text):
        if found["inside"]:
            continue
        # A Japanese line may wrap after a Latin word, but hardly after three.
        if found["line"] and not _ENGLISH_END.search(
            text, max(found.start() - 60, 0), found.start()
        ):
            continue
        if found["stop"]:
            before = text[max(found.start() - 8, 0) : found.end()]
            weak = found["stop"] != "." or before.endswith(("..", "etc."))
            if _SHORTENED.search(before) or (weak and _RUNS_ON.match(text, found.end())):
                continue
        yield from _trimmed(text, start, found.end())
        start = found.end()
    yield from _trimmed(text, start, len(text))


def stretches(text: str, size: int) -> Iterator[tuple[int, int]]:
    """A text in parts of about `size` or more characters, which hold the same sentences as it."""
    start = 0
    while True:
        ends = (found.end() for found in _LINE_STOP.finditer(text, start + size))
        end = next((at for at in ends if _ends_sentence(text, at)), len(text))
        yield start, end
        if end == len(text):
            return
        start = end


def _ends_sentence(text: str, at: int) -> bool:
    left = max(at - 40, 0)
    near = text[left : at + 40] + "x"
    return text[at - 1].isspace() or any(left + end == at for _, end in sentence_spans(near))


def _trimmed(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    while start < end:
        space = _SPACE.search(text, start + _LONGEST, end) if end - start > _LONGEST else None
        stop = space.start() if space else end
        part = text[start:stop]
        if core := part.strip():
            first = start + len(part) - len(part.lstrip())
            yield first, first + len(core)
        start = stop


def sentences_around(text: str, start: int, end: int, margin: int = 0) -> tuple[str, int, int]:
    """The sentences within `margin` characters of a slice, and the slice's place in them."""
    spans = _remembered_spans(text)
    low = bisect_right(spans, start - margin, key=itemgetter(1))
    near = spans[low : bisect_left(spans, end + margin, key=itemgetter(0))]
    first, last = min([start, *(a for a, _ in near)]), max([end, *(b for _, b in near)])
    return text[first:last], start - first, end - first


@lru_cache(maxsize=2)
def _remembered_spans(text: str) -> list[tuple[int, int]]:
    """Many places may lie in one long text."""
    return list(sentence_spans(text))
