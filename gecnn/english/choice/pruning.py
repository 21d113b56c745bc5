"""Two quick looks at a batch: which words a close candidate might beat, and which of those
could then be shown."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.candidates import ChoiceProposer, WordCandidates
from gecnn.english.choice.features import EXCUSES, Draft, excused
from gecnn.english.choice.head import ChoiceHead
from gecnn.english.choice.thesaurus import PARTS, Link, Thesaurus
from gecnn.pipeline.checks import LeastOdds
from gecnn.scorers.arrays import Integers, runs
from gecnn.scorers.quantised import Quantised

_LEAST_ODDS = -2.5
"""Of a candidate against the written word, by the encoder and the prior."""
_MARGIN = 5.0
_HABIT_ODDS = 20.0
APART = 3
"""Of two doubted words this near, mending one mostly settles the other."""
_KINDS = (*PARTS, "preposition", "habit")
_TRIALS = np.vstack([np.zeros(len(EXCUSES)), 1.5 * np.eye(len(EXCUSES))]).tolist()
"""Excuses mostly lower a score, but not always: none is tried, and a strong one of each kind."""
_SLACK, _LEAST_SHARE = 0.5, 0.02


class CandidateFits(NamedTuple):
    """The candidates of several words. `owners` has each one's word, in order."""

    owners: Integers
    candidates: WordCandidates
    fits: NDArray[np.float64]

    def only(self, rows: NDArray[np.bool_]) -> CandidateFits:
        return CandidateFits(self.owners[rows], self.candidates.only(rows), self.fits[rows])


class ChoicePruner:
    def __init__(self, thesaurus: Thesaurus, proposer: ChoiceProposer) -> None:
        self._proposer = proposer
        written, self._candidates = proposer.close()
        self._starts = written.searchsorted(np.arange(len(thesaurus.words) + 1))
        self._sizes = np.append(np.diff(self._starts), 0)
        # The log-chance that a use of a word stands for another.
        priors = 2 * np.log(self._candidates.links[:, Link.PRIOR] + 0.02)
        priors += thesaurus.risks[self._candidates.sources]
        self._priors = np.where(self._candidates.habits >= 0, _HABIT_ODDS, priors)

    def watches(self, words: Integers) -> NDArray[np.bool_]:
        """Whether each word of the thesaurus, or -1, has close candidates."""
        return self._sizes[words] > 0

    def passes(
        self, words: Integers, queries: Quantised, forced: NDArray[np.bool_]
    ) -> tuple[CandidateFits, NDArray[np.float64]]:
        """For watched words in their gaps: the candidates worth a closer look, and each word's own
        fit. A `forced` word passes however well it fits."""
        sizes = self._sizes[words]
        owners, rows = runs(self._starts[words], sizes)
        asked = np.append(words, self._candidates.words[rows])
        vectors = self._proposer.vectors_with(asked)
        found = queries.dots_at(np.append(np.arange(len(words)), owners), vectors, asked)
        own, fits = np.split(found.astype(np.float64), [len(words)])
        odds = fits - own[owners] + self._priors[rows]
        best = np.maximum.reduceat(odds, sizes.cumsum() - sizes)
        least = np.where((best > _LEAST_ODDS) | forced, np.minimum(best, 0) - _MARGIN, np.inf)
        near = odds > least[owners]
        return CandidateFits(owners[near], self._candidates.only(rows[near]), fits[near]), own


class ScoreBounds:
    """The most that a draft's words could score. Only some are then worth their excuses."""

    def __init__(self, draft: Draft, head: ChoiceHead) -> None:
        edits = draft.candidates
        self._positions, firsts, self._owners = np.unique(draft.positions, True, True)
        self._sources = draft.context.sources[self._positions]
        features = np.vstack([excused(draft.features, excuses) for excuses in _TRIALS])
        scores = head.ops.numpy(head.scores(features, np.tile(edits["habit"], len(_TRIALS))))
        scores = scores.reshape(len(_TRIALS), -1)
        totals = np.logaddexp.reduceat(scores, firsts, 1)[:, self._owners]
        # For each candidate that could lead, the most that its word's log-odds could be.
        leads = (scores - totals).max(0) > np.log(_LEAST_SHARE)
        self._bounds = np.where(leads, totals.max(0) + _SLACK, -np.inf)
        self._parts = edits["part"]
        self._kinds = np.where((edits["added"] >= 0) | (edits["size"] > 1), len(PARTS), self._parts)
        self._kinds[edits["habit"] >= 0] = _KINDS.index("habit")

    def hopeful(self, least_odds: LeastOdds, parts: str) -> Integers:
        """The positions at which a word of the `parts` may reach the `least_odds` of its kind,
        and those that may silence them."""
        floors = np.array(list(map(least_odds, _KINDS)))[self._kinds]
        own = np.isin(self._parts, [PARTS.index(part) for part in parts])
        passed = self._owners[(self._bounds >= floors) & own]
        far = np.diff(self._positions, prepend=0) >= APART
        groups = (far | (np.diff(self._sources, prepend=0) > 0)).cumsum()
        return self._positions[np.isin(groups, groups[passed])]
