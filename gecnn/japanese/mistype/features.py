"""What each edit does to its window, by the scanner, the encoder, KenLM and the rules."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import analyse_once, ngram_word
from gecnn.japanese.mistype.candidates import MistypeProposer, WindowScan, within_reach
from gecnn.japanese.mistype.kana import neighbours
from gecnn.japanese.mistype.loanwords import Loanwords, Respelling
from gecnn.japanese.mistype.scanner import Step
from gecnn.japanese.mistype.scans import Scan, TextScanner
from gecnn.japanese.mistype.spans import Span, Window
from gecnn.japanese.mistype.versions import (
    Version,
    conversion_features,
    respelling_features,
    surroundings,
    word_features,
    word_span,
    words_in,
)
from gecnn.japanese.patterns import RuleSet
from gecnn.japanese.registers import is_casual, may_be_stress
from gecnn.pipeline.calibration import log_odds
from gecnn.scorers.arrays import Columns, Floats

MISTYPE_FEATURES = Columns(
    "odds odds_behind fluency gain squashed_gain gain_behind agreed_gain "
    "typed_doubt typed_fit typed_unknown typed_matched doubt fit unknown matched "
    "more_words typed_length fix_length near_key name distance at_end "
    "median_fit mean_fluency name_share katakana_gain respelt respelling_gain loanword_uses "
    "loanword_length typed_uses typed_known loanword_name titled long_word n_kanji "
    "other_sound typed_rarity meant_rarity typed_echoed meant_echoed casual stress "
    "sentence_doubt doubt_elsewhere homophone_gain sentence_length latin_share"
)
N_FIRST_FEATURES = MISTYPE_FEATURES["other_sound"]
"""Those that a head of format 1 knows."""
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


class _Shortlist(NamedTuple):
    window: Window
    scan: Scan
    typed: Version
    rivals: list[tuple[Edit, float, Version]]
    """Each edit, the scanner's log-odds for it, and what it makes."""
    respelt: Mapping[Edit, Respelling]


