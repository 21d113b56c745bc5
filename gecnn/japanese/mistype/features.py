"""What each edit does to its window, by the scanner, the encoder, KenLM and the rules."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import analyse_once, ngram_word
from gecnn.japanese.mistype.candidates import MistypeProposer, WindowScan, within_reach
from gecnn.japanese.mistype.kana import neighbours
from gecnn.japanese.mistype.loanwords import Loanwords, Respelling
from gecnn.japanese.mistype.reader import ScannerReader
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.mistype.spans import Span, Window
from gecnn.japanese.mistype.versions import (
    Version,
    conversion_features,
    respelling_features,
    surroundings,
    word_span,
)
from gecnn.japanese.patterns import RuleSet
from gecnn.pipeline.calibration import log_odds
from gecnn.scorers.arrays import Columns, Floats

MISTYPE_FEATURES = Columns(
    "odds odds_behind fluency gain squashed_gain gain_behind agreed_gain "
    "typed_doubt typed_fit typed_unknown typed_matched doubt fit unknown matched "
    "more_words typed_length fix_length near_key name distance at_end "
    "median_fit mean_fluency name_share katakana_gain respelt respelling_gain loanword_uses "
    "loanword_length typed_uses typed_known loanword_name titled long_word n_kanji"
)
KENLM = MISTYPE_FEATURES.named("gain squashed_gain gain_behind agreed_gain")
_MOST_READ_AGAIN, _MARGIN = 4, 6.0
_UNSCANNED = -9.0
"""The scanner's odds for an edit that only the speller proposes."""
_UNKNOWN_COST = 5.0
"""KenLM scores a class of unknown words, which is likelier than any one of them."""


class MistypeSpan(NamedTuple):
    window: Window
    edits: list[Edit]
    spans: list[Span]
    """For each edit, the typed text of the words that it mends."""
    features: Floats
    """(edits + 1, MISTYPE_FEATURES). The last row, for a fix that is unknown, repeats the first."""


class _Scanned(NamedTuple):
    steps: Floats
    fits: Floats
    """For each character, how well its word fits."""
    fluency: float
    states: Floats


