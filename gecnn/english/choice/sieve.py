"""Which of a draft's places could be shown. Only those are worth their excuses."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import torch

from gecnn.english.choice.evidence import Draft
from gecnn.english.choice.model import Head
from gecnn.english.choice.thesaurus import PARTS
from gecnn.scorers.word_arcs import Integers

APART = 3
"""Of two doubted words this near, mending one mostly settles the other."""
_KINDS = (*PARTS, "preposition", "habit")
_TRIALS = np.vstack([np.zeros(3), 1.5 * np.eye(3)]).tolist()
"""Excuses mostly lower a score, but not always: none is tried, and a strong one of each kind."""
_SLACK, _LEAST_SHARE = 0.5, 0.02


class Sieve:
    @torch.no_grad()
    def __init__(self, draft: Draft, head: Head) -> None:
        arcs = draft.arcs
        self._spots, firsts, self._owners = np.unique(draft.spots, True, True)
        self._sources = draft.context.sources[self._spots]
        evidence = np.vstack([draft.excused(excuses) for excuses in _TRIALS])
        scores = head.scores(evidence, np.tile(arcs["habit"], len(_TRIALS))).cpu().numpy()
        scores = scores.reshape(len(_TRIALS), -1)
        totals = np.logaddexp.reduceat(scores, firsts, 1)[:, self._owners]
        # For each arc that could lead its place, the most that the place's log-odds could be.
        leads = (scores - totals).max(0) > np.log(_LEAST_SHARE)
        self._hopes = np.where(leads, totals.max(0) + _SLACK, -np.inf)
        self._verbal = arcs["part"] == PARTS.index("v")
        self._kinds = np.where((arcs["added"] >= 0) | (arcs["size"] > 1), len(PARTS), arcs["part"])
        self._kinds[arcs["habit"] >= 0] = _KINDS.index("habit")

    def hopeful(self, least_odds: Callable[[str], float], *, verbs: bool) -> Integers:
        """The places that may reach the `least_odds` of their kind, and those that may silence
        them."""
        floors = np.array(list(map(least_odds, _KINDS)))[self._kinds]
        passed = self._owners[(self._hopes >= floors) & (self._verbal == verbs)]
        parted = (np.diff(self._spots, prepend=0) >= APART) | (
            np.diff(self._sources, prepend=0) > 0
        )
        groups = parted.cumsum()
        return self._spots[np.isin(groups, groups[passed])]
