"""The network that reads every character once, and guesses where and how the text slipped."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from itertools import cycle
from pathlib import Path

from gecnn.japanese.mistype.reader import (
    N_CHARACTERS,
    N_CLASSES,
    N_MARKS,
    N_NUMBERS,
    N_PAIRS,
    N_PARTICLE_GAINS,
    ScannerInputs,
)
from gecnn.pipeline.storage import Checkpoint, write_table
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.networks import Network, Weight, embedding, linear
from gecnn.scorers.ops import Array

FIXES = "fixes.tsv"
_PAIR_SIZE = 24
_LARGEST = 8.0
"""Hardly any normalised state exceeds this."""
_DILATIONS = (1, 2, 4, 1, 8, 2)
"""Of the first layers, and then of as many again."""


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
    first one stands for all others. If it `reads_sentence`, each word also brings the encoder's
    states, which sum up all that stands before and after it. Format 1 lacks that."""

    file = "scanner.safetensors"

    def __init__(
        self,
        encoder: Encoder,
        fixes: Sequence[str],
        size: int,
        depth: int,
        *,
        reads_sentence: bool = True,
    ) -> None:
        self.fixes, self.size, self.depth = list(fixes), size, depth
        self.fix_ids = {fix: number for number, fix in enumerate(fixes)}
        self.reads_sentence = reads_sentence
        layout = embedding("pairs", N_PAIRS, _PAIR_SIZE, 0.03)
        for name, n_ids in (
            ("characters", N_CHARACTERS),
            ("marks", N_MARKS),
            ("classes", N_CLASSES),
        ):
            layout |= embedding(name, n_ids, size, 0.2)
        for number in range(depth):
            layout |= linear(f"layers.{number}", 3 * size, 2 * size)
        layout |= linear("widen", _PAIR_SIZE, size, bias=False) | linear("numbers", N_NUMBERS, size)
        layout |= linear("vectors", 3 * encoder.width, size, bias=False)
        if reads_sentence:
            layout |= linear("sentence", 2 * encoder.hidden + N_PARTICLE_GAINS, size, bias=False)
        layout |= linear("step_scores", size, len(Step))
        layout |= linear("fix_scores", size, 2 * len(fixes))
        layout["step_scores.bias"] = Weight(
            (len(Step),), [5 * (step == Step.KEEP) for step in Step]
        )
        super().__init__(layout)

    @classmethod
    def load(cls, checkpoint: Checkpoint, encoder: Encoder) -> Scanner:
        stored = checkpoint.arrays(cls.file)
        return cls(
            encoder,
            ["", *(fix for (fix,) in checkpoint.table(FIXES))],
            stored["characters.weight"].shape[1],
            sum(name.startswith("layers.") for name in stored) // 2,
            reads_sentence="sentence.weight" in stored,
        ).restore(checkpoint)

    def save(self, folder: Path) -> None:
        write_table(folder / FIXES, ([fix] for fix in self.fixes[1:]))
        super().save(folder)

    def states(self, inputs: ScannerInputs, *, rough: bool = False) -> Array:
        """(characters, size). `rough` multiplies in 8 bits."""
        ops, (characters, pairs, marks) = self.ops, inputs.symbols.T
        vectors = ops.layer_norm(ops.asarray(inputs.vectors)).reshape(len(inputs.vectors), -1)
        words = ops.linear("vectors", vectors) / 2 + ops.embed("classes", inputs.classes)
        words = words + ops.linear("numbers", ops.asarray(inputs.numbers))
        if self.reads_sentence:
            words = words + ops.linear("sentence", inputs.gaps, ops.asarray(inputs.particle_gains))
        states = ops.embed("characters", characters) + ops.embed("marks", marks)
        states = (
            states + ops.linear("widen", ops.embed("pairs", pairs)) + ops.take(words, inputs.words)
        )
        for number, reach in zip(range(self.depth), cycle(_DILATIONS)):
            normal = ops.layer_norm(states)
            halves = ops.convolve(
                f"layers.{number}", normal, inputs.owners, reach, rough=rough, largest=_LARGEST
            )
            states = states + ops.gate(halves)
        return ops.layer_norm(states)

    def steps(self, states: Array) -> Array:
        """(characters, steps): log-probabilities."""
        return self.ops.log_softmax(self.ops.linear("step_scores", states))

    def fillings(self, states: Array) -> Array:
        """(characters, 2, fixes): the log-probability of each fix, inserted and substituted."""
        scores = self.ops.linear("fix_scores", states)
        return self.ops.log_softmax(scores.reshape(len(states), 2, len(self.fixes)))
