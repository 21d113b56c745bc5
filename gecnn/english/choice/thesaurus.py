"""Words with their forms, and the links along which one is written for another."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gecnn.pipeline.storage import Arrays, Checkpoint, pack_strings, unpack_strings, write_arrays

FILE = "thesaurus.safetensors"
FORMS = {
    "v": ("VB", "VBZ", "VBD", "VBN", "VBG"),
    "n": ("NN", "NNS"),
    "a": ("JJ", "JJR", "JJS"),
    "r": ("RB",),
}
CLOSED_CLASSES = {
    "m": "can could may might must ought shall should will would",
    "f": "about above across after against along although among and another any around as at "
    "because before behind below beside besides between beyond both but by despite down during "
    "each either every except few fewer for from how if in inside into less like many more most "
    "much near neither no nor of off on once onto or other out outside over per several since so "
    "some such than that these this those though through throughout till to toward under unless "
    "until up upon versus via what when whenever where whereas whether which while who whom whose "
    "why with within without all anybody anyone anything everybody everyone everything it its "
    "nobody none nothing one somebody someone something their them there they",
}
"""Modal verbs, and other function words. They are ranked on request, and never checked."""
OPEN_PARTS = "".join(FORMS)
PARTS = OPEN_PARTS + "".join(CLOSED_CLASSES)
USUAL_RISK = -4.6
_RISK_USES = 100
"""The uses of a word that the table's estimate of its risk is worth."""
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
    COUNTED = 7
    """Like `PRIOR`, which is model-labelled, but counted in real errors."""
    COUNTED_REVERSE = 8
    SUPPORT = 9
    """It grows with the number of those errors."""


class Thesaurus:
    """An entry is a lemma in one part of speech, in American spelling."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays = _completed(arrays)
        self.words = unpack_strings(arrays["words"])
        self.ids = {word: number for number, word in enumerate(self.words)}
        self.log_rates: NDArray[np.float64] = arrays["log_rates"].astype(np.float64)
        self.forms: NDArray[np.int64] = arrays["forms"].astype(np.int64)
        """(entries, 5): the word of each form in `FORMS`, or -1."""
        self.parts: NDArray[np.int64] = arrays["parts"].astype(np.int64)
        self.risks: NDArray[np.float64] = arrays["risks"].astype(np.float64)
        """(entries,): the log of the share of learners' uses that are wrong."""
        errors, uses = arrays["counts"].astype(np.float64).T
        self.log_errors = np.log1p(errors)
        expected = _RISK_USES * np.exp(self.risks)
        self.counted_risks = np.log((errors + expected) / (uses + _RISK_USES)) - self.risks
        """(entries,): what the counts of real errors add to `risks`."""
        self._starts, self._targets, self._links = (
            arrays[k] for k in ("starts", "targets", "links")
        )
        self._listed = np.flatnonzero(self._links[:, Link.PRIOR] | self._links[:, Link.COUNTED])
        targets, links = self._targets[self._listed], self._links[self._listed] / 255
        self.popularity, self.counted_popularity = (
            np.log1p(np.bincount(targets, weights, len(self.parts)))
            for weights in (links[:, Link.PRIOR] ** 2, links[:, Link.COUNTED] > 0)
        )
        self.n_open = int(self.forms[self.parts < len(OPEN_PARTS)].max()) + 1
        """The words from this number on belong to the closed classes alone."""
        cells = self.forms.ravel()
        self._cells = np.argsort(cells, kind="stable")
        self._firsts = cells[self._cells].searchsorted(np.arange(len(self.words) + 1))

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Thesaurus:
        return cls(checkpoint.arrays(FILE))

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self.arrays)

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
        rows = self._listed
        sources = self._starts.searchsorted(rows, side="right") - 1
        return sources, self._targets[rows].astype(np.int64), self._links[rows] / 255


def _completed(arrays: Arrays) -> Arrays:
    """With the closed classes, and counts of nothing, if it has not yet met real errors."""
    if "counts" in arrays:
        return arrays
    words = unpack_strings(arrays["words"])
    closed = [(part, word) for part, own in CLOSED_CLASSES.items() for word in own.split()]
    ids = {w: n for n, w in enumerate(dict.fromkeys([*words, *(word for _, word in closed)]))}
    forms = np.full((len(closed), arrays["forms"].shape[1]), -1, np.int32)
    forms[:, 0] = [ids[word] for _, word in closed]
    parts = np.array([PARTS.index(part) for part, _ in closed], np.uint8)
    return arrays | {
        "words": pack_strings(ids),
        # Until they are counted, they are as common as a common content word.
        "log_rates": np.pad(arrays["log_rates"], (0, len(ids) - len(words)), "maximum"),
        "forms": np.vstack([arrays["forms"], forms]),
        "parts": np.append(arrays["parts"], parts),
        "risks": np.pad(arrays["risks"], (0, len(closed)), constant_values=USUAL_RISK),
        "starts": np.pad(arrays["starts"], (0, len(closed)), "edge"),
        "links": np.pad(arrays["links"], ((0, 0), (0, len(Link) - arrays["links"].shape[1]))),
        "counts": np.zeros((len(arrays["parts"]) + len(closed), 2), np.int32),
    }
