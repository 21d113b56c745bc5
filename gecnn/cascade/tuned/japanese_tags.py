"""The tuned encoder's tags for Japanese, and those that lead from a sentence to its correction."""

from __future__ import annotations

from collections.abc import Iterator

from rapidfuzz.distance import Levenshtein

from gecnn.cascade.tuned.schemes import (
    DELETE,
    INSERT,
    INSERT_MORE,
    REWRITE,
    Scheme,
    SlotEdit,
    Units,
)
from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import analyse_once
from gecnn.japanese.mistype.kana import KANJI

REPLACE, CONVERT, CONTINUE, SWAP = range(REWRITE + 1, REWRITE + 5)
"""`CONVERT` writes a whole word in other kanji, since that is what the encoder has pieces for.
`CONTINUE` is for the further characters that either of the first two replaces."""
JAPANESE = Scheme(SWAP + 1, r"[ぁ-ゖァ-ー一-龥々、。]+", (REPLACE, CONVERT))
_LONGEST, _APART = 4, 3


def characters(text: str) -> Units:
    return Units(text, [(at, at + 1) for at in range(len(text))])


def slot_edits(typed: str, meant: str) -> list[SlotEdit]:
    """Between two normalised texts. Nothing can be added after the last character."""
    slots = (slot for edit in _edits(typed, meant) for slot in _slots(typed, edit))
    return [slot for slot in slots if slot.at < len(typed)]


def _edits(typed: str, meant: str) -> Iterator[Edit]:
    """Each as far right as it can be, so that equal results have equal tags."""
    whole = least_edit(typed, meant)
    if whole.start == whole.end or not whole.fix:
        yield from [whole] * (typed != meant)
        return
    blocks: list[list[int]] = []
    for tag, i, j, k, m in Levenshtein.opcodes(typed, meant).as_list():
        if tag != "equal" and blocks and i - blocks[-1][1] < _APART:
            blocks[-1][1::2] = j, m
        elif tag != "equal":
            blocks.append([i, j, k, m])
    for i, j, k, m in blocks:
        yield least_edit(typed, Edit(i, j, meant[k:m]).applied(typed))


def _slots(text: str, edit: Edit) -> Iterator[SlotEdit]:
    start, end, fix = edit.start, edit.end, edit.text
    typed = text[start:end]
    if not typed:
        short = len(fix) <= _LONGEST
        yield SlotEdit(start, True, [INSERT if short else INSERT_MORE], fix * short)
    elif not fix or max(len(typed), len(fix)) > _LONGEST:
        yield from (SlotEdit(at, False, [REWRITE if fix else DELETE]) for at in range(start, end))
    elif len(typed) == 2 and typed == fix[::-1]:
        yield SlotEdit(start, False, [SWAP])
    else:
        converts = bool(KANJI.search(typed) and KANJI.search(fix))
        if converts:
            meant, last = edit.applied(text), start + len(fix)
            words = [(a, b) for a, b in analyse_once(meant).spans if a < last and start < b]
            start, stop = min(words[0][0], start), max(words[-1][1], last)
            end, fix = end + stop - last, meant[start:stop]
        yield SlotEdit(start, False, [CONVERT if converts else REPLACE], fix)
        yield from (SlotEdit(at, False, [CONTINUE]) for at in range(start + 1, end))
