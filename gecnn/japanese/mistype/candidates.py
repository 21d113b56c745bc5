"""The edits that might mend a window, each with the scanner's log-odds for it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import Analysis
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.kana import KANA, KANJI, hiragana, katakana, neighbours, slips_of
from gecnn.japanese.mistype.reader import LONGEST_REPEAT
from gecnn.japanese.mistype.scanner import Step
from gecnn.japanese.mistype.spans import Window
from gecnn.scorers.arrays import Floats

_REACH, _GUESSES, _HOMOPHONES, _LONGEST_CUT = 2, 6, 10, 4
_HOPELESS, _MOST = -13.0, 36
_NEAR_COST = 5.0
_MOST_NEAR, _NEAR_READING_COST, _LEAST_NEAR_ODDS = 5, 2.5, -2.5


class WindowScan(NamedTuple):
    """The scanner's log-probabilities for a window."""

    steps: Floats
    """(characters, steps)"""
    fillings: Mapping[int, Floats]
    """For each character within reach, (2, fixes)."""


def within_reach(window: Window) -> range:
    return range(max(window.at - _REACH, 0), min(window.at + _REACH, len(window.text)) + 1)


class MistypeProposer:
    def __init__(self, homophones: Homophones, fixes: Sequence[str], *, widely: bool) -> None:
        """`widely` adds the words that are a slip away in sound, and those typed as kana."""
        self._widely = widely
        self._homophones, self._fixes = homophones, fixes
        self._ids = {fix: number for number, fix in enumerate(fixes)}

    def edits(self, window: Window, analysis: Analysis, scan: WindowScan) -> dict[Edit, float]:
        text, odds = window.text, scan.steps - scan.steps[:, :1]
        found: dict[Edit, float] = {}
        proposals = (
            *(pair for at in within_reach(window) for pair in self._keys(text, at, odds, scan)),
            *self._conversions(window, analysis, odds),
        )
        for edit, score in sorted(proposals, key=lambda pair: -pair[1]):
            if score <= _HOPELESS or len(found) == _MOST:
                break
            if window.allows(edit) and (mended := edit.applied(text)) != text:
                found.setdefault(least_edit(text, mended), score)
        return ({window.habit[1]: _HOPELESS} if window.habit else {}) | found

    def _keys(
        self, text: str, at: int, odds: Floats, scan: WindowScan
    ) -> Iterator[tuple[Edit, float]]:
        """Slips of the keys at one character."""
        inserted, substituted = scan.fillings[at]
        replacing = odds.item(at, Step.REPLACE)
        for number in (np.argsort(-inserted[1:])[:_GUESSES] + 1).tolist():
            yield Edit(at, at, self._fixes[number]), odds[at, Step.INSERT] + inserted[number]
        if at == len(text) or not text[at].isalpha():
            return
        guesses = {self._fixes[n] for n in (np.argsort(-substituted[1:])[:_GUESSES] + 1).tolist()}
        near = neighbours(text[at])
        for fix in sorted(guesses | {*near}):
            score = substituted.item(self._ids.get(fix, 0)) - 4 * (fix not in self._ids)
            # The scanner guesses badly inside a broken word, so the nearest keys always compete.
            least = math.log(near[fix]) - _NEAR_COST if near.get(fix, 0) >= 2 else _HOPELESS
            yield Edit(at, at + 1, fix), max(replacing + score, least)
            if fix in guesses and KANA.match(text, at + 1):
                yield (
                    Edit(at, at + 2, fix),
                    min(replacing, odds.item(at + 1, Step.REPLACE)) + score,
                )
        if KANA.fullmatch(pair := text[at : at + 2]):
            yield Edit(at, at + len(pair), pair[::-1]), odds[at, Step.SWAP]
        deleting = odds[:, Step.DELETE].tolist()
        for size in range(1, LONGEST_REPEAT + 1):
            for start in {at, at + 1 - size} & {*range(len(text) + 1 - size)}:
                part, own = text[start : start + size], deleting[start : start + size]
                if text.endswith(part, 0, start):
                    yield Edit(start, start + size, ""), sum(own) / size
                elif size <= _LONGEST_CUT and part.isalpha() and (size == 1 or not part.isascii()):
                    yield Edit(start, start + size, ""), min(own) - (size - 1) / 2

    def _conversions(
        self, window: Window, analysis: Analysis, odds: Floats
    ) -> Iterator[tuple[Edit, float]]:
        """Other words that sound like a run of up to three words, or like one kanji of a word."""
        text, (words, spans), table = window.text, analysis, self._homophones
        runs = {(at, at + 1): table.readings(text[at : at + 1]) for at in within_reach(window)}
        for first in range(len(words)):
            for last in range(first, min(first + 3, len(words))):
                start, end = spans[first][0], spans[last][1]
                if start <= window.at + 1 and end >= window.at:
                    sounds = (w.reading or katakana(w.surface) for w in words[first : last + 1])
                    runs[start, end] = ["".join(sounds), *table.readings(text[start:end])]
        for (start, end), readings in runs.items():
            typed = {*KANJI.findall(text, start, end)}
            for reading in dict.fromkeys(readings if typed else ()):
                for rank, (other, *_) in enumerate(table.read_as(reading)[:_HOMOPHONES]):
                    meant = {*KANJI.findall(other)}
                    if not meant or not meant <= typed:
                        step = Step.CONVERT if meant else Step.REPLACE
                        score = odds[start:end, step].max() - math.log(rank + 1)
                        yield Edit(start, end, other), score
            if self._widely and readings and end - start <= _LONGEST_CUT:
                score = odds[start:end, [Step.REPLACE, Step.CONVERT]].max(1).mean()
                if score > _LEAST_NEAR_ODDS:
                    for cost, other in self._sounding_like(text[start:end], readings[0]):
                        yield Edit(start, end, other), score - cost

    def _sounding_like(self, typed: str, reading: str) -> Iterator[tuple[float, str]]:
        """Each with its cost: the sounds as kana, or as words that the exact search leaves out."""
        if not (reading[1:] and KANA.fullmatch(reading)):
            return
        table, converted = self._homophones, bool(KANJI.search(typed))
        if converted:
            yield 1.0, hiragana(reading)
        sounds = {*slips_of(reading), *(() if converted else (reading,))}
        near = (s for sound in sounds for s in table.read_as(sound)[:2] if KANJI.search(s.surface))
        commonest = sorted(near, key=lambda spelling: (-spelling.uses, spelling))[:_MOST_NEAR]
        for rank, spelling in enumerate(commonest):
            yield _NEAR_READING_COST + math.log(rank + 1), spelling.surface
