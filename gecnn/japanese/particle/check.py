"""The particle check: findings for sentences as written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import torch

from gecnn.findings import Finding, Suggestion
from gecnn.japanese.analysis import Analysis, analyse, pieces_of
from gecnn.japanese.particle.model import ParticleModel
from gecnn.japanese.particle.slots import Slot, find_slots
from gecnn.japanese.particle.table import KANA_SLIPS, PARTICLES
from gecnn.options import Options
from gecnn.scorers.calibration import Calibration
from gecnn.storage import Checkpoint

NAME = "particle"
_BATCH_WORDS = 5000
_NEGLIGIBLE = 1e-4
_MOST_SUGGESTIONS = 3
_MESSAGES = {
    "missing": "「{meant}」が抜けていませんか。",
    "extra": "「{typed}」は不要ではありませんか。",
}


class _Passage(NamedTuple):
    source: int
    offset: int
    text: str
    analysis: Analysis
    slots: list[Slot]


class _Doubt(NamedTuple):
    passage: _Passage
    slot: Slot
    marginals: list[tuple[float, int]]
    """Each rival class's marginal, best first."""


def slot_span(analysis: Analysis, slot: Slot) -> tuple[int, int]:
    start = analysis.spans[slot.first][0]
    return start, analysis.spans[slot.first][1] if slot.typed else start


class ParticleCheck:
    def __init__(self, model: ParticleModel, calibration: Calibration) -> None:
        self.model, self.calibration = model, calibration
        self._habitual: list[list[bool]] = (model.head.habits > 0.1).tolist()

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ParticleCheck:
        with checkpoint.reading():
            return cls(
                ParticleModel.load(checkpoint), Calibration(**checkpoint.config["calibration"])
            )

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        least = self.calibration.show if options.min_confidence is None else options.min_confidence
        for doubt in self._doubts(sentences, options):
            if round(self.calibration.confidence(*self._weigh(doubt)), 4) < least:
                continue
            finding, own = self._finding(doubt), found[doubt.passage.source]
            if not self._shown(finding, options.min_confidence):
                continue
            # Changes that touch are rival ways to mend one place.
            if own and own[-1].end >= finding.start:
                own[-1] = max(own[-1], finding, key=lambda f: f.confidence)
            else:
                own.append(finding)
        return found

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        for doubt in self._doubts(sentences, Options()):
            yield doubt.passage.source, self._finding(doubt), *self._weigh(doubt)

    def _shown(self, finding: Finding, least: float | None) -> bool:
        """By default the first suggestion must be likely too: a wrong particle teaches wrongly."""
        if least is None:
            return finding.suggestions[0].score >= self.calibration.show
        return finding.confidence >= least

    def _doubts(self, sentences: Sequence[str], options: Options) -> Iterator[_Doubt]:
        batch: list[_Passage] = []
        size = 0
        for source, sentence in enumerate(sentences):
            for offset, text in pieces_of(sentence):
                analysis = analyse(text)
                slots = find_slots(
                    text, analysis, self.model.table.typed, options.dictionary.accepted
                )
                batch.append(_Passage(source, offset, text, analysis, slots))
                size += len(analysis.words) + 1
                if size >= _BATCH_WORDS:
                    yield from self._decode(batch)
                    batch, size = [], 0
        yield from self._decode(batch) if batch else ()

    @torch.no_grad()
    def _decode(self, batch: list[_Passage]) -> list[_Doubt]:
        scored = self.model.score([(passage.analysis.words, passage.slots) for passage in batch])
        arcs = scored.lattices.marginals(scored.scores, scored.transitions)
        marginals = scored.words.change_marginals(arcs, scored.origins).tolist()
        rivals: dict[int, list[tuple[float, int]]] = {}
        for slot, meant, marginal in zip(
            scored.slots.tolist(), scored.meant.tolist(), marginals, strict=True
        ):
            if marginal > _NEGLIGIBLE:
                rivals.setdefault(slot, []).append((marginal, meant))
        places = [(passage, slot) for passage in batch for slot in passage.slots]
        return [_Doubt(*places[slot], sorted(own, reverse=True)) for slot, own in rivals.items()]

    def _weigh(self, doubt: _Doubt) -> tuple[float, str]:
        """The probability of a change, and the group in which that is calibrated."""
        typed, meant = doubt.slot.typed, doubt.marginals[0][1]
        pair = {PARTICLES[typed], PARTICLES[meant]}
        if self._habitual[typed][meant]:
            kind = "habit"
        elif pair == {"は", "が"}:
            kind = "wa-ga"
        else:
            kind = _rule(PARTICLES[typed], PARTICLES[meant])
            kind = "topic" if kind == "wrong" and pair & {"は", "も"} else kind
        return sum(marginal for marginal, _ in doubt.marginals), kind

    def _finding(self, doubt: _Doubt) -> Finding:
        total, kind = self._weigh(doubt)
        confidence = self.calibration.confidence(total, kind)
        suggestions = [
            Suggestion(PARTICLES[meant], round(confidence * marginal / total, 4))
            for marginal, meant in doubt.marginals[:_MOST_SUGGESTIONS]
        ]
        start, end = slot_span(doubt.passage.analysis, doubt.slot)
        typed, meant = PARTICLES[doubt.slot.typed], suggestions[0].text
        rule, text = _rule(typed, meant), doubt.passage.text[start:end]
        message = _MESSAGES.get(rule, "「{typed}」ではなく「{meant}」ではありませんか。")
        return Finding(
            start=doubt.passage.offset + start,
            end=doubt.passage.offset + end,
            text=text,
            check=NAME,
            rule=rule,
            message=message.format(typed=typed, meant=meant),
            confidence=round(confidence, 4),
            # Topics depend on earlier sentences, and a wrapped particle holds a line break.
            safe=suggestions[0].score >= self.calibration.fix
            and kind != "wa-ga"
            and text.isprintable(),
            suggestions=suggestions,
        )


def _rule(typed: str, meant: str) -> str:
    if typed in KANA_SLIPS:
        return "kana"
    return "missing" if not typed else "wrong" if meant else "extra"
