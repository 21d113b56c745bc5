"""The proposer and the head."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from gecnn.documents.edits import Edit
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, Correction, LeastOdds, StoredPart
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices, Edits
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.arrays import Columns, Floats
from gecnn.scorers.networks import Network, linear
from gecnn.scorers.ops import Array

from .spec import AMPERSAND

FEATURES = Columns("capital_before capital_after")


class Sign(NamedTuple):
    source: int
    edit: Edit
    features: Floats
    """A row for each candidate. Here there is only one."""


def signs(sentences: Sequence[str]) -> Iterator[Sign]:
    for source, sentence in enumerate(sentences):
        for found in re.finditer(r"(\w+) (&)(?= (\w))", sentence):
            before, after = found[1].istitle(), found[3].isupper()
            features = FEATURES.table(1, capital_before=before, capital_after=after)
            yield Sign(source, Edit(*found.span(2), "and"), features)


@dataclass(frozen=True)
class AmpersandConfig:
    kind: str = "neural"


class AmpersandHead(Network):
    def __init__(self) -> None:
        super().__init__(linear("score", len(FEATURES), 1))

    def scores(self, found: Sequence[Sign]) -> Array:
        rows = self.ops.asarray(np.vstack([sign.features for sign in found]))
        return self.ops.linear("score", rows)[:, 0]


class AmpersandProposal(NamedTuple):
    lattices: EditLattices
    found: list[Sign]

    def kind(self, detection: Detection) -> str:
        return "spell-out"

    def describe(self, detection: Detection, confidence: float) -> Correction:
        source, edit, _ = self.found[detection.edits[0]]
        return Correction(source, edit.start, edit.end, "spell-out", [(edit.text, 1.0)])


class AmpersandModel(CheckModel):
    spec, config = AMPERSAND, AmpersandConfig()
    head: AmpersandHead

    def __init__(self, head: AmpersandHead) -> None:
        self.head = head

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        return cls(AmpersandHead().restore(checkpoint))

    def parts(self) -> Iterable[StoredPart]:
        return (self.head,)

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[AmpersandProposal]:
        if found := list(signs(batch.sentences)):
            edits = Edits.of_slices([(sign.source, sign.edit) for sign in found], [1] * len(found))
            lattices = EditLattices.build(edits, self.head.scores(found), self.head.ops)
            yield AmpersandProposal(lattices, found)
