"""Features on whether a word that the lexicon does not know is real: wider lists, its use in
technical prose, and regular derivation from words that are real."""

from __future__ import annotations

import math
import zlib
from array import array
from bisect import bisect_left
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import process
from rapidfuzz.distance import OSA

from gecnn.english.lexicon import UNLISTED, Lexicon
from gecnn.english.morphology import INFLECTIONS, SUFFIXES, stems, unprefixed
from gecnn.pipeline.storage import (
    Arrays,
    Checkpoint,
    open_task,
    pack_strings,
    unpack_strings,
    write_arrays,
)
from gecnn.scorers.memo import remembered

FILE = "terms.safetensors"
N_PARTS = 3
"""The technical text is counted in so many parts, so that training can leave each out in turn."""
_MOST_AFFIXES, _SHORTEST_PART = 3, 3
_BUCKET_SHIFT = 20


class Term(NamedTuple):
    obscure: bool = False
    """Whether it is in SCOWL's largest lists, which hold old spellings too."""
    misspelt: bool = False
    """Whether it is listed as a common misspelling."""
    n_lists: int = 0
    """Of the lists of software terms."""
    uses: int = 0
    """In technical prose."""

    @property
    def attested(self) -> bool:
        return (self.n_lists > 0 or self.uses > 2) and not self.misspelt


_NO_TERM = Term()


class TermTable:
    """Lower-case words, kept as their sorted hashes so that nothing is built when it loads."""

    def __init__(self, arrays: Arrays, hidden: int | None = None) -> None:
        """The uses in part number `hidden` of the text do not count."""
        self._arrays, self._hidden = arrays, hidden
        if arrays["facts"].shape != (len(arrays["hashes"]), 3 + N_PARTS):
            raise ValueError("the tables of terms differ in size")
        # Hashes are spread evenly, so their first bits lead to a short run of them.
        self._hashes = array("I", arrays["hashes"].astype(np.uint32).tobytes())
        buckets = np.arange(0, 1 << 32, 1 << _BUCKET_SHIFT, dtype=np.uint32)
        self._firsts = [*arrays["hashes"].searchsorted(buckets).tolist(), len(self._hashes)]
        self.targets = unpack_strings(arrays["targets"])
        """Words that may be suggested, though the lexicon would not."""

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> TermTable:
        """A checkpoint that has none borrows the shipped one, but for its targets."""
        if FILE in checkpoint.config["crc32"]:
            return cls(checkpoint.arrays(FILE))
        return cls(open_task("fast", checkpoint.task).arrays(FILE) | {"targets": pack_strings([])})

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self._arrays)

    def without(self, part: int) -> TermTable:
        return TermTable(self._arrays, part)

    def __getitem__(self, word: str) -> Term:
        hashes, key = self._hashes, word_hash(word)
        row, end = self._firsts[key >> _BUCKET_SHIFT], self._firsts[(key >> _BUCKET_SHIFT) + 1]
        row = bisect_left(hashes, key, row, end)
        if row == end or hashes[row] != key:
            return _NO_TERM
        obscure, misspelt, n_lists, *uses = self._arrays["facts"][row].tolist()
        total = sum(uses) - (0 if self._hidden is None else uses[self._hidden])
        return Term(bool(obscure), bool(misspelt), n_lists, total)

    def lists_fix(self, typed: str, meant: str) -> bool:
        return self[pair_key(typed, meant)].misspelt

    def near(self, typed: str) -> list[str]:
        """The targets that are one edit from it, or two if it is long."""
        edits = (len(typed) > 4) + (len(typed) > 8)
        found = process.extract(typed, self.targets, scorer=OSA.distance, score_cutoff=edits)
        return [word for word, *_ in found]


def pair_key(typed: str, meant: str) -> str:
    return f"{typed}>{meant}"


def word_hash(word: str) -> int:
    return zlib.crc32(word.encode(errors="replace"))


def hashed(words: Iterable[str]) -> NDArray[np.uint32]:
    return np.fromiter(map(word_hash, words), np.uint32)


class TermFeatures(NamedTuple):
    """Why a word may be real. A strength is 0 for none, and about 1 for a common word."""

    term: Term
    inflected: float
    """The strength of a stem of which it is a regular inflection."""
    prefixed: float
    suffixed: float
    compound: float
    """That of the weaker of two words that make it."""

    @property
    def is_plausible(self) -> bool:
        return self.term.attested or any(self[1:])


class TermReader:
    def __init__(self, lexicon: Lexicon, terms: TermTable) -> None:
        self._lexicon, self.terms = lexicon, terms
        self.features = remembered(self._features, 1 << 10)

    def _features(self, word: str) -> TermFeatures:
        deeper = partial(self._derived, steps=_MOST_AFFIXES - 1)
        cuts = range(_SHORTEST_PART, len(word) - _SHORTEST_PART + 1)
        firsts = ((first, word[i:]) for i in cuts if (first := self._strength(word[:i])))
        return TermFeatures(
            self.terms[word],
            max(map(self._strength, stems(word, INFLECTIONS)), default=0),
            max(map(deeper, unprefixed(word)), default=0),
            max(
                (
                    deeper(stem)
                    for bare in (word, *stems(word, INFLECTIONS))
                    for stem in stems(bare, SUFFIXES)
                ),
                default=0,
            ),
            max((min(first, self._strength(rest)) for first, rest in firsts), default=0),
        )

    def _derived(self, word: str, steps: int) -> float:
        """Its own strength, or else half that of a stem up to `steps` affixes away."""
        if (own := self._strength(word)) or not steps:
            return own
        shorter = (*stems(word, INFLECTIONS + SUFFIXES), *unprefixed(word))
        return max((self._derived(stem, steps - 1) / 2 for stem in shorter), default=0)

    def _strength(self, word: str) -> float:
        """Of the many short strings in the lists, only those in real use count."""
        term = self.terms[word]
        if term is _NO_TERM and word not in self._lexicon:
            return 0
        entry = self._lexicon[word]
        uses = entry.frequency * (1 - entry.capitals) * (entry.level < UNLISTED) + 10 * term.uses
        real = entry.level <= 70 or term.attested
        return math.log(uses + 3) / 8 if real and (len(word) > 4 or uses > 40) else 0
