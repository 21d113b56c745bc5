"""The network that reads every character once, and guesses where and how the text slipped."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

from gecnn.japanese.mistype.reader import (
    N_CHARACTERS,
    N_CLASSES,
    N_MARKS,
    N_NUMBERS,
    N_PAIRS,
    ScannerInputs,
)
from gecnn.pipeline.storage import Checkpoint, write_table
from gecnn.scorers.networks import Network, Weight, embedding, linear
from gecnn.scorers.ops import Array

_FIXES = "fixes.tsv"
_SIZE, _PAIR_SIZE, _DILATIONS = 128, 24, (1, 2, 4, 1)


class Step(IntEnum):
    """What mends a character. An insertion goes before it, and a swap is with the next."""

    KEEP = 0
    DELETE = 1
    INSERT = 2
    REPLACE = 3
    SWAP = 4
    CONVERT = 5


class Scanner(Network):
    """Gated convolutions. `fixes` are the strings that it can insert or substitute; the empty
    first one stands for all others."""

    file = "scanner.safetensors"

    def __init__(self, width: int, fixes: Sequence[str]) -> None:
        self.fixes = list(fixes)
        self.fix_ids = {fix: number for number, fix in enumerate(fixes)}
        layout = embedding("pairs", N_PAIRS, _PAIR_SIZE, 0.03)
        for name, n_ids in (
            ("characters", N_CHARACTERS),
            ("marks", N_MARKS),
            ("classes", N_CLASSES),
        ):
            layout |= embedding(name, n_ids, _SIZE, 0.2)
        for number in range(len(_DILATIONS)):
            layout |= linear(f"layers.{number}", 3 * _SIZE, 2 * _SIZE)
        layout |= linear("widen", _PAIR_SIZE, _SIZE, bias=False) | linear(
            "numbers", N_NUMBERS, _SIZE
        )
        layout |= linear("vectors", 3 * width, _SIZE, bias=False)
        layout |= linear("step_scores", _SIZE, len(Step)) | linear(
            "fix_scores", _SIZE, 2 * len(fixes)
        )
        layout["step_scores.bias"] = Weight(
            (len(Step),), [5 * (step == Step.KEEP) for step in Step]
        )
        super().__init__(layout)

    @classmethod
    def load(cls, checkpoint: Checkpoint, width: int) -> Scanner:
        return cls(width, ["", *(fix for (fix,) in checkpoint.table(_FIXES))]).restore(checkpoint)

    def save(self, folder: Path) -> None:
        write_table(folder / _FIXES, ([fix] for fix in self.fixes[1:]))
        super().save(folder)

    def states(self, inputs: ScannerInputs, *, rough: bool = False) -> Array:
        """(characters, size). `rough` is exact enough to pick windows."""
        ops, (characters, pairs, marks) = self.ops, inputs.symbols.T
        vectors = ops.layer_norm(ops.asarray(inputs.vectors)).reshape(len(inputs.vectors), -1)
        words = ops.linear("vectors", vectors) / 2 + ops.embed("classes", inputs.classes)
        words = words + ops.linear("numbers", ops.asarray(inputs.numbers))
        states = ops.embed("characters", characters) + ops.embed("marks", marks)
        states = (
            states + ops.linear("widen", ops.embed("pairs", pairs)) + ops.take(words, inputs.words)
        )
        for number, reach in enumerate(_DILATIONS):
            normal = ops.layer_norm(states)
            states = states + ops.gate(
                ops.convolve(f"layers.{number}", normal, inputs.owners, reach, rough=rough)
            )
        return ops.layer_norm(states)

    def steps(self, states: Array) -> Array:
        """(characters, steps): log-probabilities."""
        return self.ops.log_softmax(self.ops.linear("step_scores", states))

    def fillings(self, states: Array) -> Array:
        """(characters, 2, fixes): the log-probability of each fix, inserted and substituted."""
        scores = self.ops.linear("fix_scores", states)
        return self.ops.log_softmax(scores.reshape(len(states), 2, len(self.fixes)))
