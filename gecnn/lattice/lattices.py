"""The typed face of the core. Every fault in what it is given is a `LatticeError`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn._native.lattice import Graph
from gecnn.errors import LatticeError
from gecnn.lattice.autograd import LogPartition, doubles

Integers = Sequence[int] | NDArray[np.integer[Any]] | Tensor
_MOST_ARCS = 1 << 29


class ScoredPath(NamedTuple):
    arcs: list[int]
    score: float


@dataclass(frozen=True)
class Trigrams:
    """Lattices with the same paths as their source, in which every arc has one history."""

    lattices: Lattices
    origins: NDArray[np.int64]
    """(arcs,): the source arc that each arc copies."""
    histories: NDArray[np.int64]
    """(arcs, 2): the second last and the last word before each arc; -1 before the first."""


class Lattices:
    """A batch of lattices, whose arcs stand end to end in flat arrays.

    Lattice `i` owns the next `arc_counts[i]` arcs, in any order; without `arc_counts` there is
    one lattice. Its paths run from node 0 to its highest node, which is at most twice its arc
    count, and each arc leads to a higher node.

    In every method `arc_scores` has shape (arcs,) and `transitions` (labels, labels), where
    `transitions[i, j]` scores label `i` followed by `j`. A score of `-inf` forbids. `allowed`,
    a boolean (arcs,), keeps to the paths that use allowed arcs alone. Instances are read-only.
    """

    def __init__(
        self,
        begins: Integers,
        ends: Integers,
        labels: Integers,
        arc_counts: Integers | None = None,
        *,
        n_labels: int,
    ) -> None:
        self.begins = _integers("begins", begins)
        self.ends = _integers("ends", ends)
        self.labels = _integers("labels", labels)
        counts = [len(self.begins)] if arc_counts is None else arc_counts
        self.arc_counts = _integers("arc_counts", counts)
        self.n_labels = _positive("n_labels", n_labels)
        with _checked():
            self._graph = Graph(self.begins, self.ends, self.labels, self.arc_counts, n_labels)

    @classmethod
    def chains(cls, lengths: Integers, n_labels: int) -> Lattices:
        """Linear-chain CRFs: arcs in order of sentence, position, label."""
        sizes, n_labels = _integers("lengths", lengths), _positive("n_labels", n_labels)
        if (sizes < 0).any() or sizes.sum(dtype=np.float64) * n_labels >= _MOST_ARCS:
            raise LatticeError("lengths must not be negative, and must make under 2**29 arcs")
        positions = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
        begins = np.repeat(positions, n_labels)
        labels = np.arange(len(begins)) % n_labels
        return cls(begins, begins + 1, labels, sizes * n_labels, n_labels=n_labels)

    def __len__(self) -> int:
        return len(self.arc_counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.begins, self.ends, self.labels, self.arc_counts, self.n_labels)

    @property
    def n_arcs(self) -> int:
        return len(self.begins)

    def viterbi(
        self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor | None = None
    ) -> list[list[int]]:
        """For each lattice, its best path as indices into the batch's arcs."""
        return [paths[0].arcs for paths in self.nbest(arc_scores, transitions, 1, allowed)]

    def nbest(
        self, arc_scores: Tensor, transitions: Tensor, n: int, allowed: Tensor | None = None
    ) -> list[list[ScoredPath]]:
        """For each lattice, its `n` best paths or all that it has, best first."""
        scores = self._scores(arc_scores, transitions, allowed)
        dtype = torch.float64 if scores.dtype == torch.float64 else torch.float32
        flat, matrix = (t.detach().to("cpu", dtype).contiguous() for t in (scores, transitions))
        with _checked():
            arcs, lengths, totals, counts = self._graph.best_paths(
                flat.numpy(), matrix.numpy(), _positive("n", n)
            )
        rest = iter(arcs)
        paths = (ScoredPath(list(islice(rest, k)), s) for k, s in zip(lengths, totals, strict=True))
        return [list(islice(paths, count)) for count in counts]

    def log_partition(
        self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor | None = None
    ) -> Tensor:
        """(lattices,): the log of the summed exponentials of all paths' scores. Differentiable."""
        scores = self._scores(arc_scores, transitions, allowed)
        with _checked():
            result: Tensor = LogPartition.apply(self._graph, scores, transitions)  # type: ignore[no-untyped-call]
        return result

    def loss(self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor) -> Tensor:
        """(lattices,): minus the log-probability of the paths that agree with what is known."""
        agreeing = self.log_partition(arc_scores, transitions, allowed)
        return self.log_partition(arc_scores, transitions) - agreeing

    def marginals(
        self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor | None = None
    ) -> Tensor:
        """(arcs,): the probability that the path takes each arc. Not differentiable."""
        scores, matrix = (
            doubles(self._scores(arc_scores, transitions, allowed)),
            doubles(transitions),
        )
        with _checked():
            log_z, alpha = self._graph.forward(scores, matrix)
            arcs, _ = self._graph.backward(scores, matrix, alpha, log_z, np.ones(len(self)), False)
        return torch.from_numpy(arcs).to(arc_scores)

    def expand_trigrams(self, words: Integers) -> Trigrams:
        """Split arcs by the two words before them, so that trigram scores are arc scores.

        `words` (arcs,) holds each arc's word id, or -1 for an arc that writes no word.
        """
        ids = _integers("words", words)
        if ((ids < -1) | (ids >= 1 << 30)).any():
            raise LatticeError("words must be ids from 0 to 2**30, or -1 for no word")
        with _checked():
            found, counts = self._graph.expand(ids.astype(np.int32))
        rows = found.astype(np.int64)
        labels = self.labels[rows[:, 2]]
        lattices = Lattices(rows[:, 0], rows[:, 1], labels, counts, n_labels=self.n_labels)
        return Trigrams(lattices, rows[:, 2], rows[:, 3:])

    def _scores(self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor | None) -> Tensor:
        _require("arc_scores", arc_scores, (self.n_arcs,), "float")
        _require("transitions", transitions, (self.n_labels, self.n_labels), "float")
        if allowed is None:
            return arc_scores
        _require("allowed", allowed, (self.n_arcs,), "bool")
        return arc_scores.masked_fill(~allowed.to(arc_scores.device), -torch.inf)


def _restore(begins: Any, ends: Any, labels: Any, arc_counts: Any, n_labels: int) -> Lattices:
    return Lattices(begins, ends, labels, arc_counts, n_labels=n_labels)


def _require(name: str, tensor: object, shape: tuple[int, ...], kind: str) -> None:
    if not isinstance(tensor, Tensor) or kind not in str(tensor.dtype):
        given = tensor.dtype if isinstance(tensor, Tensor) else type(tensor).__name__
        raise LatticeError(f"{name} must be a {kind} tensor, not {given}")
    if tensor.shape != shape:
        raise LatticeError(f"{name} has shape {tuple(tensor.shape)}; these lattices need {shape}")


def _positive(name: str, value: object) -> int:
    if not isinstance(value, int | np.integer) or not 0 < value < 1 << 31:
        raise LatticeError(f"{name} must be a positive integer below 2**31, not {value!r}")
    return int(value)


def _integers(name: str, values: Integers) -> NDArray[np.int64]:
    with _checked():
        array = np.asarray(values.detach().cpu() if isinstance(values, Tensor) else values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise LatticeError(f"{name} must be a row of integers, not {array.dtype} {array.shape}")
    copy = array.astype(np.int64)
    copy.flags.writeable = False
    return copy


@contextmanager
def _checked() -> Iterator[None]:
    try:
        yield
    except (ValueError, TypeError) as error:
        raise LatticeError(str(error)) from None
