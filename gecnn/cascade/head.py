"""The trained part of the cascade: it weighs the hub encoder against the fast check."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from gecnn.scorers.contests import Contests

N_OPINIONS = 12
N_FAST = 5


@dataclass(frozen=True)
class Design:
    """The `scorer` config group; `conf/scorer/hub.yaml` explains each key."""

    kind: str
    encoder: str
    int8: bool
    hidden: int
    reach: int
    doubt: tuple[float, float]
    context: int
    mix: dict[str, float]


class Case(NamedTuple):
    """A row for each rival: the fast check's log-odds, then the rest of what it and the hub say."""

    evidence: NDArray[np.float64]
    shifts: NDArray[np.float32]
    """How each moves the encoder's states. The states themselves would tell the text's subject,
    and a head would learn to doubt all text that is like its corpus of errors."""


def opinions(scores: NDArray[np.float64]) -> NDArray[np.float64]:
    """(rivals, N_OPINIONS), from the hub's scores, in which the typed text comes first."""
    typed, rivals = scores[0], scores[1:]
    gain, around = (rivals[:, i] - typed[i] for i in range(2))
    total = gain + around
    columns = [
        *(gain / 4, around / 4, np.tanh(total / 4), (total - total.max()) / 4),
        *(rivals[:, 0] / 4 + 1, rivals[:, 3] / 4 + 1, np.exp(rivals[:, 0]), rivals[:, 4] / 3),
        *(rivals[:, 2] - 1, typed[2] - 1, typed[0] / 4 + 1, np.exp(typed[0])),
    ]
    return np.column_stack(np.broadcast_arrays(*columns)).clip(-5, 5)


class Head(nn.Module):
    """It starts as the fast check, and learns how far to move from it."""

    def __init__(self, design: Design, width: int) -> None:
        super().__init__()
        self.design, size = design, design.hidden
        self.direct = nn.Linear(N_FAST + N_OPINIONS, 1)
        self.hidden, self.out = nn.Linear(N_FAST + N_OPINIONS, size), nn.Linear(size, 1)
        self.probe = nn.Parameter(torch.zeros(width))
        for weight in (*self.direct.parameters(), *self.out.parameters()):
            nn.init.zeros_(weight)

    def forward(self, cases: Sequence[Case]) -> Contests:
        rows = torch.from_numpy(np.vstack([case.evidence for case in cases])).to(self.out.weight)
        moves = self.direct(rows) + self.out(torch.tanh(self.hidden(rows)))
        shifts = torch.from_numpy(np.vstack([case.shifts for case in cases])).to(rows)
        scores = 4 * rows[:, 0] + moves[:, 0] + shifts @ self.probe / len(self.probe) ** 0.5
        return Contests(scores, [len(case.evidence) for case in cases])
