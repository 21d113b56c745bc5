"""Lattices for places that stand alone: rival arcs side by side, and one that keeps the text."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import torch
from torch import Tensor

from gecnn.lattice import Lattices


class Contests:
    """`scores` has the rivals of each place in turn, `counts` of them. Keeping scores 0."""

    def __init__(self, scores: Tensor, counts: Sequence[int]) -> None:
        sizes = np.array(counts, np.int64) + 1
        self._ends = np.cumsum(sizes)
        self._rivals = torch.ones(int(sizes.sum()), dtype=torch.bool)
        self._rivals[self._ends - 1] = False
        zeros = np.zeros(len(self._rivals), np.int64)
        self._lattices = Lattices(zeros, zeros + 1, zeros, sizes, n_labels=1)
        self._scores = scores.new_zeros(len(zeros)).masked_scatter(
            self._rivals.to(scores.device), scores
        )
        self._transitions = scores.new_zeros(1, 1)

    def marginals(self, *, changing: bool = False) -> list[list[float]]:
        """Each rival's probability; if `changing`, given that the text is wrong."""
        allowed = self._rivals if changing else None
        flat = self._lattices.marginals(self._scores, self._transitions, allowed).tolist()
        ends = self._ends.tolist()
        return [flat[start : end - 1] for start, end in zip([0, *ends], ends, strict=False)]

    def loss(self, right: Sequence[Collection[int]], *, changing: bool = False) -> Tensor:
        """(places,). `right` has each place's rivals that mend it: none if it is correct."""
        agreeing, ends = torch.zeros_like(self._rivals), self._ends.tolist()
        spans = zip(right, [0, *ends], ends, strict=False)
        agreeing[[i for own, a, b in spans for i in [a + n for n in own] or [b - 1]]] = True
        scores = self._scores
        if changing:
            scores = scores.masked_fill(~self._rivals.to(scores.device), -torch.inf)
        return self._lattices.loss(scores, self._transitions, agreeing)
