"""A check on a frozen encoder: the fast one decodes first, and its doubts are decoded again."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, Protocol, Self, cast, runtime_checkable

from gecnn.cascade.head import HubConfig, HubHead, HubSpan, hub_span
from gecnn.cascade.hub import HubEncoder, HubGap
from gecnn.cascade.ranking import FastRanker, HubRanker, Mix
from gecnn.documents.edits import Edit
from gecnn.findings import Finding, Query, Suggestion
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, Correction, LeastOdds, StoredPart
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices, Edits
from gecnn.pipeline.models import load_check
from gecnn.pipeline.registry import Spec, languages
from gecnn.pipeline.storage import Checkpoint, open_task
from gecnn.scorers.batches import batched

_BATCH, _LEAST_SHARE, _N_GUESSES = 128, 0.01, 20
_WORTH_RANKING, _MOST_SUGGESTIONS = 0.25, 5
_FIRST_FAST = ("f41d1b30", "744c1a51", "daffef85", "90be2777", "a6b3c8d6")
"""The fingerprints of the fast checks under the heads that record none."""


@runtime_checkable
class Guesser(Protocol):
    """A fast model that takes the hub encoder's guesses as further suggestions."""

    def wants_guesses(self, finding: Finding) -> bool: ...

    def with_guesses(self, finding: Finding, guesses: Iterable[str], lang: str) -> Finding: ...


class FastFinding(NamedTuple):
    """It has a `span` unless the fast check is sure of it."""

    source: int
    finding: Finding
    span: HubSpan | None


class CascadeModel(CheckModel):
    head: HubHead
    format_version = 1
    margin = 200

    def __init__(self, spec: Spec, hub: HubEncoder, head: HubHead) -> None:
        checkpoint = open_task("fast", spec.name)
        self.spec, self.head, self.config, self._hub = spec, head, head.config, hub
        self.fast = load_check(checkpoint)
        # Its findings' `safe` then only says whether their kind may be fixed at all.
        self.fast.calibration = replace(self.fast.calibration, fix=0)
        self.needs_likely_fix = self.fast.model.needs_likely_fix
        self.stands_on = {"fast": checkpoint.fingerprint(), "revision": hub.revision}
        self.ranker = HubRanker(cast(FastRanker, self.fast.model), hub, Mix(**head.config.mix))

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        config, then = (
            HubConfig(**checkpoint.config["scorer"]),
            checkpoint.config.get("stands_on", {}),
        )
        hub = HubEncoder.open(config.encoder, then.get("revision"), config.int8)
        model = cls(spec, hub, HubHead(config, hub.width).restore(checkpoint))
        warn_of_other_parts(checkpoint, model.stands_on)
        return model

    def parts(self) -> Iterable[StoredPart]:
        return (self.head,)

    def entries(self) -> dict[str, Any]:
        return super().entries() | {"stands_on": self.stands_on}

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[CascadeProposal]:
        if doubted := [own for own in self.fast_findings(batch) if own.span]:
            yield CascadeProposal(self, batch, doubted)

    def settled(self, batch: Batch) -> Iterator[tuple[int, Finding]]:
        return ((own.source, own.finding) for own in self.fast_findings(batch) if not own.span)

    def merged(self, findings: list[Finding]) -> list[Finding]:
        """The fast check has settled their overlaps."""
        return sorted(findings, key=lambda finding: (finding.start, finding.end))

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        return [own[:top] for own in self.ranker.rank(queries)]

    def fast_findings(self, batch: Batch) -> list[FastFinding]:
        return batch.once(self, partial(list, self._ask(batch)))

    def _ask(self, batch: Batch) -> Iterator[FastFinding]:
        (least, sure), options, model = self.config.doubt, batch.options, self.fast.model
        lowest = least if options.min_confidence is None else min(least, options.min_confidence)
        found = self.fast.find(replace(batch, options=replace(options, min_confidence=lowest)))
        flat = ((source, _trimmed(f)) for source, own in enumerate(found) for f in own)
        for own in batched(flat, lambda _: 1, _BATCH):
            texts, findings = [batch.sentences[source] for source, _ in own], [f for _, f in own]
            asked = [
                i
                for i, finding in enumerate(findings)
                if least <= finding.confidence < 1 and finding.suggestions[0].score < sure
            ]
            if isinstance(model, Guesser):
                typos = [i for i in asked if model.wants_guesses(findings[i])]
                guesses = self._hub.guesses(
                    [self._gap(texts[i], findings[i]) for i in typos], _N_GUESSES
                )
                for i, words in zip(typos, guesses, strict=True):
                    findings[i] = model.with_guesses(findings[i], words, options.lang)
            gaps = [self._gap(texts[i], findings[i]) for i in asked]
            verdicts = zip(asked, self._hub.verdicts(gaps, self.config.reach), strict=True)
            spans = {i: hub_span(findings[i], *verdict) for i, verdict in verdicts}
            yield from (FastFinding(own[i][0], f, spans.get(i)) for i, f in enumerate(findings))

    def _gap(self, sentence: str, finding: Finding) -> HubGap:
        fillers = [finding.text, *(s.text for s in finding.suggestions)]
        sides = sentence[: finding.start], sentence[finding.end :]
        return HubGap(*sides, fillers, self.config.context).calmed()


