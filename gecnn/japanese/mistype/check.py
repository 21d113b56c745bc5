"""The mistype check: findings for sentences as written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import torch

from gecnn.findings import Finding, Suggestion
from gecnn.japanese.analysis import normalise, pieces_of
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.evidence import RESPELT, Case
from gecnn.japanese.mistype.model import MistypeModel
from gecnn.japanese.mistype.places import THOROUGH, USUAL
from gecnn.merging import likeliest
from gecnn.options import Options
from gecnn.scorers.calibration import Calibration
from gecnn.storage import Checkpoint

NAME = "mistype"
_MOST_SUGGESTIONS = 4
_CLOSE, _WIDER = 0.1, 2
_KEEN = 0.25
"""Who asks for a lower confidence than this gets the thorough search."""
_MESSAGES = {
    "missing": "「{meant}」が抜けていませんか。",
    "doubled": "「{typed}」が重複していませんか。",
    "extra": "「{typed}」は不要ではありませんか。",
    "conversion": "「{typed}」は「{meant}」の変換ミスではありませんか。",
}
_OTHER_MESSAGE = "「{typed}」は「{meant}」の入力ミスではありませんか。"


class _Passage(NamedTuple):
    """A piece of sentence number `source`, normalised."""

    source: int
    sentence: str
    offset: int
    text: str
    starts: Sequence[int]
    ends: Sequence[int]

    def breaks_near(self, start: int, end: int, reach: int) -> bool:
        """Whether a line breaks within `reach` of this slice of the sentence."""
        near = self.sentence[max(start - reach, 0) : end + reach]
        return "\n" in near or "\r" in near

    def span(self, start: int, end: int) -> tuple[int, int]:
        """From offsets in `text` to offsets in the sentence."""
        if start < end:
            return self.offset + self.starts[start], self.offset + self.ends[end - 1]
        at = self.offset + (self.ends[start - 1] if start else self.starts[0])
        return at, at


class MistypeCheck:
    def __init__(self, model: MistypeModel, calibration: Calibration) -> None:
        self.model, self.calibration = model, calibration

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> MistypeCheck:
        with checkpoint.reading():
            return cls(
                MistypeModel.load(checkpoint), Calibration(**checkpoint.config["calibration"])
            )

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        for source, finding, _, _ in self._doubts(sentences, options):
            if self.calibration.shows(finding.confidence, options.min_confidence):
                found[source].append(finding)
        return list(map(likeliest, found))

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        return self._doubts(sentences, Options())

    def _doubts(
        self, sentences: Sequence[str], options: Options
    ) -> Iterator[tuple[int, Finding, float, str]]:
        passages = [
            _Passage(source, sentence, offset, *normalise(piece))
            for source, sentence in enumerate(sentences)
            for offset, piece in pieces_of(sentence)
            if not piece.isascii()
        ]
        passages = [passage for passage in passages if passage.text]
        keen = options.min_confidence is not None and options.min_confidence < _KEEN
        effort = THOROUGH if keen else USUAL
        for cases in self.model.cases([p.text for p in passages], options.dictionary, effort):
            with torch.no_grad():
                scored = self.model.head(cases)
            arcs = scored.lattices.marginals(scored.scores, scored.transitions).tolist()
            for case, first in zip(cases, scored.firsts, strict=True):
                passage = passages[case.place.source]
                own = arcs[first : first + len(case.changes) + 1]
                if weighed := self._weigh(passage, case, own):
                    yield passage.source, *weighed

    def _weigh(
        self, passage: _Passage, case: Case, arcs: list[float]
    ) -> tuple[Finding, float, str] | None:
        """The finding, the probability of a slip, and the group in which that is calibrated."""
        place, window, total = case.place, case.place.window, max(sum(arcs), 1e-12)
        order = sorted(range(len(case.changes)), key=lambda i: -arcs[i])
        best, (first, last) = case.changes[order[0]], case.spans[order[0]]
        # A close second beside the first is worth a slightly wider finding, which can offer both.
        for i in order[1:2]:
            wide = min(first, case.spans[i][0]), max(last, case.spans[i][1])
            if arcs[i] > _CLOSE * arcs[order[0]] and wide[1] - wide[0] <= last - first + _WIDER:
                first, last = wide
        slip = best.kind(window)
        kind = "katakana" if case.evidence[order[0], RESPELT] else slip
        kind = "habit" if place.habit and best == place.habit[1] else kind
        confidence = self.calibration.confidence(total, kind)
        fixes = ((_fix_for(window, first, last, case.changes[i]), arcs[i]) for i in order)
        suggestions = [
            Suggestion(fix, round(confidence * marginal / total, 4))
            for fix, marginal in fixes
            if fix is not None and marginal >= arcs[order[0]] / 100
        ][:_MOST_SUGGESTIONS]
        start, end = passage.span(place.offset + first, place.offset + last)
        typed, meant, text = window[first:last], suggestions[0].text, passage.sentence[start:end]
        # A heading's words often open the line below it.
        if slip == "doubled-word" and passage.breaks_near(start, end, len(text) + 1):
            return None
        rule = slip.partition("-")[0].replace("kanji", "conversion")
        whole = rule == "conversion" or not (typed and meant)
        finding = Finding(
            start=start,
            end=end,
            text=text,
            check=NAME,
            rule=rule,
            message=_MESSAGES.get(rule if whole else "", _OTHER_MESSAGE).format(
                typed=typed, meant=meant
            ),
            confidence=round(confidence, 4),
            # A fix would lose a half-width form, and a line break may end a heading.
            safe=suggestions[0].score >= self.calibration.fix
            and text == typed
            and not passage.breaks_near(start, end, 3),
            suggestions=suggestions,
        )
        return finding, total, kind


def _fix_for(window: str, first: int, last: int, change: Change) -> str | None:
    """What `window[first:last]` becomes by the change, if nothing else does."""
    mended, head, tail = change.applied(window), window[:first], window[last:]
    inside = len(mended) >= len(head + tail) and mended.startswith(head) and mended.endswith(tail)
    return mended[first : len(mended) - len(tail)] if inside else None
