"""The operations of `gecnn.scorers.ops` in PyTorch, for training."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import ArrayLike, NDArray
from torch import Tensor, nn
from torch.nn import functional

from gecnn.pipeline.storage import Arrays
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.ops import LARGEST_STATE, NORM_EPSILON, Ops
from gecnn.scorers.quantised import Quantised


class TorchOps(Ops):
    """`module` holds the weights as parameters, under their own names."""

    training = True

    def __init__(self, weights: Mapping[str, Floats], frozen: Container[str] = ()) -> None:
        self.module = nn.Module()
        for name, values in weights.items():
            *path, leaf = name.split(".")
            holder = self.module
            for step in path:
                if step not in holder._modules:
                    holder._modules[step] = nn.Module()
                holder = holder._modules[step] or holder
            holder._parameters[leaf] = nn.Parameter(torch.tensor(values), name not in frozen)
        self._parameters = dict(self.module.named_parameters())

    @property
    def device(self) -> torch.device:
        return next(iter(self._parameters.values())).device

    def arrays(self) -> Arrays:
        return {name: self.numpy(weight) for name, weight in self._parameters.items()}

    def weight(self, name: str) -> Tensor:
        return self._parameters[name]

    def asarray(self, values: ArrayLike) -> Tensor:
        return torch.from_numpy(np.array(values, np.float32)).to(self.device)

    def indices(self, values: ArrayLike) -> Tensor:
        return torch.from_numpy(np.array(values, np.int64)).to(self.device)

    def numpy(self, array: Tensor) -> NDArray[Any]:
        return array.detach().float().cpu().numpy()

    def take(self, array: Tensor, rows: Integers) -> Tensor:
        return array.index_select(0, self.indices(rows))

    def concat(self, arrays: Sequence[Tensor], axis: int = 1) -> Tensor:
        return torch.cat(list(arrays), axis)

    def embed(self, name: str, ids: Integers) -> Tensor:
        table, rows = self.weight(f"{name}.weight"), self.indices(ids)
        if ids.ndim == 1:
            return functional.embedding(rows, table)
        return functional.embedding_bag(rows, table, mode="sum")

    def linear(self, name: str, *parts: Tensor | Quantised, dropout: float = 0.0) -> Tensor:
        dense = [
            self.dropout(torch.from_numpy(part.dense()).to(self.device), dropout)
            if isinstance(part, Quantised)
            else part
            for part in parts
        ]
        rows = torch.cat(dense, 1) if len(dense) > 1 else dense[0]
        bias = self._parameters.get(f"{name}.bias")
        return functional.linear(rows, self.weight(f"{name}.weight"), bias)

    def convolve(
        self,
        name: str,
        states: Tensor,
        owners: Integers,
        reach: int,
        *,
        rough: bool = False,
        largest: float = LARGEST_STATE,
    ) -> Tensor:
        if torch.is_autocast_enabled(self.device.type):
            states = states.bfloat16()
        padded, rows = np.pad(owners, reach, constant_values=-1), np.arange(len(owners)) + reach
        sides = [
            states.roll(by, 0) * self.asarray(padded[rows - by] == owners).to(states)[:, None]
            for by in (reach, -reach)
        ]
        return self.linear(name, states, *sides)

    def dropout(self, array: Tensor, rate: float) -> Tensor:
        return functional.dropout(array, rate, self.module.training) if rate else array

    def gate(self, halves: Tensor) -> Tensor:
        values, gates = halves.chunk(2, 1)
        return values * functional.silu(gates)

    def silu(self, array: Tensor) -> Tensor:
        return functional.silu(array)

    def relu(self, array: Tensor) -> Tensor:
        return array.relu()

    def tanh(self, array: Tensor) -> Tensor:
        return array.tanh()

    def exp(self, array: Tensor) -> Tensor:
        return array.exp()

    def log_softmax(self, array: Tensor) -> Tensor:
        return array.log_softmax(-1)

    def layer_norm(self, array: Tensor) -> Tensor:
        return functional.layer_norm(array, array.shape[-1:], eps=NORM_EPSILON)
