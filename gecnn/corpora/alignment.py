"""The edits between a sentence and its correction."""

from __future__ import annotations

import re
from collections.abc import Sequence

from gecnn.corpora.records import Edit
from gecnn.documents.alignment import align_words as align_words
from gecnn.documents.languages import sentence_language

_UNIT = re.compile(r"[A-Za-z0-9À-ɏ]+(?:['’][A-Za-z]+)*|\S")


def align(written: str, corrected: str) -> tuple[Edit, ...]:
    """Edits of whole words that turn one into the other, spacing between them aside."""
    old, new = list(_UNIT.finditer(written)), list(_UNIT.finditer(corrected))
    edits = []
    for i, j, k, m in align_words([u[0] for u in old], [u[0] for u in new]):
        fix = corrected[new[k].start() : new[m - 1].end()] if k < m else ""
        if i < j and k < m:
            edits.append(Edit(old[i].start(), old[j - 1].end(), fix))
            continue
        # A word comes or goes with the space before it, or, at the start, the space after it.
        if i and k:
            start, end = old[i - 1].end(), old[j - 1].end()
            edits.append(Edit(start, end, corrected[new[k - 1].end() : new[m - 1].end()]))
        else:
            end = old[j].start() if j < len(old) else len(written)
            fix = corrected[
                new[k].start() if k < len(new) else 0 : new[m].start() if m < len(new) else None
            ]
            edits.append(Edit(old[i].start() if i < len(old) else end, end, fix))
    return tuple(_joined(edits, sentence_language(corrected) != "en"))


def _joined(edits: Sequence[Edit], unspaced: bool) -> list[Edit]:
    """Insertions at one place are one edit; in a script without spaces, so are all that touch."""
    joined: list[Edit] = []
    for edit in edits:
        if joined and joined[-1].end == edit.start and (unspaced or joined[-1].start == edit.end):
            earlier = joined.pop()
            edit = Edit(earlier.start, edit.end, f"{earlier.fix}{edit.fix}")
        joined.append(edit)
    return joined
