"""What each change does to its window, by the scanner, the encoder, KenLM and the rules."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.japanese.analysis import analyse_once, ngram_word
from gecnn.japanese.mistype.candidates import Proposer, Scan, within_reach
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.facts import (
    Version,
    conversion_facts,
    respelling_facts,
    surroundings,
    word_span,
)
from gecnn.japanese.mistype.features import Reader
from gecnn.japanese.mistype.kana import neighbours
from gecnn.japanese.mistype.loanwords import Loanwords, Respelling
from gecnn.japanese.mistype.places import Place, Span
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.patterns import RuleSet
from gecnn.scorers.calibration import log_odds

N_EVIDENCE = 36
KENLM, RESPELT = slice(3, 7), 26
_MOST_READ_AGAIN, _MARGIN = 4, 6.0
_UNSCANNED = -9.0
"""The scanner's odds for a change that only the speller proposes."""
_UNKNOWN_COST = 5.0
"""KenLM scores a class of unknown words, which is likelier than any one of them."""


class Case(NamedTuple):
    place: Place
    changes: list[Change]
    spans: list[Span]
    """For each change, the typed text of the words that it mends."""
    evidence: NDArray[np.float64]
    """(changes, N_EVIDENCE)"""


class _Reading(NamedTuple):
    steps: NDArray[np.float64]
    fits: NDArray[np.float64]
    """For each character, how well its word fits."""
    fluency: float
    states: torch.Tensor


class Examiner:
    """The scanner should be in float64, so that no figure depends on the batch."""

    def __init__(
        self, reader: Reader, scanner: Scanner, loanwords: Loanwords, rules: RuleSet | None
    ) -> None:
        self._loanwords = loanwords
        self._reader, self._scanner, self._rules = reader, scanner, rules
        self._proposer = Proposer(reader.homophones, scanner.fixes)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, reader.ngram))

    def cases(self, places: Sequence[Place], promise: float) -> list[Case]:
        """Places without a candidate of that `promise` are left out."""
        typed = [self._version(place.window) for place in places]
        readings = self._read(typed)
        respelt = list(map(self._respellings, places))
        lists = list(map(partial(self._shortlist, promise), places, typed, readings, respelt))
        again = iter(self._read([version for own in lists for _, _, version in own]))
        cases = []
        for place, old, reading, own, spelt in zip(
            places, typed, readings, lists, respelt, strict=True
        ):
            if not own:
                continue
            before = self._facts(old, reading, (place.at, place.at + 1))
            words = [w for w, (a, b) in zip(*old.analysis, strict=True) if a - 1 <= place.at <= b]
            name = any(word.detail == "固有名詞" and word.known for word in words)
            rows, spans, around = [], [], surroundings(old, reading.fits, reading.fluency)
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
                        *around,
                        (new.katakana - old.katakana) / 8,
                        *respelling_facts(old, spelt.get(change), self._loanwords),
                        *conversion_facts(old, new, change),
                    ]
                )
                spans.append(word_span(change, new.analysis))
            evidence = np.array(rows, np.float64).clip(-6, 6)
            cases.append(Case(place, [change for change, *_ in own], spans, evidence))
        return cases

    def _respellings(self, place: Place) -> dict[Change, Respelling]:
        return {
            fix.change: fix
            for fixes in self._loanwords.respellings(place.window)
            for fix in fixes
            if fix.run[0] - 4 <= place.at <= fix.run[1] + 4 and place.allows(fix.change)
        }

    def _shortlist(
        self,
        promise: float,
        place: Place,
        typed: Version,
        reading: _Reading,
        respelt: Mapping[Change, Respelling],
    ) -> list[tuple[Change, float, Version]]:
        """KenLM is quick, and picks the few changes that the networks read again."""
        reach = within_reach(place)
        fillings = self._scanner.fillings(reading.states[reach.start : reach.stop]).numpy()
        scan = Scan(reading.steps, dict(zip(reach, fillings, strict=True)))
        changes = self._proposer.changes(place, typed.analysis, scan)
        changes = dict.fromkeys(respelt, _UNSCANNED) | changes
        rows = [(c, odds, self._version(c.applied(typed.text))) for c, odds in changes.items()]
        rows.sort(key=lambda row: -row[1] - row[2].kenlm)
        best = rows[0][1] + rows[0][2].kenlm if rows else -math.inf
        if best - typed.kenlm < promise and not (respelt or place.habit):
            return []
        return [
            (change, odds, version)
            for rank, (change, odds, version) in enumerate(rows)
            if (rank < _MOST_READ_AGAIN and odds + version.kenlm > best - _MARGIN)
            or change in respelt
            or (place.habit and change == place.habit[1])
        ]

    def _version(self, text: str) -> Version:
        analysis = analyse_once(text)
        names = [self._ngram_word(word.token) for word in analysis.words]
        score = self._reader.ngram.phrase(names)[0] if names else 0.0
        unknown = sum(name in ("<kana>", "<kanji>") for name in names)
        return Version(text, analysis, score - _UNKNOWN_COST * unknown, self._loanwords.score(text))

    def _read(self, versions: Sequence[Version]) -> list[_Reading]:
        if not versions:
            return []
        features = self._reader.read([v.text for v in versions], [v.analysis for v in versions])
        states = self._scanner(features)
        sizes = [len(version.text) + 1 for version in versions]
        steps, fits = self._scanner.steps(states), features.fits.double() / 4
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

    def _facts(self, version: Version, reading: _Reading, span: Span) -> list[float]:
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
