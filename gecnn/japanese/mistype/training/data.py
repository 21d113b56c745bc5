"""What both stages learn from: correct lines, and real errors."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from typing import NamedTuple

from rapidfuzz.distance import OSA

from gecnn.corpora import Record
from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import analyse, normalise, reading_of
from gecnn.japanese.mistype.kana import KANJI, katakana
from gecnn.training.runs import Run
from gecnn.training.splits import reserved

_LONGEST, _LONGEST_ERROR = 200, 4
_FARTHEST_SLIP = 2
RealError = tuple[str, Edit]


class MistypeData(NamedTuple):
    """Texts are normalised."""

    text: list[tuple[str, float]]
    """Each line with the `error_share` of its corpus, which says how everyday it is."""
    real: list[RealError]


def gather(run: Run, wanted: Callable[[str], bool]) -> MistypeData:
    """Without plain text among the corpora, the corrected sentences stand in for it."""
    text: list[tuple[str, float]] = []
    pairs: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            kept = (
                line for line in run.lines(source) if not reserved(line) and len(line) <= _LONGEST
            )
            own = (_normal(line) for line in kept if wanted(line))
            text += [(line, source.error_share) for line in own] * source.repeat
        else:
            pairs += run.sentences(source) * source.repeat
    real = [error for record in pairs for error in single_errors(record)]
    return MistypeData(text or [(_normal(record.corrected()), 1.0) for record in pairs], real)


def is_for_head(error: RealError) -> bool:
    """The scanner never sees one real error in four, on which the head learns how to trust it."""
    text, edit = error
    return zlib.crc32(edit.applied(text).encode()) % 4 == 0


def is_slip(error: RealError) -> bool:
    """Not a rewording, which changes kanji and their sound, and which no sentence shows."""
    text, edit = error
    typed = text[edit.start : edit.end]
    if not KANJI.search(typed + edit.text) or (not edit.text and typed in edit.applied(text)):
        return True
    sounds = (katakana(reading_of(analyse(own).words)) for own in (text, edit.applied(text)))
    return OSA.distance(*sounds) <= _FARTHEST_SLIP


def single_errors(record: Record) -> list[tuple[str, Edit]]:
    """For each edit, the sentence with all the others made. Alignment parts a swap in two, so
    edits that lie close together count as one."""
    corrected, edits = _normal(record.corrected()), record.edits
    whole = bool(edits) and edits[-1].end - edits[0].start <= _LONGEST_ERROR
    others = [()] if whole else (tuple(e for e in edits if e != edit) for edit in edits)
    texts = (_normal(record._replace(edits=made).corrected()) for made in others)
    return [(text, least_edit(text, corrected)) for text in texts if text != corrected]


def _normal(text: str) -> str:
    return normalise(text)[0]
