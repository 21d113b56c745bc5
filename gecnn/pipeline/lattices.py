"""From a batch's candidate edits to scored lattices, in which edits that can interact meet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from gecnn.documents.edits import Edit
from gecnn.lattice import Lattices, Trigrams
from gecnn.scorers.arrays import Floats, Integers, Mask, covered, runs
from gecnn.scorers.ops import Array, Ops
from gecnn.scorers.pieces import EDGE

TRIGRAM_REACH = 2


@dataclass(frozen=True)
class Edits:
    """A batch's candidates as flat arrays. Positions count the tokens of sentence after sentence,
    each followed by an edge. Edit `i` replaces those from `begins[i]` to `ends[i]`: one at least,
    so an insertion writes its neighbour again."""

    sizes: Integers
    """(sentences,): their tokens and the edge."""
    spans: Integers
    """A number that the alternatives for one stretch of text share."""
    begins: Integers
    ends: Integers
    writes: Sequence[Sequence[str]] | None = None
    """The tokens of each, where the scores of words count. A deletion writes one empty token."""

    def __len__(self) -> int:
        return len(self.spans)

    @classmethod
    def apart(cls, counts: Sequence[int]) -> Edits:
        """For spans that each stand alone, with so many edits each."""
        spans = np.arange(len(counts)).repeat(counts)
        return cls(np.full(len(counts), 2), spans, 2 * spans, 2 * spans + 1)

    @classmethod
    def of_slices(cls, slices: Sequence[tuple[int, Edit]], counts: Sequence[int]) -> Edits:
        """For spans given as a text's number and its characters, with so many edits each. Every
        character is a token, and so is every gap, where an insertion goes."""
        table = np.array([(source, *edit[:2]) for source, edit in slices], np.int64)
        sources, starts, stops = table.reshape(-1, 3).T
        texts, owners = np.unique(sources, return_inverse=True)
        sizes = np.zeros(len(texts), np.int64)
        np.maximum.at(sizes, owners, 2 * stops + 2)
        firsts, spans = (sizes.cumsum() - sizes)[owners], np.arange(len(counts)).repeat(counts)
        begins, ends = 2 * starts + (starts < stops), 2 * stops + (starts == stops)
        return cls(sizes, spans, (firsts + begins)[spans], (firsts + ends)[spans])

    @property
    def firsts(self) -> Integers:
        """(sentences,): the position of each one's first token."""
        firsts: Integers = self.sizes.cumsum() - self.sizes
        return firsts

    @property
    def sentences(self) -> Integers:
        """The sentence of each edit."""
        return self.sizes.cumsum().searchsorted(self.begins, side="right")


class Arcs(NamedTuple):
    """An arc keeps one typed token, or writes one token of an edit."""

    begins: Integers
    """With `ends`, the typed tokens that it or its edit covers."""
    ends: Integers
    edits: Integers
    """-1 for an arc that keeps its token."""
    steps: Integers
    """Which of its edit's tokens it writes."""


