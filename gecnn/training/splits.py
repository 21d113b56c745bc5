"""Which data each stage of training sees."""

import zlib
from typing import TypeVar

from gecnn.corpora import Record

_Item = TypeVar("_Item")


def held_out(line: str) -> bool:
    """One line in twenty is kept from the encoder and the n-gram model.

    A head can train on those, so as not to learn to trust scores of sentences known by heart.
    """
    return zlib.crc32(line.encode()) % 20 == 0


def reserved(line: str) -> bool:
    """One Japanese line in a hundred is kept from every stage, to count false alarms on."""
    return zlib.crc32(line.encode()) % 100 == 1


def fold_of(record: Record, n_folds: int) -> int:
    """For cross-validation. An essay stays whole, and so do the pairs that share a correction."""
    return zlib.crc32((record.group or record.corrected()).encode()) % n_folds


def is_for_mix(record: Record) -> bool:
    """Word choice leaves one essay in twelve to the accurate model, which weighs its scores."""
    return fold_of(record, 12) == 0


def hold_back(examples: list[_Item]) -> list[_Item]:
    """Take 5% out, to judge when to stop. Where there are few, training needs them all."""
    if len(examples) < 1000:
        return examples
    kept = examples[::20]
    del examples[::20]
    return kept
