"""What is known of each English word, and the search for words like a misspelling."""

from __future__ import annotations

import math
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lexicon import Index
from gecnn.english.sound import sound_key
from gecnn.storage import Arrays, Checkpoint, unpack_strings, write_arrays

FILE = "lexicon.safetensors"
UNLISTED = 100
"""The level of a word in no list. SCOWL's levels run from 10, the commonest, to 95."""
CLASS_BITS = {"NN": 0, "NNS": 1, "VB": 2, "VBZ": 3, "VBD": 4, "VBN": 4, "VBG": 5, "JJ": 6, "RB": 7}


class Kin(IntEnum):
    """How a word that may have been meant is related to the one typed."""

    CONFUSABLE = 0
    INFLECTION = 1
    DERIVATION = 2
    AMERICAN = 3
    """The typed word is British only, and this is its American spelling."""
    BRITISH = 4
    VARIANT = 5
    """Another right spelling of the same word, which is never a correction of it."""


class Entry(NamedTuple):
    frequency: int
    capitals: float
    """The share of its uses inside sentences that have a capital."""
    level: int
    name_level: int
    """Its level as a name or an abbreviation."""
    classes: int
    """A bit for each word class and inflection that it can have."""

    @property
    def known(self) -> bool:
        """Whether it is an ordinary word or a common name, so that only context can fault it."""
        if self.level <= 60:
            return self.level <= 40 or self.frequency >= 3
        in_lower_case = self.frequency * (1 - self.capitals)
        return self.frequency >= 100 or (self.level < UNLISTED and in_lower_case >= 10)

    def can_be(self, tag: str) -> bool:
        return bool(self.classes >> CLASS_BITS[tag] & 1)

    @property
    def is_name(self) -> bool:
        return self.name_level < UNLISTED and self.frequency >= 10


_ABSENT = Entry(0, 0.0, UNLISTED, UNLISTED, 0)


class Lexicon:
    """Lower-case words. The first `n_targets`, commonest first, may be suggested."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.words = unpack_strings(arrays["words"])
        self._ids = dict(zip(self.words, range(len(self.words)), strict=True))
        self._sounds = [key.encode() for key in unpack_strings(arrays["sounds"])]
        self.n_targets = len(self._sounds)
        self._cased = {word.lower(): word for word in unpack_strings(arrays["cased"])}
        self._counts, self._facts = arrays["counts"], arrays["facts"]
        self._kin, self._kin_owners = arrays["kin"], arrays["kin"][:, 0].astype(np.int64)
        british = self._kin[self._kin[:, 2] == Kin.AMERICAN].tolist()
        self._american: dict[str, str] = {
            self.words[word]: self.words[other] for word, other, _ in british
        }
        self.log_counts: NDArray[np.float64] = np.log(self._counts[: self.n_targets] + 1.0)
        self.log_total = math.log(self._counts.sum())

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Lexicon:
        return cls(checkpoint.arrays(FILE))

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self._arrays)

    def __getitem__(self, word: str) -> Entry:
        row = self._ids.get(word)
        if row is None:
            return _ABSENT
        capitals, level, name_level, classes = self._facts[row].tolist()
        return Entry(self._counts.item(row), capitals / 255, level, name_level, classes)

    def is_target(self, word: str) -> bool:
        return self._ids.get(word, self.n_targets) < self.n_targets

    def cased(self, word: str) -> str:
        """The word as it is written inside a sentence: `i'm` gives `I'm`."""
        return self._cased.get(word, word)

    def __contains__(self, word: str) -> bool:
        return word in self._ids

    def american(self, word: str) -> str:
        """The spelling that the training text mostly has, so that both dialects score alike."""
        return self._american.get(word, word)

    def kin(self, word: str) -> list[tuple[str, Kin]]:
        """Words that a writer who typed `word` may have meant."""
        row = self._ids.get(word)
        if row is None:
            return []
        first, last = self._kin_owners.searchsorted((row, row + 1))
        return [(self.words[other], Kin(kind)) for _, other, kind in self._kin[first:last].tolist()]

    def typed_for(self, word: str) -> list[tuple[str, Kin]]:
        """The reverse of `kin`, for making errors."""
        order, meant = self._by_meant
        row = self._ids.get(word, -1)
        links = self._kin[order[slice(*meant.searchsorted((row, row + 1)))]]
        return [(self.words[typed], Kin(kind)) for typed, _, kind in links.tolist()]

    def similar(
        self, word: str, edits: int, sound_edits: int
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Targets near in spelling or sound, with both distances, capped just past each limit."""
        letters, sounds = self._indexes
        by_letter, letter_distances = letters.near(word.encode(), edits)
        by_sound, sound_distances = sounds.near(sound_key(word).encode(), sound_edits)
        rows = np.union1d(by_letter, by_sound).astype(np.int64)
        spelt, heard = np.full(len(rows), edits + 1), np.full(len(rows), sound_edits + 1)
        spelt[rows.searchsorted(by_letter)] = letter_distances
        heard[rows.searchsorted(by_sound)] = sound_distances
        return rows, spelt, heard

    def sound(self, word: str) -> bytes:
        row = self._ids.get(word, self.n_targets)
        return self._sounds[row] if row < self.n_targets else sound_key(word).encode()

    @cached_property
    def _indexes(self) -> tuple[Index, Index]:
        return Index([w.encode() for w in self.words[: self.n_targets]]), Index(self._sounds)

    @cached_property
    def _by_meant(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        order = np.argsort(self._kin[:, 1], kind="stable")
        return order, self._kin[order, 1].astype(np.int64)
