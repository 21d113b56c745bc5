"""The particle check's corrections in the writer's terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from gecnn.japanese.analysis import Analysis, normalise
from gecnn.japanese.particle.scanned import WordScan
from gecnn.japanese.particle.slots import Slot, slot_span
from gecnn.japanese.particle.table import PARTICLES, rule_and_kind
from gecnn.japanese.registers import in_register, is_casual, may_drop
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
    scan: WordScan | None = None


class ParticleProposal:
    def __init__(
        self, scored: ScoredParticles, pieces: Sequence[AnalysedPiece], habits: Floats
    ) -> None:
        self.lattices, self._meant, self._habits = scored.lattices, scored.meant, habits
        self._slots = [(piece, slot) for piece in pieces for slot in piece.slots]

    def kind(self, detection: Detection) -> str:
        (piece, slot), kind = self._slot(detection), self._change(detection)
        if kind == "habit":
            return kind
        return in_register(kind, casual=_is_casual(piece, slot), text=normalise(piece.text)[0])

    def _change(self, detection: Detection) -> str:
        typed, meant = self._slot(detection)[1].typed, self._meant[detection.edits[0]]
        if self._habits[typed, meant] > _HABITUAL:
            return "habit"
        return rule_and_kind(PARTICLES[typed], PARTICLES[meant])[1]

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        (piece, slot), meant = self._slot(detection), self._meant[detection.edits].tolist()
        if not slot.typed and may_drop(
            PARTICLES[meant[0]], normalise(piece.text)[0], piece.analysis
        ):
            return None
        start, end = slot_span(piece.analysis, slot)
        shares = [(PARTICLES[m], share) for m, share in zip(meant, detection.shares, strict=True)]
        # Topics depend on earlier sentences, and a wrapped particle holds a line break.
        fixable = self._change(detection) != "wa-ga" and piece.text[start:end].isprintable()
        return Correction(
            piece.source,
            piece.offset + start,
            piece.offset + end,
            rule_and_kind(PARTICLES[slot.typed], PARTICLES[meant[0]])[0],
            shares[:_MOST_SUGGESTIONS],
            fixable and not _is_casual(piece, slot),
        )

    def _slot(self, detection: Detection) -> tuple[AnalysedPiece, Slot]:
        return self._slots[self.lattices.edits.spans.item(detection.edits[0])]


def _is_casual(piece: AnalysedPiece, slot: Slot) -> bool:
    """Apart from the slot itself: a わ for は is taken for the end of a remark."""
    words, spans = piece.analysis
    others = Analysis(
        words[: slot.first] + words[slot.last :], spans[: slot.first] + spans[slot.last :]
    )
    return is_casual(normalise(piece.text)[0], others)
