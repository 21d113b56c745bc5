"""The mistype CRF: a character lattice for each place, whose arcs a small network scores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from gecnn.errors import OptionError
from gecnn.japanese.mistype.changes import KINDS
from gecnn.japanese.mistype.evidence import KENLM, N_EVIDENCE, Case
from gecnn.lattice import Lattices
from gecnn.scorers.heads import HABIT_SCALE


@dataclass(frozen=True)
class Design:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    rules: str | None
    size: int

    def __post_init__(self) -> None:
        if self.kind != "neural":
            raise OptionError(f"the mistype scorer that trains is neural, not {self.kind}")


@dataclass(frozen=True)
class Scored:
    """Each case has an arc for each of its changes, then one for a slip whose fix is unknown, then
    one that keeps each typed character. The changes span the whole place, so a path takes one."""

    lattices: Lattices
    scores: Tensor
    firsts: list[int]
    """The first arc of each case."""

    @property
    def transitions(self) -> Tensor:
        return self.scores.new_zeros(1, 1)


class Head(nn.Module):
    def __init__(self, design: Design, n_habits: int) -> None:
        super().__init__()
        self.design = design
        self.kinds = nn.Embedding(2 * len(KINDS), design.size)
        self.read = nn.Linear(N_EVIDENCE, design.size)
        self.deep = nn.Sequential(nn.SiLU(), nn.Linear(design.size, 1))
        self.direct = nn.Linear(N_EVIDENCE, 2)
        self.habits = nn.Parameter(torch.zeros(n_habits))
        nn.init.normal_(self.kinds.weight, std=0.1)

    def forward(self, cases: Sequence[Case]) -> Scored:
        kinds, habits, begins, ends, counts, changing = [], [], [], [], [], []
        for place, changes, spans, _ in cases:
            own = [KINDS.index(change.kind(place.window)) for change in changes]
            kinds += [*own, len(KINDS) + own[0]]
            number, habit = place.habit or (-1, None)
            habits += [number if change == habit else -1 for change in changes] + [-1]
            size = max(max(end for _, end in spans) - min(start for start, _ in spans), 1)
            begins += [0] * (len(own) + 1) + [*range(size)]
            ends += [size] * (len(own) + 1) + [*range(1, size + 1)]
            changing += [True] * (len(own) + 1) + [False] * size
            counts.append(len(own) + 1 + size)
        like = self.read.weight
        rows = np.vstack([part for case in cases for part in (case.evidence, case.evidence[:1])])
        evidence, kind = torch.from_numpy(rows).to(like), torch.tensor(kinds, device=like.device)
        evidence[:, KENLM] *= self.design.kenlm
        changes_scores = (
            self.deep(self.read(evidence) + self.kinds(kind))[:, 0]
            + self.direct(evidence).gather(1, kind[:, None] // len(KINDS))[:, 0]
            + HABIT_SCALE * torch.cat([self.habits, like.new_zeros(1)])[habits]
        )
        mask = torch.tensor(changing, device=like.device)
        scores = like.new_zeros(len(begins)).masked_scatter(mask, changes_scores)
        lattices = Lattices(begins, ends, [0] * len(begins), counts, n_labels=1)
        return Scored(lattices, scores, (np.cumsum(counts) - counts).tolist())
