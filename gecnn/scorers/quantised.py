"""8-bit arithmetic. Sums of integers are exact, so a row's result never depends on its batch."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gecnn._native.network import IntegerMatrix, products
from gecnn.lattice.threads import n_threads
from gecnn.scorers.arrays import Floats, Integers, Mask

LEVELS = 127


@dataclass(frozen=True)
class Quantised:
    """Row `i` stands for `values[i] * scales[i]`."""

    values: NDArray[np.int8]
    scales: NDArray[np.float32]

    @classmethod
    def of(cls, rows: Floats) -> Quantised:
        scales = (np.abs(rows).max(1).clip(min=1e-8) / LEVELS).astype(np.float32)
        return cls((rows / scales[:, None]).round().astype(np.int8), scales)

    @classmethod
    def of_states(cls, states: NDArray[np.int8]) -> Quantised:
        return cls(states, np.full(len(states), 1 / LEVELS, np.float32))

    def __len__(self) -> int:
        return len(self.scales)

    def __getitem__(self, rows: Integers) -> Quantised:
        return Quantised(self.values.take(rows, 0), self.scales.take(rows))

    def __reduce__(self) -> tuple[type[Quantised], tuple[object, ...]]:
        return Quantised, self.arrays

    @property
    def arrays(self) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
        return self.values, self.scales

    @cached_property
    def matrix(self) -> IntegerMatrix:
        """The rows as weights, in the order in which this processor multiplies them."""
        return IntegerMatrix(*self.arrays)

    def dense(self) -> NDArray[np.float32]:
        return np.multiply(self.values, self.scales[:, None], dtype=np.float32)

    def times(self, factors: Mask | float) -> Quantised:
        """Each row times its factor."""
        return Quantised(self.values, (self.scales * factors).astype(np.float32))

    def linear(self, weights: Quantised, bias: Floats | None = None) -> NDArray[np.float32]:
        """(rows, outputs), for `weights` of shape (outputs, width)."""
        biases = np.zeros(len(weights), np.float32) if bias is None else bias
        return weights.matrix.apply(*self.arrays, biases, n_threads())

    def dots(self, other: Quantised) -> NDArray[np.float32]:
        """(rows,): the product of each row with its like in `other`, or the only one."""
        rows = np.arange(len(self))
        return self.dots_at(rows, other, rows * (len(other) > 1))

    def dots_at(
        self, rows: Integers, other: Quantised, other_rows: Integers
    ) -> NDArray[np.float32]:
        """`self[rows].dots(other[other_rows])`, without copying either."""
        ours, theirs = (np.ascontiguousarray(r, np.int64) for r in (rows, other_rows))
        sums = products(self.values, ours, other.values, theirs)
        return sums * self.scales[ours] * other.scales[theirs]
