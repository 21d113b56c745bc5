"""A KenLM model, and its exact trigram scores on a lattice."""

from __future__ import annotations

import math
import shutil
from collections.abc import Sequence
from pathlib import Path

import kenlm
import numpy as np
from numpy.typing import NDArray

from gecnn.lattice import Lattices, Trigrams
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.sharing import load_once

FILE = "ngram.bin"
_NATS = math.log(10)


class NgramModel:
    """Scores are natural logarithms."""

    def __init__(self, path: Path) -> None:
        config = kenlm.Config()
        config.show_progress = False
        config.arpa_complain = kenlm.ARPALoadComplain.NONE
        self._path, self._model = path, kenlm.Model(str(path), config)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> NgramModel:
        return load_once(checkpoint, cls, FILE)

    def save(self, folder: Path) -> None:
        shutil.copyfile(self._path, folder / FILE)

    def __contains__(self, word: object) -> bool:
        return word in self._model

    def score(self, text: str) -> float:
        """Of words that stand anywhere, with spaces between them. Quicker than `phrase`."""
        total: float = self._model.score(text, False, False)
        return total * _NATS

    def phrase(self, words: Sequence[str]) -> tuple[float, bool]:
        """The score of words that stand anywhere, and whether the model has seen them together."""
        steps = list(self._model.full_scores(" ".join(words), bos=False, eos=False))
        return sum(step[0] for step in steps) * _NATS, steps[-1][1] == len(words)

    def expand(
        self, lattices: Lattices, words: Sequence[str]
    ) -> tuple[Trigrams, NDArray[np.float64]]:
        """Lattices whose arcs write `words`, split by history, and each new arc's score.

        Histories number the distinct words in order; an empty word is none.
        An arc that lies on every path cannot change a choice: it scores 0, and is not looked up.
        """
        index: dict[str, int] = {}
        ids = np.array([index.setdefault(w, len(index)) if w else -1 for w in words], np.int64)
        expanded = lattices.expand_trigrams(ids)
        doubtful, last = _survey(expanded.lattices)
        written = ids[expanded.origins]
        asked = doubtful & ((written >= 0) | last)
        rows = np.column_stack([expanded.histories, written, last])[asked]
        # In order, equal arcs are looked up once, and each history's state is worked out once.
        order = np.lexsort(rows.T[::-1])
        opens = np.diff(rows[order], axis=0, prepend=-2).any(1)
        scores = np.zeros(len(asked))
        found = np.array(self._scores(rows[order[opens]], [*index, "<s>"]))
        scores[np.flatnonzero(asked)[order]] = found[opens.cumsum() - 1]
        return expanded, scores * _NATS

    def _scores(self, rows: NDArray[np.int64], names: Sequence[str]) -> list[float]:
        """A row has two words of history, the word or -1, and whether the sentence ends then."""
        score, empty, first, second, third = self._model.BaseScore, *(kenlm.State() for _ in "1234")
        self._model.NullContextWrite(empty)
        found, last_older, last_newer, spare = [], None, None, kenlm.State()
        for older, newer, word, ends in zip(*rows.T.tolist(), strict=True):
            if older != last_older:
                score(empty, names[older], first)
                last_older, last_newer = older, None
            if newer != last_newer:
                score(first, names[newer], second)
                last_newer = newer
            total = score(second, names[word], third) if word >= 0 else 0.0
            found.append(
                total + score(third if word >= 0 else second, "</s>", spare) if ends else total
            )
        return found


def _survey(lattices: Lattices) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which arcs have an alternative, and which end their lattice."""
    owners = np.repeat(np.arange(len(lattices)), lattices.arc_counts)
    finals = np.zeros(len(lattices), np.int64)
    np.maximum.at(finals, owners, lattices.ends)
    offsets = (np.cumsum(finals) - finals)[owners]
    begins, ends, size = lattices.begins + offsets, lattices.ends + offsets, finals.sum() + 1
    crossing = np.cumsum(np.bincount(begins, minlength=size) - np.bincount(ends, minlength=size))
    return crossing[begins] > 1, lattices.ends == finals[owners]
