"""The mistype check's corrections in the writer's terms."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gecnn.documents.edits import Edit
from gecnn.japanese.mistype.edits import kind_of, rule_of
from gecnn.japanese.mistype.features import MISTYPE_FEATURES, MistypeSpan
from gecnn.japanese.mistype.head import MistypeHead
from gecnn.japanese.mistype.kana import PARTICLES
from gecnn.japanese.mistype.senses import contrast
from gecnn.japanese.mistype.spec import MISTYPE
from gecnn.japanese.registers import in_register
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices, Edits

_MOST_SUGGESTIONS = 4
_CLOSE, _WIDER = 0.1, 2
_MAY_BE_MEANT = MISTYPE_FEATURES.named("casual stress")


class NormalPiece(NamedTuple):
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


class MistypeProposal:
    """Spans that may mend the same characters share a lattice, as accounts of one mistype."""

    def __init__(
        self, pieces: Sequence[NormalPiece], spans: list[MistypeSpan], head: MistypeHead
    ) -> None:
        self._pieces, self._spans, self._head = pieces, spans, head
        slices = [
            (
                window.source,
                Edit(
                    window.offset + min(e.start for e in edits),
                    window.offset + max(e.end for e in edits),
                    None,
                ),
            )
            for window, edits, *_ in spans
        ]
        edits = Edits.of_slices(slices, [len(span.features) for span in spans])
        self.lattices = EditLattices.build(edits, head.span_scores(spans), head.ops)

    def kind(self, detection: Detection) -> str:
        (window, edits, _, features), ((lead, _), *_) = self._ranked(detection)
        if window.habit and edits[lead] == window.habit[1]:
            return "habit"
        respelt = features[lead, MISTYPE_FEATURES["respelt"]]
        (start, end, *_), kind = edits[lead], kind_of(edits[lead], window.text)
        particle = window.text[start:end] in PARTICLES
        if kind == "doubled-kana" and particle and self._head.format_version > 1:
            kind = "doubled-particle"
        casual = bool(features[lead, MISTYPE_FEATURES["casual"]])
        return in_register("katakana" if respelt else kind, casual=casual, text=window.sentence)

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        (window, edits, extents, features), ranked = self._ranked(detection)
        piece, (lead, most) = self._pieces[window.source], ranked[0]
        first, last = extents[lead]
        # A close second beside the first is worth a slightly wider finding, which can offer both.
        for i, share in ranked[1:2]:
            wide = min(first, extents[i][0]), max(last, extents[i][1])
            if share > _CLOSE * most and wide[1] - wide[0] <= last - first + _WIDER:
                first, last = wide
        fixes = ((_fix_for(window.text, first, last, edits[i]), share) for i, share in ranked)
        shares = [(fix, share) for fix, share in fixes if fix is not None and share >= most / 100]
        start, end = piece.span(window.offset + first, window.offset + last)
        typed, meant, kind = (
            window.text[first:last],
            shares[0][0],
            kind_of(edits[lead], window.text),
        )
        # A heading's words often open the line below it.
        if kind == "doubled-word" and piece.breaks_near(start, end, end - start + 1):
            return None
        rule = rule_of(kind)
        whole = rule == "conversion" or not (typed and meant)
        message = MISTYPE.rules[rule if whole else "other"].message.format(typed=typed, meant=meant)
        if rule == "conversion":
            message += contrast(window.text, edits[lead].applied(window.text), edits[lead].start)
        # A fix would lose a half-width form, and a line break may end a heading.
        fixable = piece.sentence[start:end] == typed and not piece.breaks_near(start, end, 3)
        fixable &= not features[lead, _MAY_BE_MEANT].any()
        return Correction(
            piece.source, start, end, rule, shares[:_MOST_SUGGESTIONS], fixable, message
        )

    def _ranked(self, detection: Detection) -> tuple[MistypeSpan, list[tuple[int, float]]]:
        """Its span, and the numbers there of the known fixes with their shares, best first."""
        numbers = self.lattices.edits.spans
        number = numbers.item(detection.edits[0])
        span, first = self._spans[number], int(numbers.searchsorted(number))
        shares = zip(detection.edits, detection.shares, strict=True)
        known = [(edit - first, share) for edit, share in shares if edit - first < len(span.edits)]
        return span, known or [(0, 0.0)]


def _fix_for(window: str, first: int, last: int, edit: Edit) -> str | None:
    """What `window[first:last]` becomes by the edit, if nothing else does."""
    mended, head, tail = edit.applied(window), window[:first], window[last:]
    inside = len(mended) >= len(head + tail) and mended.startswith(head) and mended.endswith(tail)
    return mended[first : len(mended) - len(tail)] if inside else None
