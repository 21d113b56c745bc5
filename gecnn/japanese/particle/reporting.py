"""The particle check's corrections in the writer's terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gecnn.japanese.analysis import Analysis
from gecnn.japanese.particle.slots import Slot, slot_span
from gecnn.japanese.particle.table import KANA_SPELLINGS, PARTICLES
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.scorers.arrays import Floats

if TYPE_CHECKING:
    from gecnn.japanese.particle.model import ScoredParticles

_MOST_SUGGESTIONS = 3
_HABITUAL = 0.1
"""The weight from which a pair of particles counts as a habit of the user's."""


class AnalysedPiece(NamedTuple):
    """It stands at `offset` in sentence number `source`."""

    source: int
    offset: int
    text: str
    analysis: Analysis
    slots: list[Slot]


class ParticleProposal:
    def __init__(
        self, scored: ScoredParticles, pieces: Sequence[AnalysedPiece], habits: Floats
    ) -> None:
        self.lattices, self._meant, self._habits = scored.lattices, scored.meant, habits
        self._slots = [(piece, slot) for piece in pieces for slot in piece.slots]

    def kind(self, detection: Detection) -> str:
        typed, meant = self._slot(detection)[1].typed, self._meant[detection.edits[0]]
        pair, rule = {PARTICLES[typed], PARTICLES[meant]}, _rule(typed, meant)
        if self._habits[typed, meant] > _HABITUAL:
            return "habit"
        if pair == {"は", "が"}:
            return "wa-ga"
        return "topic" if rule == "wrong" and pair & {"は", "も"} else rule

    def describe(self, detection: Detection, confidence: float) -> Correction:
        (piece, slot), meant = self._slot(detection), self._meant[detection.edits].tolist()
        start, end = slot_span(piece.analysis, slot)
        shares = [(PARTICLES[m], share) for m, share in zip(meant, detection.shares, strict=True)]
        return Correction(
            piece.source,
            piece.offset + start,
            piece.offset + end,
            _rule(slot.typed, meant[0]),
            shares[:_MOST_SUGGESTIONS],
            # Topics depend on earlier sentences, and a wrapped particle holds a line break.
            self.kind(detection) != "wa-ga" and piece.text[start:end].isprintable(),
        )

    def _slot(self, detection: Detection) -> tuple[AnalysedPiece, Slot]:
        return self._slots[self.lattices.edits.spans.item(detection.edits[0])]


def _rule(typed: int, meant: int) -> str:
    if PARTICLES[typed] in KANA_SPELLINGS:
        return "kana"
    return "missing" if not typed else "wrong" if meant else "extra"
