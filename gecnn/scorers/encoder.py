"""The pretrained encoder: a forward and a backward LSTM that do not mix.

A sentence of n tokens has n + 1 boundaries. A gap between two of them is described by the
forward state at the first and the backward state at the second, so one pass serves every
candidate, and the context never sees the words that it judges.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor
from torch.nn import functional

from gecnn._native.recurrent import lstm_step
from gecnn.scorers.pieces import BAG_SIZE, EDGE, Pieces
from gecnn.scorers.quantised import LEVELS, Quantised, integer_products
from gecnn.storage import Arrays, Checkpoint, write_arrays

WEIGHTS, PIECES = "encoder.safetensors", "pieces.model"


def embed(table: Tensor, bags: Tensor) -> Tensor:
    """(tokens, BAG_SIZE) ids to (tokens, width): the pieces' scaled sum, plus the shape."""
    n_pieces = (bags[:, : BAG_SIZE - 1] > 0).sum(1, keepdim=True).clamp(min=1)
    weights = torch.ones(bags.shape, device=bags.device)
    weights[:, : BAG_SIZE - 1] = 1 / n_pieces.sqrt()
    return functional.embedding_bag(
        bags, table, per_sample_weights=weights * (bags > 0), mode="sum"
    )


@dataclass(frozen=True)
class Reading:
    """States at the boundaries of a batch, sentence after sentence: int8 (boundaries, hidden)."""

    before: Tensor
    after: Tensor
    vectors: Quantised
    """(types, width)"""
    types: Tensor
    """(boundaries,): the row in `vectors` of the token that follows each boundary."""

    def gaps(self, begins: Tensor, ends: Tensor) -> Quantised:
        """(gaps, 2 * hidden): what surrounds each gap."""
        sides = self.before.index_select(0, begins), self.after.index_select(0, ends)
        return Quantised.of_states(torch.cat(sides, 1))


class Encoder:
    """Read-only, and so safe to share between threads. `ClozeNet` trains its weights."""

    def __init__(self, pieces: Pieces, arrays: Arrays) -> None:
        self.pieces, self._arrays = pieces, arrays
        self._tensors = {name: torch.from_numpy(array) for name, array in arrays.items()}
        self._table = self._matrix("embedding.weight").dense()
        self.width: int = self._table.shape[1]
        self.hidden: int = arrays["forwards.weight_hh_l0"].shape[1]
        if len(self._table) != pieces.n_ids:
            raise ValueError("the encoder and its pieces differ in size")

    @classmethod
    def from_weights(cls, pieces: Pieces, weights: Mapping[str, Tensor]) -> Encoder:
        arrays: Arrays = {}
        for name, weight in weights.items():
            if weight.ndim == 2:
                matrix = Quantised.of(weight)
                arrays[name], arrays[f"{name}.scales"] = (
                    matrix.values.numpy(),
                    matrix.scales.numpy(),
                )
            else:
                arrays[name] = weight.numpy()
        return cls(pieces, arrays)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Encoder:
        return cls(Pieces(checkpoint.file(PIECES).read_bytes()), checkpoint.arrays(WEIGHTS))

    def save(self, folder: Path) -> None:
        write_arrays(folder / WEIGHTS, self._arrays)
        (folder / PIECES).write_bytes(self.pieces.model)

    def vectors(self, tokens: Sequence[str]) -> Quantised:
        """(tokens, width)"""
        return Quantised.of(embed(self._table, torch.from_numpy(self.pieces.bags(tokens))))

    def read(self, sentences: Sequence[Sequence[str]]) -> Reading:
        index = {EDGE: 0}
        types = np.array(
            [index.setdefault(t, len(index)) for s in sentences for t in (*s, EDGE)], np.int64
        )
        sizes = np.array([len(s) + 1 for s in sentences], np.int64)
        order = np.argsort(-sizes, kind="stable")
        sizes, firsts = sizes[order], (np.cumsum(sizes) - sizes)[order]
        vectors = self.vectors(list(index))
        # Rolled, each boundary has the token before it, and a sentence's first has an edge.
        before = self._run("forwards", vectors, np.roll(types, 1), firsts, sizes, 1)
        after = self._run("backwards", vectors, types, firsts + sizes - 1, sizes, -1)
        return Reading(before, after, vectors, torch.from_numpy(types))

    def queries(self, gaps: Quantised) -> Quantised:
        """(gaps, width). Its product with a token's vector is log p(token | gap) - log p(token)."""
        mixed = gaps.linear(self._matrix("mix.weight"), self._tensors["mix.bias"])
        values, gates = mixed.chunk(2, 1)
        # In float32 the last digit of an exponential can depend on its place in the batch.
        hidden = Quantised.of(functional.silu(gates.double()).float().mul_(values))
        return Quantised.of(
            hidden.linear(self._matrix("query.weight"), self._tensors["query.bias"])
        )

    def _matrix(self, name: str) -> Quantised:
        return Quantised(self._tensors[name], self._tensors[f"{name}.scales"])

    def _run(
        self,
        side: str,
        vectors: Quantised,
        types: NDArray[np.int64],
        starts: NDArray[np.int64],
        sizes: NDArray[np.int64],
        stride: int,
    ) -> Tensor:
        """One LSTM over sentences sorted from the longest, so the running ones are a prefix."""
        bias = self._tensors[f"{side}.bias_ih_l0"] + self._tensors[f"{side}.bias_hh_l0"]
        inputs = vectors.linear(self._matrix(f"{side}.weight_ih_l0"), bias).numpy()
        recurrent = self._matrix(f"{side}.weight_hh_l0")
        scales = (recurrent.scales / LEVELS).numpy()
        result = np.empty((len(types), self.hidden), np.int8)
        states = np.zeros((len(sizes), self.hidden), np.int8)
        cells = np.zeros(states.shape, np.float32)
        running = np.searchsorted(-sizes, -np.arange(sizes.max(initial=0)))
        for step, n in enumerate(running.tolist()):
            places = starts[:n] + stride * step
            products = integer_products(torch.from_numpy(states[:n]), recurrent.values)
            lstm_step(states[:n], cells[:n], products.numpy(), scales, inputs, types[places])
            result[places] = states[:n]
        return torch.from_numpy(result)
