"""The trained part of the spelling CRF. Keeping a word scores 0; a change scores against that."""

from __future__ import annotations

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn import functional

from gecnn.english.spelling.features import N_FEATURES, PAPER_FEATURES
from gecnn.english.spelling.places import N_PLACE_FEATURES
from gecnn.english.spelling.tagging import TAGS, LinearTagger, NeuralTagger
from gecnn.errors import OptionError
from gecnn.scorers.layers import Linear
from gecnn.scorers.quantised import Quantised

N_CLOZE_FEATURES = 6
MODES = ("joint", "pipeline", "spelling", "tags")
KINDS = ("neural", "linear", "paper")


@dataclass(frozen=True)
class Design:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    mode: str
    kenlm: bool
    size: int
    tagger_size: int
    dropout: float

    def __post_init__(self) -> None:
        for key, value, choices in (("kind", self.kind, KINDS), ("mode", self.mode, MODES)):
            if value not in choices:
                raise OptionError(f"scorer.{key} must be one of {', '.join(choices)}, not {value}")


@dataclass(frozen=True)
class ChangeInputs:
    features: Tensor
    """(changes, N_FEATURES + N_PLACE_FEATURES)"""
    habits: Tensor
    """(changes,)"""
    cloze: Tensor | None = None
    """(changes, N_CLOZE_FEATURES): how well the encoder thinks that each side fits the gap."""
    gaps: Quantised | None = None
    """(changes, 2 * hidden)"""
    words: tuple[Quantised, ...] = ()
    """(changes, width) each: the candidate's first and last token, and the typed word."""


class SpellingHead(nn.Module):
    def __init__(self, design: Design, width: int, hidden: int, n_habits: int) -> None:
        super().__init__()
        self.design = design
        n_features = N_FEATURES + N_PLACE_FEATURES
        if design.kind == "neural":
            n_features += N_CLOZE_FEATURES
            self.gaps = Linear(2 * hidden, design.size // 2, dropout=design.dropout)
            self.words = Linear(3 * width, design.size // 2, dropout=design.dropout)
            self.deep = nn.Sequential(
                nn.Linear(n_features + design.size // 2, design.size),
                nn.SiLU(),
                nn.Linear(design.size, design.size),
                nn.SiLU(),
                nn.Linear(design.size, 1),
            )
        self.linear = nn.Linear(len(PAPER_FEATURES) if design.kind == "paper" else n_features, 1)
        self.habits = nn.Parameter(torch.zeros(n_habits))
        self.ngram_weight = nn.Parameter(torch.tensor(0.4))
        self.transitions = nn.Parameter(torch.zeros(len(TAGS), len(TAGS)))
        self.tagger: nn.Module | None = None
        if design.mode != "spelling" and design.kind == "neural":
            self.tagger = NeuralTagger(width, hidden, design.tagger_size, design.dropout)
        elif design.mode != "spelling":
            self.tagger = LinearTagger()

    def changes(self, inputs: ChangeInputs) -> Tensor:
        """(changes,)"""
        features = inputs.features
        if self.design.kind == "paper":
            features = features[:, PAPER_FEATURES]
        deep: Tensor | float = 0.0
        if inputs.cloze is not None and inputs.gaps is not None:
            features = torch.cat([features, inputs.cloze], 1)
            fits = self.gaps(inputs.gaps) * self.words(*inputs.words)
            deep = self.deep(torch.cat([features, fits], 1))
        # Scores span tens of nats; the factor lets small weights get there in few steps.
        scores: Tensor = 4 * (self.linear(features) + deep)[:, 0]
        return scores + 4 * functional.pad(self.habits, (1, 0))[inputs.habits]
