"""A check of the accurate model: the fast one decodes first, and its doubts are decoded again."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
import torch

from gecnn.cascade.guessing import N_GUESSES, wants_guesses, with_guesses
from gecnn.cascade.head import Case, Design, Head, opinions
from gecnn.cascade.hub import HubEncoder, Slot, Verdict
from gecnn.cascade.ranking import Mix, Ranker
from gecnn.checks import Check
from gecnn.english.choice.check import ChoiceCheck
from gecnn.english.dialects import in_dialect
from gecnn.english.spelling.check import SpellingCheck
from gecnn.findings import Finding, Query, Suggestion
from gecnn.options import CHECK_LANGUAGES, Options
from gecnn.scorers.batches import batched
from gecnn.scorers.calibration import Calibration, log_odds
from gecnn.scorers.heads import load_head
from gecnn.storage import Checkpoint

_BATCH, _LEAST_SHARE = 128, 0.01
_WORTH_RANKING, _MOST_SUGGESTIONS = 0.25, 5
_MESSAGES = {"en": "Did you mean “{meant}”?", "ja": "「{meant}」ではありませんか。"}
_DELETION = "「{typed}」は不要ではありませんか。"


class Doubt(NamedTuple):
    """A finding of the fast check. It has a case unless that check is sure of it."""

    source: int
    finding: Finding
    case: Case | None


class CascadeCheck:
    margin = 200
    """The characters around a query's word whose sentences it wants to read."""

    def __init__(
        self, name: str, base: Check, hub: HubEncoder, head: Head, calibration: Calibration
    ) -> None:
        self.name, self.base, self.head, self.calibration = name, base, head, calibration
        # Its findings' `safe` then only says whether their kind may be fixed at all.
        base.calibration = replace(base.calibration, fix=0)
        self._hub = hub
        self._ranker = Ranker(cast(ChoiceCheck, base), self._hub, Mix(**head.design.mix))

    @classmethod
    def load(cls, checkpoint: Checkpoint, base: Check) -> CascadeCheck:
        design = Design(**checkpoint.config["scorer"])
        hub = HubEncoder.open(design.encoder, design.int8)
        head = load_head(checkpoint, lambda: Head(design, hub.width))
        calibration = Calibration(**checkpoint.config["calibration"])
        return cls(checkpoint.task, base, hub, head, calibration)

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        for source, finding, _, _ in self._decoded(sentences, options):
            if (
                self.calibration.shows(finding.confidence, options.min_confidence)
                if self.name in ("spelling", "mistype")
                else self.calibration.shows_fix(finding, options.min_confidence)
            ):
                found[source].append(finding)
        return found

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        return (row for row in self._decoded(sentences, Options()) if row[1].confidence < 1)

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        return [own[:top] for own in self._ranker.rank(queries)]

    def doubts(self, sentences: Sequence[str], options: Options) -> Iterator[Doubt]:
        least, sure = self.head.design.doubt
        least = min(least, options.min_confidence) if options.min_confidence is not None else least
        found = self.base.find(sentences, replace(options, min_confidence=least))
        flat = ((source, _trimmed(f)) for source, own in enumerate(found) for f in own)
        for batch in batched(flat, lambda _: 1, _BATCH):
            open_ = {
                i: (sentences[source], f)
                for i, (source, f) in enumerate(batch)
                if self.head.design.doubt[0] <= f.confidence < 1 and f.suggestions[0].score < sure
            }
            open_ |= self._guessed(
                {i: row for i, row in open_.items() if wants_guesses(row[1])}, options.lang
            )
            slots = [self._slot(*row) for row in open_.values()]
            verdicts = dict(
                zip(open_, self._hub.verdicts(slots, self.head.design.reach), strict=True)
            )
            for i, (source, finding) in enumerate(batch):
                if i in open_:
                    yield Doubt(source, open_[i][1], _case(open_[i][1], verdicts[i]))
                else:
                    yield Doubt(source, finding, None)

    def _slot(self, sentence: str, finding: Finding) -> Slot:
        fillers = [finding.text, *(s.text for s in finding.suggestions)]
        sides = sentence[: finding.start], sentence[finding.end :]
        return Slot(*sides, fillers, self.head.design.context).calmed()

    def _guessed(
        self, typos: dict[int, tuple[str, Finding]], lang: str
    ) -> dict[int, tuple[str, Finding]]:
        if not typos:
            return {}
        lexicon = cast(SpellingCheck, self.base).model.parts.lexicon
        guesses = self._hub.guesses([self._slot(*row) for row in typos.values()], N_GUESSES)
        return {
            i: (sentence, with_guesses(finding, own, lexicon, lang))
            for (i, (sentence, finding)), own in zip(typos.items(), guesses, strict=True)
        }

    def _decoded(
        self, sentences: Sequence[str], options: Options
    ) -> Iterator[tuple[int, Finding, float, str]]:
        for source, finding, case in self.doubts(sentences, options):
            if case is None:
                safe = finding.safe and finding.suggestions[0].score >= self.calibration.fix
                yield source, replace(finding, safe=safe), finding.confidence, "settled"
                continue
            with torch.no_grad():
                (marginals,) = self.head([case]).marginals()
            total = max(sum(marginals), 1e-12)
            confidence = self.calibration.confidence(total, finding.rule)
            shares = {
                s.text: p / total for s, p in zip(finding.suggestions, marginals, strict=True)
            }
            if finding.rule == "word-choice" and confidence > _WORTH_RANKING:
                shares = self._widened(sentences[source], finding, shares, options.lang)
            ranked = sorted(shares.items(), key=lambda pair: -pair[1])[:_MOST_SUGGESTIONS]
            suggestions = [Suggestion(text, round(confidence * p, 4)) for text, p in ranked]
            yield source, self._revised(finding, confidence, suggestions), total, finding.rule

    def _widened(
        self, sentence: str, finding: Finding, shares: dict[str, float], lang: str
    ) -> dict[str, float]:
        """The mean of the `shares` and of `suggest`, which is not bound to known confusions."""
        if not finding.text.isalpha():
            return shares
        (ranked,) = self._ranker.rank([Query(sentence, finding.start, finding.end)])
        spelt = in_dialect(ranked, lang, self._ranker.fast.model.examiner.lexicon)
        others = {s.text: s.score for s in spelt} or shares
        return {word: (shares.get(word, 0) + others.get(word, 0)) / 2 for word in shares | others}

    def _revised(
        self, finding: Finding, confidence: float, suggestions: list[Suggestion]
    ) -> Finding:
        meant, message = suggestions[0].text, finding.message
        same = meant == finding.suggestions[0].text
        if not same:
            template = _MESSAGES[CHECK_LANGUAGES[self.name]] if meant else _DELETION
            message = template.format(typed=finding.text, meant=meant)
        # Where the two models differ, the writer decides.
        safe = finding.safe and same and suggestions[0].score >= self.calibration.fix
        return replace(
            finding,
            confidence=round(confidence, 4),
            suggestions=suggestions,
            message=message,
            safe=safe,
        )


def _trimmed(finding: Finding) -> Finding:
    first, *rest = finding.suggestions
    likely = [s for s in rest if s.score >= _LEAST_SHARE * first.score > 0]
    return replace(finding, suggestions=[first, *likely])


def _case(finding: Finding, verdict: Verdict) -> Case:
    odds = log_odds(min(finding.confidence, 0.9999))
    shares = [math.log((s.score + 1e-4) / (finding.confidence + 1e-4)) for s in finding.suggestions]
    fast = [
        [(odds + share) / 4, odds / 4, not s.text, not finding.text, " " in s.text + finding.text]
        for s, share in zip(finding.suggestions, shares, strict=True)
    ]
    evidence = np.hstack([np.array(fast, np.float64), opinions(verdict.scores)])
    return Case(evidence, verdict.states[1:] - verdict.states[0])
