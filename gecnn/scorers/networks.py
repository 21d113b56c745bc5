"""A check's own network: the layout of its weights, which are stored in float16."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from gecnn.pipeline.storage import Arrays, Checkpoint, write_arrays
from gecnn.scorers.arrays import Integers
from gecnn.scorers.ops import Array, Ops

HOPELESS = -6.0
"""A neural head's score below which the rest of a lattice cannot make an edit worth showing."""
HABITS = "habits"
"""The weights of a user's own errors. Adapting trains these alone, unless told otherwise."""
_HABIT_SCALE = 60.0
"""A habit's weight must outvote a whole network within a short run."""


class Weight(NamedTuple):
    """Before training, its values lie around `mean` with this `deviation`."""

    shape: tuple[int, ...]
    mean: ArrayLike = 0.0
    deviation: float = 0.0
    optional: bool = False
    """Older checkpoints lack it, and run with its mean."""


Layout = dict[str, Weight]


def linear(name: str, inputs: int, outputs: int, *, bias: bool = True) -> Layout:
    deviation = (3 * inputs) ** -0.5
    weight = {f"{name}.weight": Weight((outputs, inputs), 0, deviation)}
    return weight | {f"{name}.bias": Weight((outputs,), 0, deviation)} if bias else weight


def embedding(name: str, n_ids: int, width: int, deviation: float) -> Layout:
    return {f"{name}.weight": Weight((n_ids, width), 0, deviation)}


class Network:
    """A subclass writes its forward pass over `self.ops`, once for training and checking."""

    file = "head.safetensors"
    ops: Ops

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.weights: Arrays = {}

    def initialise(self, seed: int) -> Self:
        random = np.random.default_rng(seed)
        noise = {k: random.normal(0, w.deviation, w.shape) for k, w in self.layout.items()}
        return self.bind({k: np.add(w.mean, noise[k]) for k, w in self.layout.items()})

    def restore(self, checkpoint: Checkpoint) -> Self:
        newer = {k: np.broadcast_to(w.mean, w.shape) for k, w in self.layout.items() if w.optional}
        stored = newer | checkpoint.arrays(self.file)
        if unknown := stored.keys() - self.layout.keys():
            raise ValueError(f"{self.file} has the unknown weight {min(unknown)}")
        return self.bind({k: stored[k].reshape(w.shape) for k, w in self.layout.items()})

    def bind(self, weights: Mapping[str, ArrayLike]) -> Self:
        """Check with these weights from now on, rounded as saving rounds them."""
        self.weights = {k: np.asarray(v, np.float16).astype(np.float32) for k, v in weights.items()}
        self.ops = Ops(self.weights)
        return self

    def save(self, folder: Path) -> None:
        write_arrays(folder / self.file, {k: v.astype(np.float16) for k, v in self.weights.items()})

    def with_habits(self, n: int) -> Self:
        """With weights of nothing for as many new habits as make `n`."""
        known, self.layout[HABITS] = self.weights[HABITS], Weight((n,))
        return self.bind(self.weights | {HABITS: np.pad(known, (0, n - len(known)))})

    def habit_scores(self, habits: Integers, scale: float = _HABIT_SCALE) -> Array:
        """For the number of each edit's habit, or -1."""
        padded = self.ops.concat([self.ops.asarray([0]), self.ops.weight(HABITS)], 0)
        return scale * self.ops.take(padded, habits + 1)
