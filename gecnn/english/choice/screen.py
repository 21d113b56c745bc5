"""The quick first look at a batch, which passes the few words that a close rival might beat."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.rivals import Proposer, Rivals
from gecnn.english.choice.thesaurus import Link, Thesaurus
from gecnn.scorers.quantised import Quantised
from gecnn.scorers.word_arcs import Integers, runs

_LEAST_ODDS = -2.5
"""Of a rival against the written word, by the encoder and the prior."""
_MARGIN = 5.0
_HABIT_ODDS = 20.0


class Field(NamedTuple):
    """The rivals of several places. `owners` has each one's place, in order."""

    owners: Integers
    rivals: Rivals
    fits: NDArray[np.float64]

    def only(self, rows: NDArray[np.bool_]) -> Field:
        return Field(self.owners[rows], self.rivals.only(rows), self.fits[rows])


class Screen:
    def __init__(self, thesaurus: Thesaurus, proposer: Proposer) -> None:
        self._proposer = proposer
        written, self._rivals = proposer.close()
        self._starts = written.searchsorted(np.arange(len(thesaurus.words) + 1))
        self._sizes = np.append(np.diff(self._starts), 0)
        # The log-chance that a use of a word stands for another.
        priors = 2 * np.log(self._rivals.links[:, Link.PRIOR] + 0.02)
        priors += thesaurus.risks[self._rivals.sources]
        self._priors = np.where(self._rivals.habits >= 0, _HABIT_ODDS, priors)

    def watches(self, words: Integers) -> NDArray[np.bool_]:
        """Whether each word of the thesaurus, or -1, has close rivals."""
        return self._sizes[words] > 0

    def passes(
        self, words: Integers, queries: Quantised, forced: NDArray[np.bool_]
    ) -> tuple[Field, NDArray[np.float64]]:
        """For watched words in their gaps: the rivals worth a closer look, and each word's own
        fit. A `forced` word passes however well it fits."""
        sizes = self._sizes[words]
        owners, rows = runs(self._starts[words], sizes)
        asked = np.append(words, self._rivals.words[rows])
        vectors = self._proposer.vectors_with(asked)
        found = queries.dots_at(np.append(np.arange(len(words)), owners), vectors, asked)
        own, fits = np.split(found.double().numpy(), [len(words)])
        odds = fits - own[owners] + self._priors[rows]
        best = np.maximum.reduceat(odds, sizes.cumsum() - sizes)
        least = np.where((best > _LEAST_ODDS) | forced, np.minimum(best, 0) - _MARGIN, np.inf)
        near = odds > least[owners]
        return Field(owners[near], self._rivals.only(rows[near]), fits[near]), own
