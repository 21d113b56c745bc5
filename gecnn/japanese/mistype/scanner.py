"""The network that reads every character once, and guesses where and how the text slipped."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

from gecnn.japanese.mistype.features import (
    N_CHARACTERS,
    N_CLASSES,
    N_MARKS,
    N_NUMBERS,
    N_PAIRS,
    Features,
)
from gecnn.scorers.heads import load_head, save_head
from gecnn.scorers.layers import Linear, gate
from gecnn.scorers.quantised import LEVELS, Quantised
from gecnn.storage import Checkpoint, write_table

_WEIGHTS, _FIXES = "scanner.safetensors", "fixes.tsv"
_SIZE, _PAIR_SIZE, _DILATIONS = 128, 24, (1, 2, 4, 1)
_LARGEST = 5.0


class Step(IntEnum):
    """What mends a character. An insertion goes before it, and a swap is with the next."""

    KEEP = 0
    DELETE = 1
    INSERT = 2
    REPLACE = 3
    SWAP = 4
    CONVERT = 5


class _RoughLayer(nn.Module):
    """Its inputs are normalised, so one scale serves them all."""

    def __init__(self, layer: nn.Module) -> None:
        super().__init__()
        self._weights = Quantised.of(layer.get_parameter("weight").detach() * _LARGEST)
        self._bias = layer.get_parameter("bias").detach()

    def forward(self, *parts: Tensor) -> Tensor:
        rows = torch.cat(parts, 1).mul_(LEVELS / _LARGEST).round_().clamp_(-LEVELS, LEVELS)
        return Quantised.of_states(rows.to(torch.int8)).linear(self._weights, self._bias)


class Scanner(nn.Module):
    """Gated convolutions. `fixes` are the strings that it can insert or substitute; the empty
    first one stands for all others."""

    def __init__(self, width: int, fixes: Sequence[str]) -> None:
        super().__init__()
        self.fixes = list(fixes)
        self.fix_ids = {fix: number for number, fix in enumerate(fixes)}
        self.characters = nn.Embedding(N_CHARACTERS, _SIZE)
        self.pairs = nn.Embedding(N_PAIRS, _PAIR_SIZE)
        self.marks = nn.Embedding(N_MARKS, _SIZE)
        self.classes = nn.Embedding(N_CLASSES, _SIZE)
        for table in (self.characters, self.pairs, self.marks, self.classes):
            nn.init.normal_(table.weight, std=0.03 if table is self.pairs else 0.2)
        self.widen = nn.Linear(_PAIR_SIZE, _SIZE, bias=False)
        self.vectors = Linear(3 * width, _SIZE, bias=False)
        self.numbers = nn.Linear(N_NUMBERS, _SIZE)
        self.layers = nn.ModuleList(Linear(3 * _SIZE, 2 * _SIZE) for _ in _DILATIONS)
        self.step_scores = nn.Linear(_SIZE, len(Step))
        self.fix_scores = nn.Linear(_SIZE, 2 * len(fixes))
        with torch.no_grad():
            self.step_scores.bias[Step.KEEP] = 5

    @classmethod
    def load(cls, checkpoint: Checkpoint, width: int) -> Scanner:
        fixes = ["", *(fix for (fix,) in checkpoint.table(_FIXES))]
        return load_head(checkpoint, lambda: cls(width, fixes), _WEIGHTS)

    def save(self, folder: Path) -> None:
        write_table(folder / _FIXES, ([fix] for fix in self.fixes[1:]))
        save_head(self, folder, _WEIGHTS)

    def rough(self) -> Scanner:
        """A copy that multiplies in 8 bits, which is exact enough to pick places."""
        twin = copy.deepcopy(self).float()
        twin.layers = nn.ModuleList(map(_RoughLayer, twin.layers))
        return twin

    def forward(self, features: Features) -> Tensor:
        """(characters, size)"""
        like, (characters, pairs, marks) = self.widen.weight, features.symbols.unbind(1)
        vectors = features.vectors.to(like).view(len(features.vectors), 3, -1)
        words = (
            self.vectors(functional.layer_norm(vectors, vectors.shape[2:]).flatten(1)) / 2
            + self.numbers(features.numbers.to(like))
            + self.classes(features.classes).sum(1)
        )
        states: Tensor = self.characters(characters) + self.marks(marks)
        states = states + self.widen(self.pairs(pairs)) + words.index_select(0, features.words)
        owners = functional.pad(features.owners, (max(_DILATIONS),) * 2, value=-1)
        for layer, reach in zip(self.layers, _DILATIONS, strict=True):
            inputs = functional.layer_norm(states, (_SIZE,))
            inputs = inputs.bfloat16() if torch.is_autocast_enabled(like.device.type) else inputs
            sides = [
                inputs.roll(by, 0)
                * (owners.roll(by) == owners)[max(_DILATIONS) : -max(_DILATIONS), None]
                for by in (reach, -reach)
            ]
            states = states + gate(layer(inputs, *sides))
        return functional.layer_norm(states, (_SIZE,))

    def steps(self, states: Tensor) -> Tensor:
        """(characters, steps): log-probabilities."""
        return functional.log_softmax(self.step_scores(states), 1)

    def fillings(self, states: Tensor) -> Tensor:
        """(characters, 2, fixes): the log-probability of each fix, inserted and substituted."""
        return functional.log_softmax(self.fix_scores(states).unflatten(1, (2, -1)), 2)
