"""8-bit arithmetic. Sums of integers are exact, so a row's result never depends on its batch."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import torch
from torch import Tensor

LEVELS = 127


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
        return cls(states, torch.full((len(states),), 1 / LEVELS))

    def __getitem__(self, rows: Tensor) -> Quantised:
        return Quantised(self.values.index_select(0, rows), self.scales.index_select(0, rows))

    def dense(self, dtype: torch.dtype = torch.float32) -> Tensor:
        return self.values.to(dtype).mul_(self.scales[:, None])

    def linear(self, weights: Quantised, bias: Tensor) -> Tensor:
        """float32 (rows, outputs), for `weights` of shape (outputs, width)."""
        products = integer_products(self.values, weights.values).float()
        return products.mul_(self.scales[:, None]).mul_(weights.scales).add_(bias)

    def dots(self, other: Quantised) -> Tensor:
        """float32 (rows,): the product of each row with the same row of `other`."""
        return self.values.float().mul_(other.values).sum(1) * self.scales * other.scales


def integer_products(rows: Tensor, weights: Tensor) -> Tensor:
    """int32 `rows @ weights.T`. float32 holds these sums exactly too, but is slower."""
    if len(rows) and _has_integer_dot():
        return torch._int_mm(rows, weights.T)
    return (rows.float() @ weights.float().T).int()


@cache
def _has_integer_dot() -> bool:
    # Without VNNI, PyTorch's integer product is a plain loop, or saturates.
    probe = getattr(torch.cpu, "_is_vnni_supported", None)
    return bool(probe and probe())