class WindowReader:
    def __init__(
        self, reader: ScannerReader, scanner: Scanner, loanwords: Loanwords, rules: RuleSet | None
    ) -> None:
        self._loanwords = loanwords
        self._reader, self._scanner, self._rules = reader, scanner, rules
        self._proposer = MistypeProposer(reader.homophones, scanner.fixes)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, reader.ngram))

    def spans(self, windows: Sequence[Window], promise: float) -> list[MistypeSpan]:
        """Windows without a candidate of that `promise` are left out."""
        typed = [self._version(window.text) for window in windows]
        readings = self._read(typed)
        respelt = list(map(self._respellings, windows))
        lists = list(map(partial(self._shortlist, promise), windows, typed, readings, respelt))
        again = iter(self._read([version for own in lists for _, _, version in own]))
        found = []
        for window, old, reading, own, spelt in zip(
            windows, typed, readings, lists, respelt, strict=True
        ):
            if not own:
                continue
            near_typed = self._near(old, reading, (window.at, window.at + 1))
            before = {f"typed_{name}": value for name, value in near_typed.items()}
            words = [w for w, (a, b) in zip(*old.analysis, strict=True) if a - 1 <= window.at <= b]
            name = any(word.detail == "固有名詞" and word.known for word in words)
            rows, spans, around = [], [], surroundings(old, reading.fits, reading.fluency)
            for edit, odds, new in own:
                (start, end, *_), fix, after = edit, edit.text, next(again)
                gain, fluency = new.kenlm - old.kenlm, after.fluency - reading.fluency
                near = neighbours(fix).get(old.text[start:end], 0) if len(fix) == 1 else 0
                row = MISTYPE_FEATURES.row(
                    odds=odds / 4,
                    odds_behind=(odds - max(other for _, other, _ in own)) / 4,
                    fluency=fluency / 8,
                    gain=gain / 6,
                    squashed_gain=math.tanh(gain / 3),
                    gain_behind=(new.kenlm - max(other.kenlm for *_, other in own)) / 6,
                    agreed_gain=min(gain, fluency / 2) / 6,
                    more_words=len(new.analysis.words) - len(old.analysis.words),
                    typed_length=min(end - start, 4) / 2,
                    fix_length=min(len(fix), 4) / 2,
                    near_key=min(near, 2),
                    name=name,
                    distance=abs(start - window.at) / 2,
                    at_end=end >= len(old.text) - 1,
                    katakana_gain=(new.katakana - old.katakana) / 8,
                    **before,
                    **self._near(new, after, (start, start + len(fix))),
                    **around,
                    **respelling_features(old, spelt.get(edit), self._loanwords),
                    **conversion_features(old, new, edit),
                )
                rows.append(row)
                spans.append(word_span(edit, new.analysis))
            edits = [edit for edit, *_ in own]
            found.append(MistypeSpan(window, edits, spans, np.array([*rows, rows[0]]).clip(-6, 6)))
        return found

    def _respellings(self, window: Window) -> dict[Edit, Respelling]:
        return {
            fix.edit: fix
            for fixes in self._loanwords.respellings(window.text)
            for fix in fixes
            if fix.run[0] - 4 <= window.at <= fix.run[1] + 4 and window.allows(fix.edit)
        }

    def _shortlist(
        self,
        promise: float,
        window: Window,
        typed: Version,
        reading: _Scanned,
        respelt: Mapping[Edit, Respelling],
    ) -> list[tuple[Edit, float, Version]]:
        """KenLM is quick, and picks the few edits that the networks read again."""
        reach = within_reach(window)
        fillings = self._scanner.fillings(reading.states[reach.start : reach.stop])
        scan = WindowScan(reading.steps, dict(zip(reach, fillings, strict=True)))
        edits = self._proposer.edits(window, typed.analysis, scan)
        edits = dict.fromkeys(respelt, _UNSCANNED) | edits
        rows = [(c, odds, self._version(c.applied(typed.text))) for c, odds in edits.items()]
        rows.sort(key=lambda row: -row[1] - row[2].kenlm)
        best = rows[0][1] + rows[0][2].kenlm if rows else -math.inf
        if best - typed.kenlm < promise and not (respelt or window.habit):
            return []
        return [
            (edit, odds, version)
            for rank, (edit, odds, version) in enumerate(rows)
            if (rank < _MOST_READ_AGAIN and odds + version.kenlm > best - _MARGIN)
            or edit in respelt
            or (window.habit and edit == window.habit[1])
        ]

    def _version(self, text: str) -> Version:
        analysis = analyse_once(text)
        names = [self._ngram_word(word.token) for word in analysis.words]
        score = self._reader.ngram.phrase(names)[0] if names else 0.0
        unknown = sum(name in ("<kana>", "<kanji>") for name in names)
        return Version(text, analysis, score - _UNKNOWN_COST * unknown, self._loanwords.score(text))

    def _read(self, versions: Sequence[Version]) -> list[_Scanned]:
        if not versions:
            return []
        inputs = self._reader.read([v.text for v in versions], [v.analysis for v in versions])
        states = self._scanner.states(inputs)
        ends = np.cumsum([len(version.text) + 1 for version in versions])[:-1]
        steps, fits = (
            np.split(rows.astype(np.float64), ends)
            for rows in (self._scanner.steps(states), inputs.fits / 4)
        )
        return list(map(_Scanned, steps, fits, inputs.fluency.tolist(), np.split(states, ends)))

    def _near(self, version: Version, reading: _Scanned, span: Span) -> dict[str, float]:
        """Near the span: the scanner's doubt, the worst fit of a word, the words that the
        dictionary lacks, and whether a rule matches."""
        start, end = max(span[0] - 2, 0), span[1] + 2
        doubt = 1 - math.exp(reading.steps[max(start - 1, 0) : end + 1, Step.KEEP].sum())
        words = [w for w, (a, b) in zip(*version.analysis, strict=True) if a < end and start < b]
        unknown = sum(not word.known and not word.surface.isascii() for word in words)
        matches = self._rules.matches(version.text, version.analysis) if self._rules else []
        matched = any(match.start < end and start < match.end for match in matches)
        fit = reading.fits[start:end].min()
        return {"doubt": log_odds(doubt) / 4, "fit": fit, "unknown": unknown, "matched": matched}
