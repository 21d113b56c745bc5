"""A check of the accurate model: the edits of the tuned encoder beside those of the fast check."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, Self, cast

from gecnn.cascade.hub import HubEncoder
from gecnn.cascade.model import CascadeModel, warn_of_other_parts
from gecnn.cascade.ranking import FastRanker, HubRanker, Mix
from gecnn.cascade.tuned.habits import KIND as HABIT
from gecnn.cascade.tuned.habits import TunedHabits
from gecnn.cascade.tuned.head import TunedConfig, TunedHead, TunedSpan, tuned_span
from gecnn.cascade.tuned.masking import with_masked
from gecnn.cascade.tuned.proposers import Candidate, ReadWindow, TagProposer, proposer_for
from gecnn.cascade.tuned.reading import TunedEncoder
from gecnn.cascade.tuned.schemes import Window
from gecnn.documents.edits import Edit, least_edit
from gecnn.english.tokens import cased_like
from gecnn.findings import Finding, Query, Suggestion
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, Correction, LeastOdds, StoredPart
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices, Edits
from gecnn.pipeline.models import load_check
from gecnn.pipeline.registry import Spec, languages
from gecnn.pipeline.storage import Checkpoint, open_task

_MOST_SUGGESTIONS, _LEAST_SHARE = 5, 0.01


class TunedModel(CheckModel):
    head: TunedHead
    margin = CascadeModel.margin

    def __init__(
        self,
        spec: Spec,
        proposer: TagProposer,
        encoder: TunedEncoder,
        head: TunedHead,
        habits: TunedHabits,
    ) -> None:
        checkpoint = open_task("fast", spec.name)
        # The rules' own thresholds make up for what the fast check cannot tell.
        rules = {name: rule._replace(least_score=0) for name, rule in spec.rules.items()}
        self.spec, self.head, self.config = replace(spec, rules=rules), head, head.config
        self.proposer, self.encoder, self.habits = proposer, encoder, habits
        self.fast = load_check(checkpoint)
        # Its findings' `safe` then only says whether their kind may be fixed at all.
        self.fast.calibration = replace(self.fast.calibration, fix=0)
        self.needs_likely_fix = self.fast.model.needs_likely_fix or proposer.needs_likely_fix
        self.stands_on = {"fast": checkpoint.fingerprint(), "revision": encoder.revision}

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        config, habits = TunedConfig(**checkpoint.config["scorer"]), TunedHabits.load(checkpoint)
        head = TunedHead(config, len(spec.rules), len(habits.listed)).restore(checkpoint)
        proposer = proposer_for(spec.name)
        encoder = TunedEncoder.open(checkpoint, proposer.scheme, config.int8)
        model = cls(spec, proposer, encoder, head, habits)
        warn_of_other_parts(checkpoint, model.stands_on)
        return model

    def parts(self) -> Iterable[StoredPart]:
        return self.encoder, self.head, self.habits

    def entries(self) -> dict[str, Any]:
        return super().entries() | self.encoder.entries() | {"stands_on": self.stands_on}

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[TunedProposal]:
        if spans := [span for _, span in self.spans(batch)]:
            yield TunedProposal(self, batch, spans)

    def settled(self, batch: Batch) -> Iterable[tuple[int, Finding]]:
        return self.fast.settled(batch)

    def merged(self, findings: list[Finding]) -> list[Finding]:
        return self.fast.model.merged(sorted(findings, key=lambda finding: -finding.confidence))

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        return [own[:top] for own in self.ranker.rank(queries)]

    @cached_property
    def ranker(self) -> HubRanker:
        fast, mix = cast(FastRanker, self.fast.model), Mix(**self.config.mix)
        return HubRanker(fast, self._pretrained, mix, self._fits)

    def _fits(self, query: Query, words: Sequence[str]) -> list[float]:
        for window in self.proposer.windows(Batch([query.sentence])):
            for at, (start, end) in enumerate(window.places):
                if start <= query.start < end:
                    typed = window.units.text[slice(*window.units.spans[at])]
                    cased = [cased_like(word.lower(), typed) for word in words]
                    return self.encoder.fits(window.units, at, cased)
        return [0] * len(words)

    @cached_property
    def _pretrained(self) -> HubEncoder:
        """The encoder without its adapters, which not every check needs."""
        return HubEncoder.open(self.config.encoder, self.encoder.revision, self.config.int8)

    def spans(self, batch: Batch) -> list[tuple[Window, TunedSpan]]:
        found = list(self._tuned_spans(batch))
        if self.config.masked is None or not found:
            return found
        windows, spans = zip(*found, strict=True)
        masked = with_masked(spans, batch.sentences, self._pretrained, self.config)
        return list(zip(windows, masked, strict=True))

    def _tuned_spans(self, batch: Batch) -> Iterator[tuple[Window, TunedSpan]]:
        windows = self.proposer.windows(batch)
        read = list(map(ReadWindow, windows, self.encoder.read([own.units for own in windows])))
        found = self._candidates(batch, read)
        describe = partial(tuned_span, rules=list(self.spec.rules), answered=self.proposer.tags)
        for window, reading in read:
            sentence, (source, start, end, *_) = batch.sentences[window.source], window
            inside = [c for c in found[source] if start <= c.edit.start and c.edit.end <= end]
            for group in _groups(inside, sentence, self.proposer.reach):
                versions = (sentence[start : c.edit.start] + c.edit.text for c in group)
                slots = [
                    self.proposer.slots(window, version + sentence[c.edit.end : end])
                    for version, c in zip(versions, group, strict=True)
                ]
                yield window, describe(group, slots, reading, self.encoder)

    def _candidates(self, batch: Batch, read: Sequence[ReadWindow]) -> list[list[Candidate]]:
        """For each sentence, one for each result. The fast check words those that it has."""
        found: list[dict[Edit, Candidate]] = [{} for _ in batch.sentences]
        findings: list[list[Finding]] = [[] for _ in batch.sentences]
        for own in self._from_fast(batch):
            found[own.source].setdefault(_result(own.edit, batch.sentences[own.source]), own)
            findings[own.source] += filter(None, [own.finding])
        habitual = (
            Candidate(window.source, edit, self.proposer.habit_rule, habit=number)
            for window, _ in read
            for edit, number in self.habits.matches(window, batch.sentences[window.source])
            if self.habits.listed[number][0] not in batch.options.dictionary.accepted
        )
        for own in (*self.proposer.candidates(batch, read, self.encoder), *habitual):
            sentence, place = batch.sentences[own.source], own.edit[:2]
            if known := found[own.source].get(key := _result(own.edit, sentence)):
                # A finding's rule and message are those of its first suggestion.
                worded = own if not known.message and own.message else known
                found[own.source][key] = known._replace(
                    edit=known.edit._replace(kind=worded.edit.kind),
                    rule=worded.rule,
                    message=worded.message,
                    excludes=[*known.excludes, *own.excludes],
                    habit=own.habit,
                )
                continue
            same = (f for f in findings[own.source] if (f.start, f.end) == place)
            placed = own._replace(finding=next(same, None))
            if own.habit >= 0 or self.proposer.allows(placed, sentence):
                found[own.source][key] = placed
        return [list(own.values()) for own in found]

    def _from_fast(self, batch: Batch) -> Iterator[Candidate]:
        keen = replace(batch, options=replace(batch.options, min_confidence=self.config.doubt[0]))
        for source, finding, _, kind in self.fast.judgements(keen):
            first = finding.suggestions[0]
            for fix in finding.suggestions:
                if fix is first or fix.score >= _LEAST_SHARE * first.score > 0:
                    yield Candidate(
                        source,
                        Edit(finding.start, finding.end, fix.text, kind),
                        finding.rule,
                        finding.message * (fix is first),
                        # Where the two models differ, the writer decides.
                        finding.safe and fix is first,
                        finding=finding,
                        score=fix.score,
                    )


class TunedProposal:
    def __init__(self, model: TunedModel, batch: Batch, spans: list[TunedSpan]) -> None:
        self._model, self._batch, self._spans = model, batch, spans
        edits = Edits.apart([len(span.features) for span in spans])
        self.lattices = EditLattices.build(edits, model.head.span_scores(spans), model.head.ops)
        self._rows = [own for span in spans for own in (*span.candidates, None)]
        self._excluded: set[tuple[int, Edit]] = set()

    def kind(self, detection: Detection) -> str:
        best = self._ranked(detection)[0][0]
        return HABIT if best.habit >= 0 else best.edit.kind

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        ranked = self._ranked(detection)
        (best, most), spec = ranked[0], self._model.spec
        sentence, (start, end, *_) = self._batch.sentences[best.source], best.edit
        if (best.source, _result(best.edit, sentence)) in self._excluded:
            return None
        self._excluded.update((best.source, _result(edit, sentence)) for edit in best.excludes)
        suggestions = [
            (sentence[start : own.edit.start] + own.edit.text + sentence[own.edit.end : end], share)
            for own, share in ranked
            if start <= own.edit.start and own.edit.end <= end and share >= _LEAST_SHARE * most
        ]
        message, language = best.message, languages()[spec.language]
        if not message and (best.finding or best.habit >= 0):
            plain = (language.fallback if best.edit.fix else language.deletion).message
            message = plain.format(typed=sentence[start:end].strip(), meant=best.edit.text.strip())
        unknown = best.habit < 0 and bool(best.finding and best.finding.unknown)
        shown = suggestions[:_MOST_SUGGESTIONS]
        return Correction(best.source, start, end, best.rule, shown, best.fixable, message, unknown)

    def _ranked(self, detection: Detection) -> list[tuple[Candidate, float]]:
        """Without the fix that no candidate is, which keeps its share of the confidence."""
        rows = zip(map(self._rows.__getitem__, detection.edits), detection.shares, strict=True)
        span = self._spans[self.lattices.edits.spans.item(detection.edits[0])]
        return [(own, share) for own, share in rows if own] or [(span.candidates[0], 0.0)]


def _result(edit: Edit, sentence: str) -> Edit:
    """The same for edits that give the same text."""
    return least_edit(sentence, edit.applied(sentence))


def _groups(candidates: list[Candidate], sentence: str, reach: int) -> Iterator[list[Candidate]]:
    """Each candidate joins the first one that it meets. Spaces at its ends do not count."""
    groups: list[tuple[int, int, list[Candidate]]] = []
    for own in candidates:
        typed = sentence[own.edit.start : own.edit.end]
        start = own.edit.end - len(typed.lstrip())
        end = start + len(typed.strip())
        for left, right, group in groups:
            both_gaps = start == end and left == right and abs(start - left) <= 1
            if both_gaps or (start < right + reach and left < end + reach):
                group.append(own)
                break
        else:
            groups.append((start, end, [own]))
    return (group for _, _, group in groups)
