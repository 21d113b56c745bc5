"""Content words with their forms, and the links along which one is written for another."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gecnn.pipeline.storage import Arrays, Checkpoint, unpack_strings, write_arrays

FILE = "thesaurus.safetensors"
FORMS = {
    "v": ("VB", "VBZ", "VBD", "VBN", "VBG"),
    "n": ("NN", "NNS"),
    "a": ("JJ", "JJR", "JJS"),
    "r": ("RB",),
}
PARTS = "".join(FORMS)
FUNCTION_WORDS = frozenset(
    "a an the this that these those my your his her its our their i you he she it we they me him "
    "us them mine be am is are was were been being will would shall should can could may might "
    "must not no nor and or but if as so than then there of in on at to for from by with about "
    "into over up out off down who whom whose which what when where why how all any some each "
    "every both such one two three very too also just only more most own other".split()
)


class Link(IntEnum):
    """The columns of a link, each from 0 to 1."""

    PRIOR = 0
    """The root of the chance that a wrong use of the first word stands for the second."""
    REVERSE = 1
    INDIRECT = 2
    """The same through one word between."""
    SYNONYM = 3
    RELATIVE = 4
    SISTER = 5
    OPPOSITE = 6


class Thesaurus:
    """An entry is a lemma in one part of speech, in American spelling."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays
        self.words = unpack_strings(arrays["words"])
        self.ids = {word: number for number, word in enumerate(self.words)}
        self.log_rates: NDArray[np.float64] = arrays["log_rates"].astype(np.float64)
        self.forms: NDArray[np.int64] = arrays["forms"].astype(np.int64)
        """(entries, 5): the word of each form in `FORMS`, or -1."""
        self.parts: NDArray[np.int64] = arrays["parts"].astype(np.int64)
        self.risks: NDArray[np.float64] = arrays["risks"].astype(np.float64)
        """(entries,): the log of the share of learners' uses that are wrong."""
        self._starts, self._targets, self._links = (
            arrays[k] for k in ("starts", "targets", "links")
        )
        priors = (self._links[:, Link.PRIOR] / 255) ** 2
        self.popularity = np.log1p(np.bincount(self._targets, priors, len(self.parts)))
        cells = self.forms.ravel()
        self._cells = np.argsort(cells, kind="stable")
        self._firsts = cells[self._cells].searchsorted(np.arange(len(self.words) + 1))

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Thesaurus:
        return cls(checkpoint.arrays(FILE))

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self._arrays)

    def lemma(self, entry: int) -> str:
        return self.words[int(self.forms[entry, 0])]

    def readings(self, word: str) -> list[tuple[int, int]]:
        """Each entry that has the word, with the form that it is."""
        number = self.ids.get(word)
        cells = self._cells[slice(*self._firsts[number : number + 2])] if number is not None else ()
        return [divmod(int(cell), self.forms.shape[1]) for cell in cells]

    def forms_of(self, lemmas: Iterable[str]) -> NDArray[np.int64]:
        """The words that are a form of one of these."""
        numbers = [self.ids[lemma] for lemma in lemmas if lemma in self.ids]
        words = np.unique(self.forms[np.isin(self.forms[:, 0], numbers)])
        return words[words >= 0]

    def family(self, word: str) -> set[str]:
        """Every form of each entry that has the word."""
        forms = self.forms[[entry for entry, _ in self.readings(word)]]
        return {self.words[number] for number in forms[forms >= 0].tolist()}

    def links(self, entry: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The entries that may be meant, in order of number, and (entries, len(Link))."""
        rows = slice(*self._starts[entry : entry + 2])
        return self._targets[rows].astype(np.int64), self._links[rows] / 255

    def listed(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        """The links of the confusion prior: the entries written and meant, and their columns."""
        rows = np.flatnonzero(self._links[:, Link.PRIOR])
        sources = self._starts.searchsorted(rows, side="right") - 1
        return sources, self._targets[rows].astype(np.int64), self._links[rows] / 255
