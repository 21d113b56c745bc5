"""The typed face of the core. Every fault in what it is given is a `LatticeError`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn._native.lattice import Graph
from gecnn.errors import LatticeError
from gecnn.lattice.autograd import LogPartition, doubles

Integers = Sequence[int] | NDArray[np.integer[Any]] | Tensor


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
        self._arcs = (
            _integers("begins", begins),
            _integers("ends", ends),
            _integers("labels", labels),
        )
        counts = [len(self.begins)] if arc_counts is None else arc_counts
        self.arc_counts = _integers("arc_counts", counts)
        self.n_labels = _positive("n_labels", n_labels)
        with _checked():
            self._graph = Graph(*self._arcs, self.arc_counts, n_labels)

    @classmethod
    def chains(cls, lengths: Integers, n_labels: int) -> Lattices:
        """Linear-chain CRFs: arcs in order of sentence, position, label."""
        chains, sizes = cls.__new__(cls), _integers("lengths", lengths)
        chains.n_labels = _positive("n_labels", n_labels)
        with _checked():
            chains._graph = Graph.chains(sizes, chains.n_labels)
        chains.arc_counts = _integers("arc_counts", sizes * chains.n_labels)
        return chains

    @cached_property
    def _arcs(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Those of chains, which take longer to list than to decode, wait until asked for."""
        firsts = np.repeat(np.cumsum(self.arc_counts) - self.arc_counts, self.arc_counts)
        begins, labels = np.divmod(np.arange(self.n_arcs) - firsts, self.n_labels)
        return (
            _integers("begins", begins),
            _integers("ends", begins + 1),
            _integers("labels", labels),
        )

    @property
    def begins(self) -> NDArray[np.int64]:
        return self._arcs[0]

    @property
    def ends(self) -> NDArray[np.int64]:
        return self._arcs[1]

    @property
    def labels(self) -> NDArray[np.int64]:
        return self._arcs[2]

    def __len__(self) -> int:
        return len(self.arc_counts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.begins, self.ends, self.labels, self.arc_counts, self.n_labels)

    @property
    def n_arcs(self) -> int:
        return self._graph.n_arcs

    def viterbi(
        self, arc_scores: Tensor, transitions: Tensor, allowed: Tensor | None = None
    ) -> list[list[int]]:
        """For each lattice, its best path as indices into the batch's arcs."""
        return self._best_paths(arc_scores, transitions, 1, allowed)[0]

    def nbest(
        self, arc_scores: Tensor, transitions: Tensor, n: int, allowed: Tensor | None = None
    ) -> list[list[ScoredPath]]:
        """For each lattice, its `n` best paths or all that it has, best first."""
        arcs, totals, counts = self._best_paths(arc_scores, transitions, n, allowed)
        paths = map(ScoredPath, arcs, totals)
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
        once, threads = np.ones(len(self)), torch.get_num_threads()
        with _checked():
            log_z, alpha = self._graph.forward(scores, matrix, threads)
            arcs, _ = self._graph.backward(scores, matrix, alpha, log_z, once, False, threads)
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

    def _best_paths(
        self, arc_scores: Tensor, transitions: Tensor, n: int, allowed: Tensor | None
    ) -> tuple[list[list[int]], list[float], list[int]]:
        """Each path's arcs and score, and each lattice's number of paths."""
        scores = self._scores(arc_scores, transitions, allowed)
        dtype = torch.float64 if scores.dtype == torch.float64 else torch.float32
        flat, matrix = (t.detach().to("cpu", dtype).contiguous() for t in (scores, transitions))
        with _checked():
            arcs, lengths, totals, counts = self._graph.best_paths(
                flat.numpy(), matrix.numpy(), _positive("n", n), torch.get_num_threads()
            )
        return [arcs[a:b] for a, b in pairwise(accumulate(lengths, initial=0))], totals, counts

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
