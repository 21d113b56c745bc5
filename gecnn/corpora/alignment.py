"""The edits between a sentence and its correction."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Indel, Levenshtein

from gecnn.corpora.records import Edit
from gecnn.documents.languages import sentence_language

_UNIT = re.compile(r"[A-Za-z0-9À-ɏ]+(?:['’][A-Za-z]+)*|\S")
_LONGEST_BLOCK = 12
Block = tuple[int, int, int, int]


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


def align_words(old: Sequence[str], new: Sequence[str]) -> Iterator[Block]:
    """(i, j, k, m) for each `old[i:j]` that becomes `new[k:m]`, in order."""
    i = k = 0
    for block in Indel.opcodes(old, new).as_matching_blocks():
        if (i, k) != (block.a, block.b):
            for a, b, c, d in _pair_up(old[i : block.a], new[k : block.b]):
                yield i + a, i + b, k + c, k + d
        i, k = block.a + block.size, block.b + block.size


def _pair_up(old: Sequence[str], new: Sequence[str]) -> list[Block]:
    """Match words by their letters, so that neighbouring errors stay apart and splits whole."""
    if not old or not new or max(len(old), len(new)) > _LONGEST_BLOCK:
        return [(0, len(old), 0, len(new))]
    steps = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (1, 3), (3, 1))
    best: dict[tuple[int, int], tuple[float, list[Block]]] = {(0, 0): (0.0, [])}
    for i in range(len(old) + 1):
        for k in range(len(new) + 1):
            cost, blocks = best[i, k]
            for j, m in ((i + a, k + b) for a, b in steps):
                if j > len(old) or m > len(new):
                    continue
                left, right = "".join(old[i:j]).lower(), "".join(new[k:m]).lower()
                price = Levenshtein.normalized_distance(left, right)
                if j - i + m - k > 2:
                    price = 0.1 + 6 * price
                if (j, m) not in best or cost + price < best[j, m][0]:
                    best[j, m] = cost + price, [*blocks, (i, j, k, m)]
    return best[len(old), len(new)][1]