@dataclass(frozen=True)
class EditLattices:
    """Arc `i` of `lattices` is a copy of `arcs` number `origins[i]`, with a history or a label."""

    edits: Edits
    arcs: Arcs
    lattices: Lattices
    origins: Integers
    scores: Array
    transitions: Array
    ops: Ops

    @classmethod
    def build(cls, edits: Edits, scores: Array, ops: Ops, reach: int | None = 0) -> EditLattices:
        """`scores` weigh each edit against keeping the text. A lattice holds the tokens within
        `reach` of its edits, or with None a whole sentence."""
        edges, size = edits.sizes.cumsum() - 1, int(edits.sizes.sum())
        lows, highs = edits.firsts, edges
        if reach is not None:
            own = edits.sentences
            lows = np.maximum(edits.begins - reach, lows[own])
            highs = np.minimum(edits.ends + reach, highs[own])
        used = covered(lows, highs, size)
        kept = np.flatnonzero(used)
        lengths = np.array([*map(len, edits.writes)] if edits.writes else [1] * len(edits), int)
        numbers, steps = runs(np.zeros_like(lengths), lengths)

        # A node's key is its position, and below that a number for the nodes inside edits.
        begins, ends = edits.begins[numbers], edits.ends[numbers]
        inner = begins << 32 | np.arange(len(numbers))
        sources = np.where(steps == 0, begins << 32, inner)
        targets = np.where(steps == lengths[numbers] - 1, ends << 32, inner + 1)
        keeps = kept << 32, (kept + 1) << 32, kept, kept + 1, np.full_like(kept, -1), 0 * kept
        table = np.hstack([keeps, (sources, targets, begins, ends, numbers, steps)])
        sources, targets, *columns = table[:, table[2].argsort(kind="stable")]
        arcs = Arcs(*columns)

        firsts = np.flatnonzero(used & ~np.roll(used, 1))
        owners = firsts.searchsorted(arcs.begins, side="right") - 1
        keys = np.sort(np.append(sources, targets))  # `union1d` would hash, and import `numpy.ma`.
        keys = keys[np.diff(keys, prepend=-1) > 0]
        bases = keys.searchsorted(firsts << 32)[owners]
        nodes = (keys.searchsorted(side) - bases for side in (sources, targets))
        counts = np.bincount(owners, minlength=len(firsts))
        lattices = Lattices(next(nodes), next(nodes), 0 * owners, counts, n_labels=1)
        padded = ops.concat([ops.asarray([0]), scores], 0)
        arc_scores = ops.take(padded, np.where(arcs.steps == 0, arcs.edits + 1, 0))
        origins = np.arange(len(owners))
        return cls(edits, arcs, lattices, origins, arc_scores, ops.asarray([[0]]), ops)

    def words(self, sentences: Sequence[Sequence[str]]) -> tuple[list[str], ...]:
        """For each of `arcs`: the token that it writes, the one before it, and the one after."""
        flat, writes = [t for tokens in sentences for t in (*tokens, EDGE)], self.edits.writes or ()
        rows = [
            (flat[begin - 1], flat[begin], flat[end])
            if edit < 0
            else (flat[begin - 1], *writes[edit], flat[end])[step : step + 3]
            for begin, end, edit, step in zip(*(side.tolist() for side in self.arcs), strict=True)
        ]
        return tuple([row[side] for row in rows] for side in (1, 0, 2))

    def with_histories(self, trigrams: Trigrams, scores: Array) -> EditLattices:
        """Split as `NgramModel.expand` split them, with `scores` added to the new arcs."""
        return self._split(trigrams.lattices, trigrams.origins, scores)

    def with_labels(self, fits: Array, likely: Mask, transitions: Array) -> EditLattices:
        """Each arc split by its `likely` labels, which `fits` score. Both are (arcs, labels)."""
        old, n_labels = self.lattices, likely.shape[1]
        rows, labels = np.nonzero(likely[self.origins])
        owners = np.arange(len(old)).repeat(old.arc_counts)[rows]
        counts = np.bincount(owners, minlength=len(old))
        lattices = Lattices(old.begins[rows], old.ends[rows], labels, counts, n_labels=n_labels)
        scores = self.ops.take(fits.reshape(-1), self.origins[rows] * n_labels + labels)
        return replace(self._split(lattices, rows, scores), transitions=transitions)

    def marginals(self, *, changing: bool = False) -> Floats:
        """(edits,): each one's probability; if `changing`, given that no token is kept."""
        allowed = self.arcs.edits[self.origins] >= 0 if changing else None
        scores, transitions = (
            self.ops.numpy(array).astype(np.float64) for array in (self.scores, self.transitions)
        )
        found = self.lattices.marginals(scores, transitions, allowed)
        own = np.bincount(self.origins, found, len(self.arcs.edits))
        opens, taken = (self.arcs.edits >= 0) & (self.arcs.steps == 0), np.zeros(len(self.edits))
        taken[self.arcs.edits[opens]] = own[opens]
        return taken

    def agreeing(self, right: Mask, optional: Mask | None = None) -> Mask:
        """The arcs of the paths that make `right` edits wherever there are some, and no others
        but `optional` ones. So where a lattice lacks the fix, keeping the text counts as right."""
        edits, arcs = self.edits, self.arcs
        fixed = covered(edits.begins[right], edits.ends[right], int(edits.sizes.sum()))
        possible = np.append(right if optional is None else right | optional, False)
        allowed: Mask = np.where(arcs.edits < 0, ~fixed[arcs.begins], possible[arcs.edits])
        return allowed[self.origins]

    def loss(self, allowed: Mask, *, changing: bool = False) -> Array:
        """(lattices,): minus the log-probability of the paths of `allowed` arcs."""
        among = self.arcs.edits[self.origins] >= 0 if changing else None
        every, agreeing = (
            self.lattices.log_partition(self.scores, self.transitions, arcs)
            for arcs in (among, allowed)
        )
        return every - agreeing

    def _split(self, lattices: Lattices, rows: Integers, scores: Array) -> EditLattices:
        total = self.ops.take(self.scores, rows) + scores
        return replace(self, lattices=lattices, origins=self.origins[rows], scores=total)


def shares_given_error(scores: Floats, counts: Sequence[int]) -> list[list[float]]:
    """For spans with so many candidates each: each one's probability, if the span is wrong."""
    lattices = EditLattices.build(Edits.apart(counts), scores, Ops({}))
    flat = iter(lattices.marginals(changing=True).tolist())
    return [list(islice(flat, count)) for count in counts]
