"""A check of the accurate model: the fast one decodes first, and its doubts are decoded again."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.cascade.head import Case, Design, Head, opinions
from gecnn.cascade.hub import HubEncoder, Slot
from gecnn.checks import Check
from gecnn.documents.sentences import sentences_around
from gecnn.english.choice.check import ChoiceCheck
from gecnn.findings import Finding, Query, Suggestion
from gecnn.options import CHECK_LANGUAGES, Options
from gecnn.scorers.batches import batched
from gecnn.scorers.calibration import Calibration, log_odds
from gecnn.scorers.heads import load_head
from gecnn.storage import Checkpoint

_BATCH, _LEAST_SHARE = 128, 0.01
_WIDE = 40
"""Pieces on each side of a word that is asked about, where speed matters less."""
_GUESSES, _MOST_RANKED, _MOST_LONG = 40, 80, 12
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
        self, name: str, base: Check, head: Head, calibration: Calibration, device: str = "cpu"
    ) -> None:
        self.name, self.base, self.head, self.calibration = name, base, head, calibration
        # Its findings' `safe` then only says whether their kind may be fixed at all.
        base.calibration = replace(base.calibration, fix=0)
        self._hub = HubEncoder.open(head.design.encoder, head.design.int8, device)

    @classmethod
    def load(cls, checkpoint: Checkpoint, base: Check) -> CascadeCheck:
        head = load_head(checkpoint, lambda: Head(Design(**checkpoint.config["scorer"])))
        return cls(checkpoint.task, base, head, Calibration(**checkpoint.config["calibration"]))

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

    @torch.no_grad()
    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        found = []
        for words, case in self.rankings(queries):
            (shares,) = self.head.ranking([case]).marginals(changing=True) if words else ([],)
            ranked = sorted(zip(words, shares, strict=True), key=lambda pair: -pair[1])
            found.append([Suggestion(word, round(share, 6)) for word, share in ranked[:top]])
        return found

    def rankings(self, queries: Sequence[Query]) -> Iterator[tuple[list[str], Case]]:
        """The fast ranker's best words, among which the hub's own guesses have competed."""
        for batch in batched(queries, lambda _: 1, _BATCH):
            slots = [
                Slot(text[:start], text[end:], [text[start:end]], _WIDE)
                for text, start, end in batch
            ]
            guesses = self._hub.guesses(slots, _GUESSES)
            alone = [Query(*sentences_around(*query)) for query in batch]
            lists = []
            for own, guessed in zip(
                cast(ChoiceCheck, self.base).rank(alone, guesses), guesses, strict=True
            ):
                # Each further piece of a word costs a pass, so only likely ones may have several.
                lists.append(
                    [
                        (suggestion, row)
                        for rank, (suggestion, row) in enumerate(own)
                        if rank < _MOST_LONG
                        or suggestion.text in guessed
                        or (rank < _MOST_RANKED and self._hub.is_piece(suggestion.text))
                    ]
                )
            filled = [
                slot._replace(fillers=[*slot.fillers, *(s.text for s, _ in own)])
                for slot, own in zip(slots, lists, strict=True)
            ]
            for own, scores in zip(lists, self._hub.scores(filled, 0), strict=True):
                fast = [[math.log(s.score + 1e-6) / 4, *row] for s, row in own]
                evidence = np.hstack([fast, opinions(scores)]) if own else np.zeros((0, 0))
                yield [suggestion.text for suggestion, _ in own], Case(evidence)

    def doubts(self, sentences: Sequence[str], options: Options) -> Iterator[Doubt]:
        least, sure = self.head.design.doubt
        least = min(least, options.min_confidence) if options.min_confidence is not None else least
        found = self.base.find(sentences, replace(options, min_confidence=least))
        flat = ((source, _trimmed(f)) for source, own in enumerate(found) for f in own)
        for batch in batched(flat, lambda _: 1, _BATCH):
            open_ = [
                (source, f)
                for source, f in batch
                if f.confidence < 1
                and f.suggestions[0].score < sure
                and f.confidence >= self.head.design.doubt[0]
            ]
            slots = [
                Slot(
                    sentences[i][: f.start],
                    sentences[i][f.end :],
                    [f.text, *(s.text for s in f.suggestions)],
                )
                for i, f in open_
            ]
            scores = self._hub.scores(slots, self.head.design.reach)
            cases = {id(f): _case(f, own) for (_, f), own in zip(open_, scores, strict=True)}
            yield from (Doubt(source, f, cases.get(id(f))) for source, f in batch)

    def _decoded(
        self, sentences: Sequence[str], options: Options
    ) -> Iterator[tuple[int, Finding, float, str]]:
        for source, finding, case in self.doubts(sentences, options):
            if case is None:
                safe = finding.safe and finding.suggestions[0].score >= self.calibration.fix
                yield source, replace(finding, safe=safe), finding.confidence, "settled"
                continue
            with torch.no_grad():
                (marginals,) = self.head.finding([case]).marginals()
            total = max(sum(marginals), 1e-12)
            confidence = self.calibration.confidence(total, finding.rule)
            ranked = sorted(zip(finding.suggestions, marginals, strict=True), key=lambda p: -p[1])
            suggestions = [Suggestion(s.text, round(confidence * p / total, 4)) for s, p in ranked]
            yield source, self._revised(finding, confidence, suggestions), total, finding.rule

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


def _case(finding: Finding, scores: NDArray[np.float64]) -> Case:
    odds = log_odds(min(finding.confidence, 0.9999))
    shares = [math.log((s.score + 1e-4) / (finding.confidence + 1e-4)) for s in finding.suggestions]
    fast = [
        [(odds + share) / 4, odds / 4, not s.text, not finding.text, " " in s.text + finding.text]
        for s, share in zip(finding.suggestions, shares, strict=True)
    ]
    return Case(np.hstack([np.array(fast, np.float64), opinions(scores)]))
