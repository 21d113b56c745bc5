"""The few stretches of a text that are worth a closer look."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gecnn.documents.edits import Edit, least_edit
from gecnn.documents.sentences import NOT_PROSE
from gecnn.japanese.analysis import Analysis
from gecnn.scorers.arrays import Floats

Span = tuple[int, int]

_APART, _BEFORE, _AFTER = 4, 16, 22
_CHARACTERS_A_WINDOW = 20
_KATAKANA = re.compile("[ァ-ヴー]+")
# With readings in brackets; a few kana in quotes, which are spoken of and not used; and the
# drawn-out vowels of casual speech.
LEFT_AS_WRITTEN = re.compile(
    NOT_PROSE
    + r"|(?<=[一-鿿々A-Za-z」』])[(《][ぁ-ゖァ-ヴー\s・、=]{1,40}[)》,]"
    + r"|[「『\"][ぁ-ゖァ-ヴー]{1,3}[」』\"]|(?<=[ぁ-ゖ])ー+"
)


class Effort(NamedTuple):
    """The least that makes a window worth a closer look."""

    doubt: float
    """The scanner's."""
    homophone: float
    """The gain of a word that sounds the same, by the encoder."""
    misfit: float
    """How much less likely a word is in its place than anywhere, by the encoder."""
    promise: float
    """The scanner's log-odds for the best edit, with its gain by KenLM."""


USUAL, THOROUGH = Effort(0.6, 6.0, 6.5, 2.0), Effort(0.3, 2.0, 6.0, -2.0)
"""The windows that only the second reaches hardly ever come to the usual confidence."""


class Window(NamedTuple):
    """`text` stands at `offset` in text number `source`; the other offsets are within it."""

    source: int
    offset: int
    text: str
    at: int
    closed: tuple[Span, ...]
    habit: tuple[int, Edit] | None = None
    """The number of a user's own error that the text shows here, and its fix."""
    sentence: str = ""
    """The whole of text number `source`."""

    def allows(self, edit: Edit) -> bool:
        """A particle may follow a user's term, but more katakana would make it another word."""
        reach = bool(_KATAKANA.fullmatch(edit.text))
        return not any(edit.start - reach < b and a < edit.end + reach for a, b in self.closed)


def peaks(doubts: Floats, least: float, others: Iterable[int]) -> list[int]:
    """The most doubted characters, and then `others`, apart from one another. Neighbours pool
    their doubt, since the scanner often cannot tell which of them slipped. Their number is bounded,
    because text of a kind that the models hardly know is doubted everywhere."""
    pooled = np.convolve(doubts, np.ones(3, np.float32))[1:-1]
    doubted = sorted(np.flatnonzero(pooled > least).tolist(), key=lambda at: -doubts[at])
    found: list[int] = []
    most = 2 + len(doubts) // _CHARACTERS_A_WINDOW
    for at in (*doubted, *others):
        if len(found) < most and all(abs(at - other) > _APART for other in found):
            found.append(at)
    return found


def windows_in(
    source: int,
    text: str,
    analysis: Analysis,
    doubted: Sequence[int],
    habits: Sequence[tuple[str, str]],
    terms: Sequence[Span],
) -> Iterator[Window]:
    """`terms` are the spans of the user's own words."""
    bounds = sorted({0, len(text), *(at for span in analysis.spans for at in span)})
    own = dict(_habits_in(text, bounds, habits))
    closed = [*terms, *(found.span() for found in LEFT_AS_WRITTEN.finditer(text))]
    for at in sorted({*own, *(at for at in doubted if all(abs(at - o) > _APART for o in own))}):
        if any(start <= at < end for start, end in closed):
            continue
        first = bounds[max(bisect_right(bounds, at - _BEFORE) - 1, 0)]
        last = bounds[min(bisect_left(bounds, at + _AFTER), len(bounds) - 1)]
        habit = None
        if at in own:
            number, (start, end, fix, _) = own[at]
            habit, last = (number, Edit(start - first, end - first, fix)), max(last, end)
        moved = tuple((start - first, end - first) for start, end in closed)
        yield Window(source, first, text[first:last], at - first, moved, habit, text)


def _habits_in(
    text: str, bounds: Sequence[int], habits: Sequence[tuple[str, str]]
) -> Iterator[tuple[int, tuple[int, Edit]]]:
    for number, (typed, meant) in enumerate(habits):
        for found in re.finditer(re.escape(typed), text) if typed in text else ():
            mended = meant in text[max(found.end() - len(meant), 0) : found.start() + len(meant)]
            if {*found.span()} <= {*bounds} and not (mended and typed in meant):
                edit = least_edit(text, Edit(*found.span(), meant).applied(text))
                yield edit.start, (number, edit)
