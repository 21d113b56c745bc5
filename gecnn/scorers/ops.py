"""The operations that networks are written in, on NumPy and native code.

`gecnn.training.torch_ops` has the same for training. Indices and masks are NumPy arrays on both
back ends. Here a row's float32 result does not depend on the rest of its batch.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gecnn._native.network import FloatMatrix, gate_halves, layer_norm, log_softmax
from gecnn.lattice.threads import n_threads
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.quantised import LEVELS, Quantised

Array: TypeAlias = Any
"""The back end's own array. Both kinds have arithmetic, slices, `reshape`, `sum` and `clip`."""
NORM_EPSILON = 1e-5
LARGEST_STATE = 5.0


class Ops:
    """It holds a network's weights. A layer `name` has `name.weight`, and may have `name.bias`."""

    training = False
    """Whether the weights are being trained. Pruning must then spare the right answers."""

    def __init__(self, weights: Mapping[str, Floats]) -> None:
        self._weights = weights
        self._floats: dict[str, FloatMatrix] = {}
        self._integers: dict[str, Quantised] = {}

    def weight(self, name: str) -> Array:
        return self._weights[name].astype(np.float32, copy=False)

    def asarray(self, values: ArrayLike) -> Array:
        return np.asarray(values, np.float32)

    def numpy(self, array: Array) -> NDArray[Any]:
        """Its values, through which no gradient flows."""
        return np.asarray(array)

    def take(self, array: Array, rows: Integers) -> Array:
        return array.take(rows, 0)

    def concat(self, arrays: Sequence[Array], axis: int = 1) -> Array:
        return np.concatenate(arrays, axis)

    def embed(self, name: str, ids: Integers) -> Array:
        """A row for each id, or the sum of the rows for each row of ids."""
        table = self.weight(f"{name}.weight")
        first, *others = ids.reshape(len(ids), ids.shape[1] if ids.ndim > 1 else 1).T
        total = table.take(first, 0)
        for column in others:
            total += table.take(column, 0)
        return total

    def linear(self, name: str, *parts: Array | Quantised, dropout: float = 0.0) -> Array:
        """Of parts that stand side by side. `dropout` is for the 8-bit ones."""
        if name not in self._floats:
            self._floats[name] = FloatMatrix(self.weight(f"{name}.weight"), self._bias(name))
        arrays = [
            part.arrays if isinstance(part, Quantised) else np.ascontiguousarray(part, np.float32)
            for part in parts
        ]
        return self._floats[name].apply(arrays, n_threads())

    def convolve(
        self,
        name: str,
        states: Array,
        owners: Integers,
        reach: int,
        *,
        rough: bool = False,
        largest: float = LARGEST_STATE,
    ) -> Array:
        """A linear layer on each row and the rows `reach` before and after it that have the same
        owner. `rough` multiplies in 8 bits, and is for normalised states: it clips them at
        `largest`, so that one scale serves them all."""
        if rough:
            if name not in self._integers:
                self._integers[name] = Quantised.of(self.weight(f"{name}.weight") * largest)
            places, bias = np.ascontiguousarray(owners, np.int64), self._bias(name)
            return self._integers[name].matrix.convolve(
                _rows(states), LEVELS / largest, places, reach, bias, n_threads()
            )
        width, joined = states.shape[1], (owners[reach:] == owners[:-reach])[:, None]
        rows = np.zeros((len(states), 3 * width), states.dtype)
        rows[:, :width] = states
        np.copyto(rows[reach:, width : 2 * width], states[:-reach], where=joined)
        np.copyto(rows[:-reach, 2 * width :], states[reach:], where=joined)
        return self.linear(name, rows)

    def dropout(self, array: Array, rate: float) -> Array:
        return array

    def gate(self, halves: Array) -> Array:
        """The first half of each row times the SiLU of the second."""
        return gate_halves(np.ascontiguousarray(halves))

    def silu(self, array: Array) -> Array:
        return array * (0.5 + np.tanh(array / 2) / 2)

    def relu(self, array: Array) -> Array:
        return np.maximum(array, 0)

    def tanh(self, array: Array) -> Array:
        return np.tanh(array)

    def exp(self, array: Array) -> Array:
        return np.exp(array)

    def log_softmax(self, array: Array) -> Array:
        """Along the last axis."""
        return log_softmax(_rows(array)).reshape(array.shape)

    def layer_norm(self, array: Array) -> Array:
        """Along the last axis, without weights."""
        return layer_norm(_rows(array), NORM_EPSILON).reshape(array.shape)

    def _bias(self, name: str) -> Array:
        if f"{name}.bias" in self._weights:
            return self.weight(f"{name}.bias")
        return np.zeros(len(self._weights[f"{name}.weight"]), np.float32)


def _rows(array: Array) -> NDArray[np.float32]:
    return np.ascontiguousarray(array, np.float32).reshape(-1, array.shape[-1])
