"""What is known of each English word, and the search for words like a misspelling."""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

from gecnn._native.lexicon import Index, Strings, best_near
from gecnn.english.sound import sound_key
from gecnn.pipeline.storage import Arrays, Checkpoint, unpack_strings, write_arrays
from gecnn.scorers.memo import remembered
from gecnn.scorers.sharing import load_once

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


class Search(NamedTuple):
    """For the `n` likeliest targets within so many edits of a word's spelling, or of its sound."""

    word: str
    edits: int
    sound_edits: int
    n: int
    least_log_count: float = -math.inf
    one_edit: bool = False


_EDIT_COST, _SOUND_COST = 2.5, 1.5
_KINS = tuple(Kin)
_ABSENT = Entry(0, 0.0, UNLISTED, UNLISTED, 0)


class Lexicon:
    """Lower-case words. The first `n_targets`, commonest first, may be suggested."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        words, sounds = (zlib.decompress(arrays[name].tobytes()) for name in ("words", "sounds"))
        self._words, self._sounds = Strings(words), Strings(sounds)
        self._row, self.n_targets = self._words.find, len(self._sounds)
        self._entry = remembered(self._make_entry, 1 << 14)
        self._cased = {word.lower(): word for word in unpack_strings(arrays["cased"])}
        self._counts, self._facts = arrays["counts"], arrays["facts"]
        self._kin = arrays["kin"]
        n = len(self._words)
        if self._counts.shape != (n,) or self._facts.shape != (n, 4) or self.n_targets > n:
            raise ValueError("the lexicon's tables differ in size")
        if (self._kin < 0).any() or (self._kin >= (n, n, len(Kin))).any():
            raise ValueError("the lexicon links words that it lacks")
        self._first_kin = np.bincount(self._kin[:, 0] + 1, minlength=n + 1)
        self._first_kin.cumsum(out=self._first_kin)
        british = self._kin[self._kin[:, 2] == Kin.AMERICAN].tolist()
        self._american: dict[str, str] = {
            self._words[word]: self._words[other] for word, other, _ in british
        }
        self.log_counts: NDArray[np.float64] = np.log(self._counts[: self.n_targets] + 1.0)
        self._priors, self._rarities = self.log_counts / 2, -self.log_counts
        self.log_total = math.log(self._counts.sum())

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Lexicon:
        return load_once(checkpoint, lambda path: cls(load_file(path)), FILE)

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self._arrays)

    @cached_property
    def words(self) -> list[str]:
        """All of them at once, which takes tens of megabytes; `word` gives one."""
        return unpack_strings(self._arrays["words"])

    def word(self, row: int) -> str:
        return self._words[row]

    def __getitem__(self, word: str) -> Entry:
        return self._entry(word)

    def _make_entry(self, word: str) -> Entry:
        row = self._row(word)
        if row < 0:
            return _ABSENT
        capitals, level, name_level, classes = self._facts[row].tolist()
        return Entry(self._counts.item(row), capitals / 255, level, name_level, classes)

    def frequencies(self, words: list[str]) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """Of each word, and whether a word list has it, as a name or otherwise."""
        rows = self._words.find_all(words)
        listed = (self._facts[rows, 1] < UNLISTED) | (self._facts[rows, 2] < UNLISTED)
        return np.where(rows >= 0, self._counts[rows], 0).astype(np.int64), listed & (rows >= 0)

    def is_target(self, word: str) -> bool:
        return 0 <= self._row(word) < self.n_targets

    def cuts(self, word: str) -> list[int]:
        """The places at which it parts into two targets."""
        return self._words.cuts(word, self.n_targets)

    def joins(self, words: list[str], runs: NDArray[np.int64]) -> NDArray[np.bool_]:
        """For each row of indices into `words`: whether they are a target written together, or a
        phrase that is listed."""
        together = self._words.find_runs(words, runs, "")
        listed = self._words.find_runs(words, runs, " ") >= 0
        return listed | ((together >= 0) & (together < self.n_targets))

    def cased(self, word: str) -> str:
        """The word as it is written inside a sentence: `i'm` gives `I'm`."""
        return self._cased.get(word, word)

    def __contains__(self, word: str) -> bool:
        return self._row(word) >= 0

    def american(self, word: str) -> str:
        """The spelling that the training text mostly has, so that both dialects score alike."""
        return self._american.get(word, word)

    def americans(self, words: Iterable[str]) -> list[str]:
        listed = list(words)
        return list(map(self._american.get, listed, listed))

    def kin(self, word: str) -> list[tuple[str, Kin]]:
        """Words that a writer who typed `word` may have meant."""
        row = self._row(word)
        if row < 0:
            return []
        links = self._kin[self._first_kin.item(row) : self._first_kin.item(row + 1)].tolist()
        return [(self._words[other], _KINS[kind]) for _, other, kind in links]

    def typed_for(self, word: str) -> list[tuple[str, Kin]]:
        """The reverse of `kin`, for making errors."""
        order, meant = self._by_meant
        row = self._row(word)
        links = self._kin[order[slice(*meant.searchsorted((row, row + 1)))]]
        return [(self._words[typed], Kin(kind)) for typed, _, kind in links.tolist()]

    def similar(self, searches: Sequence[Search]) -> list[list[str]]:
        """What each search finds, best first by a rough measure."""
        letters, sounds = self._indexes
        least = [-search.least_log_count for search in searches]
        listed = [
            (word.encode(), edits, self.sound(word), sound_edits, among, one_edit, n)
            for (word, edits, sound_edits, n, _, one_edit), among in zip(
                searches, self._rarities.searchsorted(least).tolist(), strict=True
            )
        ]
        found = best_near(letters, _EDIT_COST, sounds, _SOUND_COST, self._priors, listed)
        return [list(map(self._words.__getitem__, rows)) for rows in found]

    def sound(self, word: str) -> bytes:
        row = self._row(word)
        key = self._sounds[row] if 0 <= row < self.n_targets else sound_key(word)
        return key.encode(errors="replace")

    @cached_property
    def _indexes(self) -> tuple[Index, Index]:
        return Index(self._words, self.n_targets), Index(self._sounds)

    @cached_property
    def _by_meant(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        order = np.argsort(self._kin[:, 1], kind="stable")
        return order, self._kin[order, 1].astype(np.int64)
