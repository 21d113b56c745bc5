"""The one driver: it turns what a check's model proposes into calibrated findings."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple, Protocol, Self

from gecnn.findings import Finding, Query, Suggestion
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.calibration import Calibration
from gecnn.pipeline.detections import Detection, detections
from gecnn.pipeline.lattices import EditLattices
from gecnn.pipeline.merging import likeliest
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import FORMAT_VERSION, Checkpoint
from gecnn.scorers.networks import Network

LeastOdds = Callable[[str], float]
"""For a kind of edit, the log-odds below which it is not shown. A model may skip such edits."""


class Correction(NamedTuple):
    """A detection in the writer's terms: `start:end` of sentence number `source`."""

    source: int
    start: int
    end: int
    rule: str
    suggestions: Sequence[tuple[str, float]]
    """Each with its share of the confidence, best first."""
    fixable: bool = True
    """False where the fix must not be applied unasked, whatever its rule and score."""
    message: str = ""
    """In place of its rule's."""
    unknown: bool = False
    """See `Finding.unknown`."""


class Proposal(Protocol):
    """The scored candidates of some of a batch's sentences."""

    @property
    def lattices(self) -> EditLattices: ...

    def kind(self, detection: Detection) -> str:
        """The group in which it is calibrated."""

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        """None if it is not to be reported."""


class StoredPart(Protocol):
    def save(self, folder: Path) -> None: ...


class CheckModel(ABC):
    """What a check supplies: a proposer of edits, and the head that scores them."""

    spec: Spec
    config: Any
    """A dataclass of the keys of `scorer`."""
    head: Network
    format_version = FORMAT_VERSION
    """Of its checkpoints. Where older releases can read them, it is theirs."""
    pooled = False
    """See `detections`."""
    needs_likely_fix = False
    """Whether the default threshold holds for the first suggestion, and not just for the span.
    Among words that are all correct somewhere, a wrong suggestion teaches wrongly."""
    margin = 0
    """The characters around a query's word whose sentences `suggest` wants to read."""

    @classmethod
    @abstractmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self: ...

    @abstractmethod
    def parts(self) -> Iterable[StoredPart]:
        """All that it stores."""

    def entries(self) -> dict[str, Any]:
        """Its entries of `config.json`."""
        return {"format_version": self.format_version, "scorer": asdict(self.config)}

    def trained(self) -> Self:
        """Once its head is trained: a model in which nothing still rests on the earlier weights."""
        return self

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterable[Proposal]:
        return ()

    def settled(self, batch: Batch) -> Iterable[tuple[int, Finding]]:
        """Findings that need no lattice, each after the number of its sentence."""
        return ()

    def merged(self, findings: list[Finding]) -> list[Finding]:
        """A sentence's findings in order, without overlaps."""
        return likeliest(findings)

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        """If its spec `ranks`: better words, best first, without the written one."""
        raise NotImplementedError(f"{self.spec.name} ranks no words")

    def finding(self, sentence: str, correction: Correction, confidence: float) -> Finding:
        """It is `safe` if it may be fixed at all."""
        _, start, end, rule, shares, fixable, message, unknown = correction
        text = sentence[start:end]
        typed, meant = (" ".join(words.split()) for words in (text, shares[0][0]))
        return Finding(
            start=start,
            end=end,
            text=text,
            check=self.spec.name,
            rule=rule,
            message=message or self.spec.rules[rule].message.format(typed=typed, meant=meant),
            confidence=round(confidence, 4),
            safe=fixable,
            unknown=unknown,
            suggestions=[Suggestion(fix, round(confidence * share, 4)) for fix, share in shares],
        )


class Judgement(NamedTuple):
    source: int
    finding: Finding
    detection: Detection
    kind: str


@dataclass
class Check:
    model: CheckModel
    calibration: Calibration

    def find(self, batch: Batch) -> list[list[Finding]]:
        """Each sentence's findings in order, with offsets within it."""
        found: list[list[Finding]] = [[] for _ in batch.sentences]
        ignored = batch.options.ignored(self.model.spec.name)
        judged = ((source, finding) for source, finding, *_ in self.judgements(batch))
        for source, finding in chain(judged, self.settled(batch)):
            # Before any merging or mending, in which it could displace another finding.
            if finding.rule not in ignored:
                found[source].append(finding)
        return [own if len(own) < 2 else self.model.merged(own) for own in found]

    def judgements(self, batch: Batch) -> Iterator[Judgement]:
        """The findings of its lattices. Calibration is fitted to these."""
        least_odds = partial(self.calibration.least_odds, least=batch.options.min_confidence)
        for proposal in self.model.propose(batch, least_odds):
            yield from self.judge(proposal, batch)

    def judge(self, proposal: Proposal, batch: Batch) -> Iterator[Judgement]:
        lattices, least = proposal.lattices, batch.options.min_confidence
        for detection in detections(lattices.edits, lattices.marginals(), pooled=self.model.pooled):
            kind = proposal.kind(detection)
            confidence = self.calibration.confidence(detection.marginal, kind)
            if not self.calibration.shows(round(confidence, 4), least):
                continue
            if correction := proposal.describe(detection, confidence):
                sentence = batch.sentences[correction.source]
                if shown := self._shown(
                    self.model.finding(sentence, correction, confidence), batch
                ):
                    yield Judgement(correction.source, shown, detection, kind)

    def settled(self, batch: Batch) -> Iterator[tuple[int, Finding]]:
        found = ((source, self._shown(f, batch)) for source, f in self.model.settled(batch))
        return ((source, finding) for source, finding in found if finding)

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        for part in self.model.parts():
            part.save(folder)
        return self.model.entries() | {"calibration": asdict(self.calibration)}

    def _shown(self, finding: Finding, batch: Batch) -> Finding | None:
        """The finding if it passes the threshold; safe only if its rule and its score allow."""
        least, score = batch.options.min_confidence, finding.suggestions[0].score
        rule = self.model.spec.rules.get(finding.rule)
        if least is None and rule and score < rule.least_score:
            return None
        by_fix = least is None and self.model.needs_likely_fix
        if not self.calibration.shows(score if by_fix else finding.confidence, least):
            return None
        if not finding.safe:
            return finding
        when = self.model.spec.rules[finding.rule].safe
        allowed = when == "when sure" or (when == "if asked" and batch.options.unsafe_fixes)
        return (
            finding if allowed and score >= self.calibration.fix else replace(finding, safe=False)
        )