class CascadeProposal:
    def __init__(self, model: CascadeModel, batch: Batch, doubted: list[FastFinding]) -> None:
        self._model, self._batch, self._doubted = model, batch, doubted
        slices = [(source, Edit(f.start, f.end, None)) for source, f, _ in doubted]
        edits = Edits.of_slices(slices, [len(own.finding.suggestions) for own in doubted])
        scores = model.head.span_scores([own.span for own in doubted if own.span])
        self.lattices = EditLattices.build(edits, scores, model.head.ops)
        self._fixes = [s.text for own in doubted for s in own.finding.suggestions]

    def kind(self, detection: Detection) -> str:
        return self._found(detection).finding.rule

    def describe(self, detection: Detection, confidence: float) -> Correction:
        (source, finding, _), spec = self._found(detection), self._model.spec
        shares = {self._fixes[e]: p for e, p in zip(detection.edits, detection.shares, strict=True)}
        first = finding.suggestions[0].text
        if spec.ranks and confidence > _WORTH_RANKING and (finding.text + first).isalpha():
            query = Query(self._batch.sentences[source], finding.start, finding.end)
            shares = self._model.ranker.widened(query, shares, self._batch.options.lang)
        ranked = sorted(shares.items(), key=lambda pair: -pair[1])[:_MOST_SUGGESTIONS]
        meant, language = ranked[0][0], languages()[spec.language]
        other = (language.fallback if meant else language.deletion).message
        message = (
            finding.message if meant == first else other.format(typed=finding.text, meant=meant)
        )
        # Where the two models differ, the writer decides.
        fixable = finding.safe and meant == first
        return Correction(
            source,
            finding.start,
            finding.end,
            finding.rule,
            ranked,
            fixable,
            message,
            finding.unknown,
        )

    def _found(self, detection: Detection) -> FastFinding:
        return self._doubted[self.lattices.edits.spans.item(detection.edits[0])]


def warn_of_other_parts(checkpoint: Checkpoint, now: dict[str, str]) -> None:
    """If a head no longer stands on what it was trained on."""
    then, others = checkpoint.config.get("stands_on", {}), []
    if now["fast"] not in ([then["fast"]] if then else _FIRST_FAST):
        others.append(f"fast {checkpoint.task} model")
    if then and then["revision"] != now["revision"]:
        others.append(f"revision of {checkpoint.config['scorer']['encoder']}")
    if others:
        print(
            f"gecnn: {checkpoint.path} was trained on another {' and another '.join(others)}, "
            "so its confidences may be off; train it again",
            file=sys.stderr,
        )


def _trimmed(finding: Finding) -> Finding:
    first, *rest = finding.suggestions
    likely = [s for s in rest if s.score >= _LEAST_SHARE * first.score > 0]
    return replace(finding, suggestions=[first, *likely])
