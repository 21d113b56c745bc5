"""The word-choice CRF: a small network scores each rival's arc from its evidence."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gecnn.english.choice.company import Company
from gecnn.english.choice.evidence import KENLM, N_EVIDENCE, Case, Examiner
from gecnn.english.choice.thesaurus import Thesaurus
from gecnn.english.lexicon import Lexicon
from gecnn.errors import OptionError
from gecnn.scorers.contests import Contests
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.heads import HABIT_SCALE, load_head, save_head
from gecnn.scorers.ngram import NgramModel
from gecnn.storage import Checkpoint, write_table

_HABITS = "habits.tsv"


@dataclass(frozen=True)
class Design:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    size: int

    def __post_init__(self) -> None:
        if self.kind != "neural":
            raise OptionError(f"the word-choice scorer is neural or paper, not {self.kind}")


class Head(nn.Module):
    def __init__(self, design: Design, n_habits: int) -> None:
        super().__init__()
        self.design = design
        self.deep = nn.Sequential(
            nn.Linear(N_EVIDENCE, design.size), nn.SiLU(), nn.Linear(design.size, 1)
        )
        self.direct = nn.Linear(N_EVIDENCE, 1)
        self.habits = nn.Parameter(torch.zeros(n_habits))

    def forward(self, cases: Sequence[Case]) -> Contests:
        habits = np.array([arc.habit for case in cases for arc in case.arcs], np.int64)
        scores = self.scores(np.vstack([case.evidence for case in cases]), habits)
        return Contests(scores, [len(case.arcs) for case in cases])

    def scores(self, evidence: NDArray[np.float64], habits: NDArray[np.int64]) -> Tensor:
        """(arcs,), against keeping the word. It may overwrite `evidence`."""
        like = self.direct.weight
        rows = torch.from_numpy(evidence).to(like)
        rows[:, KENLM] *= self.design.kenlm
        scores: Tensor = (self.deep(rows) + self.direct(rows))[:, 0]
        if len(self.habits):
            scores = scores + HABIT_SCALE * torch.cat([self.habits, like.new_zeros(1)])[habits]
        return scores


@dataclass(frozen=True)
class ChoiceModel:
    examiner: Examiner
    head: Head

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ChoiceModel:
        habits = [(written, meant) for written, meant in checkpoint.table(_HABITS)]
        thesaurus, design = Thesaurus.load(checkpoint), Design(**checkpoint.config["scorer"])
        shared = Encoder.load(checkpoint), NgramModel.load(checkpoint), Lexicon.load(checkpoint)
        examiner = Examiner(*shared, thesaurus, Company.load(checkpoint, thesaurus), habits)
        return cls(examiner, load_head(checkpoint, lambda: Head(design, len(habits))))

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        own = self.examiner
        for part in (own.encoder, own.ngram, own.lexicon, own.thesaurus, own.company):
            part.save(folder)
        save_head(self.head, folder)
        write_table(folder / _HABITS, own.habits)
        return {"scorer": asdict(self.head.design)}
