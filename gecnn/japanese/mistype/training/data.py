"""What both stages learn from: correct lines, and real errors."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from gecnn.corpora import Record
from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import normalise
from gecnn.training.runs import Run, lines
from gecnn.training.splits import reserved

_LONGEST, _LONGEST_ERROR = 200, 4


class MistypeData(NamedTuple):
    """Texts are normalised."""

    text: list[str]
    real: list[tuple[str, Edit]]


def gather(run: Run, wanted: Callable[[str], bool]) -> MistypeData:
    """Without plain text among the corpora, the corrected sentences stand in for it."""
    text: list[str] = []
    pairs: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            kept = (line for line in lines(source) if wanted(line) and not reserved(line))
            text += [_normal(line) for line in kept if len(line) <= _LONGEST] * source.repeat
        else:
            pairs += run.sentences(source) * source.repeat
    real = [error for record in pairs for error in single_errors(record)]
    return MistypeData(text or [_normal(record.corrected()) for record in pairs], real)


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
