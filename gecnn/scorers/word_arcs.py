"""The word lattice: an arc for each typed token, and a chain of arcs for each change."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn.lattice import Lattices
from gecnn.scorers.pieces import EDGE

Integers = NDArray[np.int64]

REACH = 2
"""Tokens kept on each side of a change: as far as a trigram sees."""


@dataclass(frozen=True)
class WordArcs:
    """Every field but `lattices` has one item for each arc."""

    lattices: Lattices
    tokens: list[str]
    previous: list[str]
    following: list[str]
    begins: Integers
    """With `ends`, the batch's boundaries around the typed text that the arc's chain covers."""
    ends: Integers
    changes: Integers
    """The change that the arc belongs to, or -1 if it keeps the typed token."""
    opens: NDArray[np.bool_]
    """Whether it is the first arc of a change."""

    def arc_scores(self, change_scores: Tensor) -> Tensor:
        """(arcs,): each change's score on its first arc, and 0 elsewhere."""
        rows = torch.from_numpy(np.where(self.opens, self.changes + 1, 0)).to(change_scores.device)
        return torch.cat([change_scores.new_zeros(1), change_scores])[rows]

    def change_marginals(self, marginals: Tensor, origins: Integers) -> NDArray[np.float64]:
        """(changes,), from the marginals of arcs that copy the arcs `origins` of these."""
        own = np.bincount(origins, marginals.cpu().numpy(), len(self.tokens))
        taken = np.zeros(self.opens.sum())
        taken[self.changes[self.opens]] = own[self.opens]
        return taken


def runs(firsts: Integers, sizes: Integers) -> tuple[Integers, Integers]:
    """Runs of whole numbers, end to end: the run that each belongs to, and the numbers."""
    owners = np.arange(len(sizes)).repeat(sizes)
    return owners, (firsts - sizes.cumsum() + sizes)[owners] + np.arange(len(owners))


def ranks(owners: Integers) -> Integers:
    """Each item's position among the items of its owner, which stand together in order."""
    return np.arange(len(owners)) - owners.searchsorted(owners)


def word_arcs(
    sentences: Sequence[Sequence[str]],
    starts: Integers,
    stops: Integers,
    chains: Sequence[Sequence[str]],
    *,
    whole: bool,
) -> WordArcs:
    """One lattice for each sentence that has tokens if `whole`, else for each run near changes.

    Change `i` writes `chains[i]` between the batch's boundaries `starts[i]` and `stops[i]`, which
    differ. A deletion writes one empty token, and an insertion writes its neighbour again.
    """
    flat: list[str] = []
    for tokens in sentences:
        flat += tokens
        flat.append(EDGE)
    used = np.fromiter(map(bool, flat), bool, len(flat))  # An edge is empty.
    if not whole:
        edges = np.flatnonzero(np.r_[True, ~used])
        sentence = edges.searchsorted(starts, side="right")
        lows = np.maximum(starts - REACH, edges[sentence - 1])
        highs = np.minimum(stops + REACH, edges[sentence] - 1)
        steps = np.bincount(lows, minlength=len(flat)) - np.bincount(highs, minlength=len(flat))
        used = np.cumsum(steps) > 0
    kept = np.flatnonzero(used)

    # A node's key is its boundary, and below that a number for nodes inside chains.
    words = [(flat[i], flat[i - 1], flat[i + 1]) for i in kept.tolist()]
    rows, inner = [], 0
    spans = zip(chains, starts.tolist(), stops.tolist(), strict=True)
    for number, (written, begin, end) in enumerate(spans):
        chain, node = (flat[begin - 1], *written, flat[end]), begin << 32
        for k in range(1, len(chain) - 1):
            inner += 1
            target = end << 32 if k == len(chain) - 2 else begin << 32 | inner
            rows.append((node, target, begin, end, number, k == 1))
            words.append((chain[k], chain[k - 1], chain[k + 1]))
            node = target
    keeps = [
        kept << 32,
        (kept + 1) << 32,
        kept,
        kept + 1,
        np.full_like(kept, -1),
        np.zeros_like(kept),
    ]
    table = np.vstack([np.column_stack(keeps), np.array(rows, np.int64).reshape(-1, 6)])
    order = np.argsort(table[:, 2], kind="stable")
    sources, targets, begins, ends, numbers, opens = np.ascontiguousarray(table[order].T)

    firsts = np.flatnonzero(used & ~np.roll(used, 1))
    owners = firsts.searchsorted(begins, side="right") - 1
    keys = np.union1d(sources, targets)
    bases = keys.searchsorted(firsts << 32)[owners]
    lattices = Lattices(
        keys.searchsorted(sources) - bases,
        keys.searchsorted(targets) - bases,
        np.zeros_like(owners),
        np.bincount(owners, minlength=len(firsts)),
        n_labels=1,
    )
    tokens, previous, following = ([words[i][side] for i in order.tolist()] for side in range(3))
    return WordArcs(lattices, tokens, previous, following, begins, ends, numbers, opens > 0)
