"""8-bit arithmetic. Sums of integers are exact, so a row's result never depends on its batch."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn._native.network import IntegerMatrix, products

LEVELS = 127
Rows = Tensor | NDArray[np.int64]


@dataclass(frozen=True)
class Quantised:
    """Row `i` stands for `values[i] * scales[i]`."""

    values: Tensor
    """int8 (rows, width)"""
    scales: Tensor
    """float32 (rows,)"""

    @classmethod
    def of(cls, rows: Tensor) -> Quantised:
        scales = (rows.abs().amax(1).clamp(min=1e-8) / LEVELS).float()
        return cls((rows / scales[:, None]).round_().to(torch.int8), scales)

    @classmethod
    def of_states(cls, states: Tensor) -> Quantised:
        return cls(states, torch.full((len(states),), 1 / LEVELS, dtype=torch.float32))

    @classmethod
    def of_arrays(cls, values: NDArray[np.int8], scales: NDArray[np.float32]) -> Quantised:
        return cls(torch.from_numpy(values), torch.from_numpy(scales))

    def __getitem__(self, rows: Rows) -> Quantised:
        (values, scales), at = self.arrays, np.asarray(rows)
        return Quantised.of_arrays(values.take(at, 0), scales.take(at))

    def __reduce__(self) -> tuple[type[Quantised], tuple[Tensor, Tensor]]:
        return Quantised, (self.values, self.scales)

    @property
    def arrays(self) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
        return self.values.contiguous().numpy(), self.scales.contiguous().numpy()

    @cached_property
    def matrix(self) -> IntegerMatrix:
        """The rows as weights, in the order in which this processor multiplies them."""
        return IntegerMatrix(*self.arrays)

    def dense(self, dtype: torch.dtype = torch.float32) -> Tensor:
        return self.values.to(dtype).mul_(self.scales[:, None])

    def times(self, factors: Tensor | float) -> Quantised:
        """Each row times its factor."""
        return Quantised(self.values, self.scales * factors)

    def linear(self, weights: Quantised, bias: Tensor) -> Tensor:
        """float32 (rows, outputs), for `weights` of shape (outputs, width)."""
        biases = bias.float().expand(len(weights.scales)).contiguous().numpy()
        return torch.from_numpy(weights.matrix.apply(*self.arrays, biases, torch.get_num_threads()))

    def dots(self, other: Quantised) -> Tensor:
        """float32 (rows,): the product of each row with its like in `other`, or the only one."""
        rows = np.arange(len(self.scales))
        return self.dots_at(rows, other, rows * (len(other.scales) > 1))

    def dots_at(self, rows: Rows, other: Quantised, other_rows: Rows) -> Tensor:
        """`self[rows].dots(other[other_rows])`, without copying either."""
        (left, left_scales), (right, right_scales) = self.arrays, other.arrays
        ours, theirs = (np.ascontiguousarray(np.asarray(r), np.int64) for r in (rows, other_rows))
        sums = products(left, ours, right, theirs)
        return torch.from_numpy(sums * left_scales[ours] * right_scales[theirs])
