"""A linear layer that trains in PyTorch and checks in native code."""

from __future__ import annotations

from typing import Any
from weakref import WeakKeyDictionary

import torch
from torch import Tensor, nn
from torch.nn import functional

from gecnn._native.network import FloatMatrix, gate_halves
from gecnn.scorers.quantised import Quantised

# Apart from the layers, so that those can be copied and pickled.
_packed: WeakKeyDictionary[Linear, tuple[Any, FloatMatrix]] = WeakKeyDictionary()


def gate(halves: Tensor) -> Tensor:
    """The first half of each row times the SiLU of the second, whatever the batch."""
    if halves.dtype == torch.float32 and halves.is_cpu and not torch.is_grad_enabled():
        return torch.from_numpy(gate_halves(halves.contiguous().numpy()))
    values, gates = halves.chunk(2, 1)
    return values * functional.silu(gates)


class Linear(nn.Linear):
    """Takes its input in parts that stand side by side. `dropout` is for the 8-bit parts.

    In a head as stored, it gives float32 that does not depend on the batch, at a few times the
    speed of float64. PyTorch's sums and products keep that so; its exponentials need float64.
    """

    def __init__(self, inputs: int, outputs: int, bias: bool = True, dropout: float = 0.0) -> None:
        super().__init__(inputs, outputs, bias)
        self.dropout = dropout

    def forward(self, *parts: Tensor | Quantised) -> Tensor:
        weight = self.weight
        stored = weight.dtype == torch.float64 or not weight.requires_grad
        if stored and weight.is_cpu and not torch.is_grad_enabled():
            arrays = [
                part.arrays if isinstance(part, Quantised) else part.float().contiguous().numpy()
                for part in parts
            ]
            return torch.from_numpy(self._matrix().apply(arrays, torch.get_num_threads()))
        dense = [
            functional.dropout(part.dense().to(weight), self.dropout, self.training)
            if isinstance(part, Quantised)
            else part.to(weight)
            for part in parts
        ]
        return super().forward(torch.cat(dense, 1) if len(dense) > 1 else dense[0])

    def _matrix(self) -> FloatMatrix:
        state = [(p.data_ptr(), p._version) for p in self.parameters()]
        if self not in _packed or _packed[self][0] != state:
            bias = torch.zeros(self.out_features) if self.bias is None else self.bias
            _packed[self] = state, FloatMatrix(self.weight.float().numpy(), bias.float().numpy())
        return _packed[self][1]
