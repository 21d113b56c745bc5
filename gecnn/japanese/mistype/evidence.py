"""What each change does to its window, by the scanner, the encoder, KenLM and the rules."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.japanese.analysis import Analysis, analyse, ngram_word
from gecnn.japanese.mistype.candidates import Proposer, Scan, within_reach
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.features import Reader
from gecnn.japanese.mistype.kana import neighbours
from gecnn.japanese.mistype.places import Place, Span
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.patterns import RuleSet
from gecnn.scorers.calibration import log_odds

N_EVIDENCE = 22
KENLM = slice(3, 7)
_MOST_READ_AGAIN, _MARGIN = 6, 9.0
_UNKNOWN_COST = 5.0
"""KenLM scores a class of unknown words, which is likelier than any one of them."""


class Case(NamedTuple):
    place: Place
    changes: list[Change]
    spans: list[Span]
    """For each change, the typed text of the words that it mends."""
    evidence: NDArray[np.float64]
    """(changes, N_EVIDENCE)"""


class _Version(NamedTuple):
    """A window as typed, or with a change made."""

    text: str
    analysis: Analysis
    kenlm: float


class _Reading(NamedTuple):
    steps: NDArray[np.float64]
    fits: NDArray[np.float64]
    """For each character, how well its word fits."""
    fluency: float
    states: torch.Tensor


class Examiner:
    """The scanner should be in float64, so that no figure depends on the batch."""

    def __init__(self, reader: Reader, scanner: Scanner, rules: RuleSet | None) -> None:
        self._reader, self._scanner, self._rules = reader, scanner, rules
        self._proposer = Proposer(reader.homophones, scanner.fixes)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, reader.ngram))

    def cases(self, places: Sequence[Place]) -> list[Case]:
        """Places without any candidate are left out."""
        typed = [self._version(place.window) for place in places]
        readings = self._read(typed)
        lists = list(map(self._shortlist, places, typed, readings))
        again = iter(self._read([version for own in lists for _, _, version in own]))
        cases = []
        for place, old, reading, own in zip(places, typed, readings, lists, strict=True):
            before = self._facts(old, reading, (place.at, place.at + 1))
            words = [w for w, (a, b) in zip(*old.analysis, strict=True) if a - 1 <= place.at <= b]
            name = any(word.detail == "固有名詞" and word.known for word in words)
            rows, spans = [], []
            for change, odds, new in own:
                start, end, fix = change
                after = self._facts(new, next(again), (start, start + len(fix)))
                gain, rank = new.kenlm - old.kenlm, new.kenlm - max(v.kenlm for *_, v in own)
                fluency = after[0] - before[0]
                near = neighbours(fix).get(old.text[start:end], 0) if len(fix) == 1 else 0
                rows.append(
                    [
                        *(odds / 4, odds / 4 - max(o for _, o, _ in own) / 4, fluency / 8),
                        *(gain / 6, math.tanh(gain / 3), rank / 6, min(gain, fluency / 2) / 6),
                        *before[1:],
                        *after[1:],
                        len(new.analysis.words) - len(old.analysis.words),
                        *(min(end - start, 4) / 2, min(len(fix), 4) / 2, min(near, 2)),
                        *(name, abs(start - place.at) / 2, end >= len(old.text) - 1),
                    ]
                )
                spans.append(word_span(change, new.analysis))
            if rows:
                evidence = np.array(rows, np.float64).clip(-6, 6)
                cases.append(Case(place, [change for change, *_ in own], spans, evidence))
        return cases

    def _shortlist(
        self, place: Place, typed: _Version, reading: _Reading
    ) -> list[tuple[Change, float, _Version]]:
        """KenLM is quick, and picks the few changes that the networks read again."""
        reach = within_reach(place)
        fillings = self._scanner.fillings(reading.states[reach.start : reach.stop]).numpy()
        scan = Scan(reading.steps, dict(zip(reach, fillings, strict=True)))
        changes = self._proposer.changes(place, typed.analysis, scan)
        rows = [(c, odds, self._version(c.applied(typed.text))) for c, odds in changes.items()]
        rows.sort(key=lambda row: -row[1] - row[2].kenlm)
        least = rows[0][1] + rows[0][2].kenlm - _MARGIN if rows else 0
        return [
            (change, odds, version)
            for rank, (change, odds, version) in enumerate(rows)
            if (rank < _MOST_READ_AGAIN and odds + version.kenlm > least)
            or (place.habit and change == place.habit[1])
        ]

    def _version(self, text: str) -> _Version:
        analysis = analyse(text)
        names = [self._ngram_word(word.token) for word in analysis.words]
        score = self._reader.ngram.phrase(names)[0] if names else 0.0
        unknown = sum(name in ("<kana>", "<kanji>") for name in names)
        return _Version(text, analysis, score - _UNKNOWN_COST * unknown)

    def _read(self, versions: Sequence[_Version]) -> list[_Reading]:
        if not versions:
            return []
        features = self._reader.read([v.text for v in versions], [v.analysis for v in versions])
        states = self._scanner(features)
        sizes = [len(version.text) + 1 for version in versions]
        steps, fits = self._scanner.steps(states), features.numbers[features.words, 0].double()
        return [
            _Reading(own.numpy(), fit.numpy(), fluency, rows)
            for own, fit, fluency, rows in zip(
                torch.split(steps, sizes),
                torch.split(fits, sizes),
                features.fluency.tolist(),
                torch.split(states, sizes),
                strict=True,
            )
        ]

    def _facts(self, version: _Version, reading: _Reading, span: Span) -> list[float]:
        """The window's fluency; then near the span, the doubt, the worst fit of a word, the words
        that the dictionary lacks, and the rules that match."""
        start, end = max(span[0] - 2, 0), span[1] + 2
        doubt = 1 - math.exp(reading.steps[max(start - 1, 0) : end + 1, Step.KEEP].sum())
        words = [w for w, (a, b) in zip(*version.analysis, strict=True) if a < end and start < b]
        unknown = sum(not word.known and not word.surface.isascii() for word in words)
        matches = self._rules.matches(version.text, version.analysis) if self._rules else []
        matched = any(match.start < end and start < match.end for match in matches)
        return [
            reading.fluency,
            log_odds(doubt) / 4,
            reading.fits[start:end].min(),
            unknown,
            matched,
        ]


def word_span(change: Change, mended: Analysis) -> Span:
    """The change, widened to the words that it cuts into, as the mended text has them."""
    start, stop = change.start, change.start + len(change.fix)
    first = min([start, *(a for a, b in mended.spans if a < start < b)])
    last = max([stop, *(b for a, b in mended.spans if a < stop < b)])
    return first, change.end + last - stop
