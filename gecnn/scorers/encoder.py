"""The pretrained encoder: a forward and a backward LSTM that do not mix.

A sentence of n tokens has n + 1 boundaries. A gap between two of them is described by the
forward state at the first and the backward state at the second, so one pass serves every
candidate, and the context never sees the words that it judges.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from safetensors.numpy import load_file

from gecnn._native import network
from gecnn.lattice.threads import n_threads
from gecnn.pipeline.storage import Arrays, Checkpoint, write_arrays
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.pieces import EDGE, Pieces, numbered
from gecnn.scorers.quantised import Quantised
from gecnn.scorers.sharing import load_once

WEIGHTS, PIECES = "encoder.safetensors", "pieces.model"

_States = NDArray[np.int8]
Memory = dict[tuple[str, ...], tuple[_States, _States]]
"""The states of sentences that were read before."""


@dataclass(frozen=True)
class Reading:
    """States at the boundaries of a batch, sentence after sentence: int8 (boundaries, hidden)."""

    before: _States
    after: _States
    vectors: Quantised
    """(types, width)"""
    types: Integers
    """(boundaries,): the row in `vectors` of the token that follows each boundary."""
    tokens: list[str]
    """(types,)"""

    def gaps(self, begins: Integers, ends: Integers) -> Quantised:
        """(gaps, 2 * hidden): what surrounds each gap."""
        sides = self.before.take(begins, 0), self.after.take(ends, 0)
        return Quantised.of_states(np.hstack(sides))


class Encoder:
    """Read-only, and so safe to share between threads. `ClozeNet` trains its weights."""

    def __init__(self, pieces: Pieces, arrays: Arrays) -> None:
        self.pieces, self._arrays = pieces, arrays
        self._matrices = {
            name: Quantised(array, arrays[f"{name}.scales"])
            for name, array in arrays.items()
            if array.ndim == 2
        }
        self._table = self._matrices["embedding.weight"].arrays
        self.width: int = self._table[0].shape[1]
        self.hidden: int = arrays["forwards.weight_hh_l0"].shape[1]
        if len(self._table[0]) != pieces.n_ids:
            raise ValueError("the encoder and its pieces differ in size")

    @classmethod
    def from_weights(cls, pieces: Pieces, weights: Arrays) -> Encoder:
        arrays: Arrays = {}
        for name, weight in weights.items():
            if weight.ndim == 2:
                arrays[name], arrays[f"{name}.scales"] = Quantised.of(weight).arrays
            else:
                arrays[name] = weight
        return cls(pieces, arrays)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Encoder:
        def load(pieces: Path, weights: Path) -> Encoder:
            return cls(Pieces(pieces.read_bytes()), load_file(weights))

        return load_once(checkpoint, load, PIECES, WEIGHTS)

    def weights(self) -> Arrays:
        """In float32, to train further."""
        return {
            name: array * self._arrays[f"{name}.scales"][:, None] if array.ndim == 2 else array
            for name, array in self._arrays.items()
            if not name.endswith(".scales")
        }

    def save(self, folder: Path) -> None:
        write_arrays(folder / WEIGHTS, self._arrays)
        (folder / PIECES).write_bytes(self.pieces.model)

    def vectors(self, tokens: Sequence[str]) -> Quantised:
        """(tokens, width)"""
        return self.embedded(self.pieces.bags(tokens))

    def embedded(self, bags: NDArray[np.int32]) -> Quantised:
        """The same from the tokens' `Pieces.bags`."""
        return Quantised(*network.embed(*self._table, bags))

    def read(self, sentences: Sequence[Sequence[str]], memory: Memory | None = None) -> Reading:
        flat = [EDGE]
        for row in sentences:
            flat += row
            flat.append(EDGE)
        tokens, types = numbered(flat)
        vectors, types = self.vectors(tokens), types[1:]
        keys, known = list(map(tuple, sentences)), {} if memory is None else memory
        sizes = np.array([len(key) + 1 for key in keys], np.int64)
        fresh = np.array([key not in known for key in keys], bool)
        before, after = self._states(vectors, types[fresh.repeat(sizes)], sizes[fresh])
        if memory is not None:
            bounds = pairwise([0, *np.cumsum(sizes[fresh]).tolist()])
            for key, (start, end) in zip(compress(keys, fresh), bounds, strict=True):
                memory[key] = before[start:end], after[start:end]
        if not fresh.all():
            rows = [known[key] for key in keys]
            before, after = (np.concatenate(side) for side in zip(*rows, strict=True))
        return Reading(before, after, vectors, types, tokens)

    def queries(self, gaps: Quantised) -> Quantised:
        """(gaps, width). Its product with a token's vector is log p(token | gap) - log p(token)."""
        mix = self._matrices["mix.weight"].matrix, self._arrays["mix.bias"]
        query = self._matrices["query.weight"].matrix, self._arrays["query.bias"]
        return Quantised(*network.gated(*mix, *query, *gaps.arrays, n_threads()))

    def queries_to(self, reading: Reading, ends: Sequence[Integers]) -> list[Floats]:
        """`queries` in float32 for the gaps from every boundary to each of several `ends`. Each
        side's part of the first layer is worked out once for all of them."""
        mix = *self._halves, self._arrays["mix.bias"]
        query = self._matrices["query.weight"].matrix, self._arrays["query.bias"]
        states = reading.before, reading.after
        return list(network.gated_pairs(*mix, *query, *states, np.stack(ends), n_threads()))

    @cached_property
    def _halves(self) -> tuple[network.IntegerMatrix, network.IntegerMatrix]:
        values, scales = self._matrices["mix.weight"].arrays
        left, right = (network.IntegerMatrix(half.copy(), scales) for half in np.hsplit(values, 2))
        return left, right

    def _states(
        self, vectors: Quantised, types: NDArray[np.int64], sizes: NDArray[np.int64]
    ) -> tuple[_States, _States]:
        used, rows = np.unique(types, return_inverse=True)
        arrays, threads = vectors[used].arrays, n_threads()

        def run(side: str, rows: NDArray[np.int64]) -> _States:
            bias = self._arrays[f"{side}.bias_ih_l0"] + self._arrays[f"{side}.bias_hh_l0"]
            inputs = self._matrices[f"{side}.weight_ih_l0"].matrix.apply(*arrays, bias, threads)
            recurrent = self._matrices[f"{side}.weight_hh_l0"].matrix
            return network.lstm(recurrent, inputs, rows, sizes, side == "forwards", threads)

        # Rolled, each boundary has the token before it, and a sentence's first has an edge.
        return run("forwards", np.roll(rows, 1)), run("backwards", rows)