class WindowReader:
    def __init__(
        self, scanner: TextScanner, loanwords: Loanwords, rules: RuleSet | None, *, widely: bool
    ) -> None:
        self._scanner, self._loanwords, self._rules = scanner, loanwords, rules
        self._reader = reader = scanner.reader
        self._proposer = MistypeProposer(reader.homophones, scanner.network.fixes, widely=widely)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, reader.ngram))

    def spans(self, doubted: Sequence[tuple[Window, Scan]], promise: float) -> list[MistypeSpan]:
        """Each window comes with the scan of its sentence. Those without a candidate of that
        `promise` are left out."""
        lists = [own for pair in doubted if (own := self._shortlist(*pair, promise)).rivals]
        versions = [v for own in lists for v in (own.typed, *(new for *_, new in own.rivals))]
        read = iter(self._scanner.read([v.text for v in versions], [v.analysis for v in versions]))
        return [self._span(own, next(read), [next(read) for _ in own.rivals]) for own in lists]

    def _span(self, shortlist: _Shortlist, before: Scan, afters: Sequence[Scan]) -> MistypeSpan:
        window, scan, old, rivals, respelt = shortlist
        near_typed = self._near(old, before, (window.at, window.at + 1))
        words = words_in(old.analysis, window.at - 1, window.at + 2)
        shared = {
            "name": any(word.detail == "固有名詞" and word.known for word in words),
            **{f"typed_{name}": value for name, value in near_typed.items()},
            **surroundings(old, before.fits / 4, before.fluency),
            **_in_sentence(window, scan),
        }
        rows, spans = [], []
        for (edit, odds, new), after in zip(rivals, afters, strict=True):
            (start, end, *_), fix = edit, edit.text
            gain, fluency = new.kenlm - old.kenlm, after.fluency - before.fluency
            near = neighbours(fix).get(old.text[start:end], 0) if len(fix) == 1 else 0
            row = MISTYPE_FEATURES.row(
                odds=odds / 4,
                odds_behind=(odds - max(other for _, other, _ in rivals)) / 4,
                fluency=fluency / 8,
                gain=gain / 6,
                squashed_gain=math.tanh(gain / 3),
                gain_behind=(new.kenlm - max(other.kenlm for *_, other in rivals)) / 6,
                agreed_gain=min(gain, fluency / 2) / 6,
                more_words=len(new.analysis.words) - len(old.analysis.words),
                typed_length=min(end - start, 4) / 2,
                fix_length=min(len(fix), 4) / 2,
                near_key=min(near, 2),
                distance=abs(start - window.at) / 2,
                at_end=end >= len(old.text) - 1,
                katakana_gain=(new.katakana - old.katakana) / 8,
                stress=not fix and _repeats_for_stress(old, edit),
                **shared,
                **self._near(new, after, (start, start + len(fix))),
                **respelling_features(old, respelt.get(edit), self._loanwords),
                **conversion_features(old, new, edit),
                **word_features(old, new, edit, window.sentence, self._reader.prior),
            )
            rows.append(row)
            spans.append(word_span(edit, new.analysis))
        edits = [edit for edit, *_ in rivals]
        return MistypeSpan(window, edits, spans, np.array([*rows, rows[0]]).clip(-6, 6))

    def _respellings(self, window: Window) -> dict[Edit, Respelling]:
        return {
            fix.edit: fix
            for fixes in self._loanwords.respellings(window.text)
            for fix in fixes
            if fix.run[0] - 4 <= window.at <= fix.run[1] + 4 and window.allows(fix.edit)
        }

    def _shortlist(self, window: Window, scan: Scan, promise: float) -> _Shortlist:
        """KenLM is quick, and picks the few edits that the networks read again."""
        typed, respelt = self._version(window.text), self._respellings(window)
        own, reach = (
            slice(window.offset, window.offset + len(window.text) + 1),
            within_reach(window),
        )
        fillings = self._scanner.network.fillings(scan.states[own][reach.start : reach.stop])
        seen = WindowScan(scan.steps[own], dict(zip(reach, fillings, strict=True)))
        edits = self._proposer.edits(window, typed.analysis, seen)
        edits = dict.fromkeys(respelt, _UNSCANNED) | edits
        rows = [(c, odds, self._version(c.applied(typed.text))) for c, odds in edits.items()]
        rows.sort(key=lambda row: -row[1] - row[2].kenlm)
        best = rows[0][1] + rows[0][2].kenlm if rows else -math.inf
        if best - typed.kenlm < promise and not (respelt or window.habit):
            rows = []
        rivals = [
            (edit, odds, version)
            for rank, (edit, odds, version) in enumerate(rows)
            if (rank < _MOST_READ_AGAIN and odds + version.kenlm > best - _MARGIN)
            or edit in respelt
            or (window.habit and edit == window.habit[1])
        ]
        return _Shortlist(window, scan, typed, rivals, respelt)

    def _version(self, text: str) -> Version:
        analysis = analyse_once(text)
        names = [self._ngram_word(word.token) for word in analysis.words]
        score = self._reader.ngram.phrase(names)[0] if names else 0.0
        unknown = sum(name in ("<kana>", "<kanji>") for name in names)
        return Version(text, analysis, score - _UNKNOWN_COST * unknown, self._loanwords.score(text))

    def _near(self, version: Version, reading: Scan, span: Span) -> dict[str, float]:
        """Near the span: the scanner's doubt, the worst fit of a word, the words that the
        dictionary lacks, and whether a rule matches."""
        start, end = max(span[0] - 2, 0), span[1] + 2
        doubt = 1 - math.exp(reading.steps[max(start - 1, 0) : end + 1, Step.KEEP].sum())
        words = words_in(version.analysis, start, end)
        unknown = sum(not word.known and not word.surface.isascii() for word in words)
        matches = self._rules.matches(version.text, version.analysis) if self._rules else []
        matched = any(match.start < end and start < match.end for match in matches)
        fit = reading.fits[start:end].min() / 4
        return {"doubt": log_odds(doubt) / 4, "fit": fit, "unknown": unknown, "matched": matched}


def _in_sentence(window: Window, scan: Scan) -> dict[str, float]:
    """What the window alone does not show."""
    at, text = window.offset + window.at, window.sentence
    near = slice(max(at - 2, 0), at + 3)
    doubt = float(scan.doubts[near].sum())
    return {
        "casual": is_casual(text, scan.analysis),
        "sentence_doubt": log_odds(-math.expm1(scan.steps[near, Step.KEEP].sum())) / 4,
        "doubt_elsewhere": math.log1p(max(float(scan.doubts.sum()) - doubt, 0) * 50 / len(text)),
        "homophone_gain": scan.homophone_gains.item(at) / 6,
        "sentence_length": math.log(len(text) / 40),
        "latin_share": 3 * sum(map(str.isascii, text)) / len(text),
    }


def _repeats_for_stress(typed: Version, edit: Edit) -> bool:
    part = typed.text[edit.start : edit.end]
    doubled = len(part) > 1 and typed.text.endswith(part, 0, edit.start)
    return doubled and may_be_stress(analyse_once(part).words)
