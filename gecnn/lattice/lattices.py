"""The typed face of the core. Every fault in what it is given is a `LatticeError`."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lattice import Graph
from gecnn.errors import LatticeError
from gecnn.lattice.threads import n_threads

if TYPE_CHECKING:
    from torch import Tensor

Values: TypeAlias = "NDArray[Any] | Tensor"
Integers: TypeAlias = "Sequence[int] | Values"
_Scores = TypeVar("_Scores", bound=Values)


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
    Scores may be tensors or NumPy arrays, and results are of the same kind.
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
        self, arc_scores: Values, transitions: Values, allowed: Values | None = None
    ) -> list[list[int]]:
        """For each lattice, its best path as indices into the batch's arcs."""
        return self._best_paths(arc_scores, transitions, 1, allowed)[0]

    def nbest(
        self, arc_scores: Values, transitions: Values, n: int, allowed: Values | None = None
    ) -> list[list[ScoredPath]]:
        """For each lattice, its `n` best paths or all that it has, best first."""
        arcs, totals, counts = self._best_paths(arc_scores, transitions, n, allowed)
        paths = map(ScoredPath, arcs, totals)
        return [list(islice(paths, count)) for count in counts]

    def log_partition(
        self, arc_scores: _Scores, transitions: Values, allowed: Values | None = None
    ) -> _Scores:
        """(lattices,): the log of the summed exponentials of all paths' scores. Differentiable."""
        scores, matrix = self._scores(arc_scores, transitions, allowed)
        with _checked():
            if not _is_tensor(scores):
                log_z, _ = self._graph.forward(
                    _plain(scores, "d"), _plain(matrix, "d"), n_threads()
                )
                return _like(arc_scores, log_z)
            from gecnn.lattice.autograd import LogPartition

            result: _Scores = LogPartition.apply(self._graph, scores, matrix)  # type: ignore[no-untyped-call]
        return result

    def loss(self, arc_scores: _Scores, transitions: Values, allowed: Values) -> _Scores:
        """(lattices,): minus the log-probability of the paths that agree with what is known."""
        agreeing: Any = self.log_partition(arc_scores, transitions, allowed)
        loss: _Scores = self.log_partition(arc_scores, transitions) - agreeing
        return loss

    def marginals(
        self, arc_scores: _Scores, transitions: Values, allowed: Values | None = None
    ) -> _Scores:
        """(arcs,): the probability that the path takes each arc. Not differentiable."""
        scores, matrix = (
            _plain(own, "d") for own in self._scores(arc_scores, transitions, allowed)
        )
        once, threads = np.ones(len(self)), n_threads()
        with _checked():
            log_z, alpha = self._graph.forward(scores, matrix, threads)
            arcs, _ = self._graph.backward(scores, matrix, alpha, log_z, once, False, threads)
        return _like(arc_scores, arcs)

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
        self, arc_scores: Values, transitions: Values, n: int, allowed: Values | None
    ) -> tuple[list[list[int]], list[float], list[int]]:
        """Each path's arcs and score, and each lattice's number of paths."""
        given = self._scores(arc_scores, transitions, allowed)
        flat, matrix = (_plain(own, "d" if given[0].itemsize == 8 else "f") for own in given)
        with _checked():
            arcs, lengths, totals, counts = self._graph.best_paths(
                flat, matrix, _positive("n", n), n_threads()
            )
        return [arcs[a:b] for a, b in pairwise(accumulate(lengths, initial=0))], totals, counts

    def _scores(self, scores: Any, transitions: Any, allowed: Any) -> tuple[Any, Any]:
        """Both of the kind of `scores`, in which arcs that are not allowed score -inf."""
        _require("arc_scores", scores, (self.n_arcs,), "float")
        _require("transitions", transitions, (self.n_labels, self.n_labels), "float")
        if allowed is not None:
            _require("allowed", allowed, (self.n_arcs,), "bool")
        if not _is_tensor(scores):
            kept = scores if allowed is None else np.where(_plain(allowed), scores, -np.inf)
            return kept, transitions
        as_tensor = sys.modules["torch"].as_tensor
        if allowed is not None:
            scores = scores.masked_fill(~as_tensor(allowed, device=scores.device), -np.inf)
        return scores, as_tensor(transitions)


def _is_tensor(values: object) -> bool:
    """Whoever has a tensor has imported PyTorch."""
    return isinstance(values, getattr(sys.modules.get("torch"), "Tensor", ()))


def _plain(values: Any, dtype: str | None = None) -> NDArray[Any]:
    if _is_tensor(values):
        values = values.detach().cpu()
        values = values.float() if "bfloat" in str(values.dtype) else values
        values = values.numpy()
    return np.asarray(values, dtype, order="C")


def _like(given: _Scores, result: NDArray[np.float64]) -> _Scores:
    model: Any = given
    made: Any = (
        sys.modules["torch"].from_numpy(result).to(given)
        if _is_tensor(given)
        else result.astype(model.dtype, copy=False)
    )
    return cast(_Scores, made)


def _restore(begins: Any, ends: Any, labels: Any, arc_counts: Any, n_labels: int) -> Lattices:
    return Lattices(begins, ends, labels, arc_counts, n_labels=n_labels)


def _require(name: str, values: Any, shape: tuple[int, ...], kind: str) -> None:
    is_array = isinstance(values, np.ndarray) or _is_tensor(values)
    if not is_array or kind not in str(values.dtype):
        given = values.dtype if is_array else type(values).__name__
        raise LatticeError(f"{name} must be a {kind} tensor or array, not {given}")
    if values.shape != shape:
        raise LatticeError(f"{name} has shape {tuple(values.shape)}; these lattices need {shape}")


def _positive(name: str, value: object) -> int:
    if not isinstance(value, int | np.integer) or not 0 < value < 1 << 31:
        raise LatticeError(f"{name} must be a positive integer below 2**31, not {value!r}")
    return int(value)


def _integers(name: str, values: Integers) -> NDArray[np.int64]:
    with _checked():
        array = np.asarray(_plain(values))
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
