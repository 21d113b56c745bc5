"""The trained part of the particle CRF: ours, and the linear one of Imamura et al.

Both adapt by Daumé's feature augmentation: a weight is the sum of a shared copy and the copy of
the batch's domain. Checking uses the target's. Where only one domain trains, that is `SHARED`.
"""

from __future__ import annotations

from dataclasses import dataclass

import torch
from torch import Tensor, nn
from torch.nn import functional

from gecnn.errors import OptionError
from gecnn.japanese.particle.table import PARTICLES
from gecnn.scorers.layers import Linear, gate
from gecnn.scorers.quantised import Quantised

SHARED, SOURCE, TARGET = range(3)
_N = len(PARTICLES)
_CUE_BUCKETS, _CUE_WIDTH, _LINEAR_BUCKETS = 1 << 13, 32, 1 << 18
_OWN_RATE = 0.1
"""Slows a domain's own dense weights, which the few real errors would otherwise throw about."""
# The 12 mapping templates: runs of one to three words in a window of five.
_TEMPLATES = [(start, start + size) for size in (1, 2, 3) for start in range(6 - size)]


@dataclass(frozen=True)
class Design:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    ngrams: bool
    size: int
    dropout: float

    def __post_init__(self) -> None:
        if self.kind not in ("neural", "paper"):
            raise OptionError(f"the particle scorer is neural or paper, not {self.kind}")


@dataclass(frozen=True)
class SlotInputs:
    """A row for each slot."""

    typed: Tensor
    cues: Tensor
    context: tuple[Quantised, ...]
    """The gap's states, and the vectors of the word before it and of two predicates."""
    cloze: Tensor
    """(slots, classes): how well the encoder thinks that each class fits."""


class ParticleHead(nn.Module):
    """What both scorers have: the n-gram weight, and a weight for each of a user's own errors."""

    def __init__(self, design: Design) -> None:
        super().__init__()
        self.design = design
        self.ngram_weights = nn.Parameter(torch.tensor([0.2, 0.0, 0.0]))
        self.habits = nn.Parameter(torch.zeros(_N, _N))

    def ngram_weight(self, domain: int) -> Tensor:
        return _augmented(self.ngram_weights, domain)


class NeuralHead(ParticleHead):
    def __init__(self, design: Design, width: int, hidden: int) -> None:
        super().__init__(design)
        size, small = design.size, 64
        self.cues = nn.EmbeddingBag(_CUE_BUCKETS, _CUE_WIDTH, mode="sum")
        self.read = Linear(
            2 * hidden + 3 * width + _CUE_WIDTH + _N, 2 * size, dropout=design.dropout
        )
        self.fit = Linear(size, _N)
        self.direct = nn.Linear(_N, _N)
        self.narrow = Linear(size + _CUE_WIDTH, small)
        self.sides = nn.Embedding(2 * _N, small)
        self.numbers = nn.Linear(6, small)
        self.deep = nn.Sequential(nn.SiLU(), nn.Linear(small, small), nn.SiLU())
        self.out = nn.Parameter(torch.zeros(3, small + 7))
        self.pairs = nn.Parameter(torch.zeros(3, _N, _N))
        with torch.no_grad():
            self.cues.weight.normal_(std=0.02)
            self.sides.weight.normal_(std=0.2)
            self.direct.weight.copy_(torch.eye(_N))
            self.out[SHARED, :3] = torch.tensor([2.5, -2.5, 2.5])

    def classes(self, inputs: SlotInputs) -> tuple[Tensor, Tensor]:
        """log p(class | context) (slots, classes), blind to what was typed; and the features."""
        cues = self.cues(inputs.cues % _CUE_BUCKETS)
        context = (part.times(2) for part in inputs.context)
        hidden = gate(self.read(*context, cues, inputs.cloze / 10))
        fits = (self.fit(hidden) + self.direct(inputs.cloze)).log_softmax(1)
        return fits, torch.cat([hidden, cues.to(hidden)], 1)

    def changes(
        self,
        fits: Tensor,
        features: Tensor,
        typed: Tensor,
        meant: Tensor,
        rates: Tensor,
        domain: int,
    ) -> Tensor:
        """(changes,), from a row of `classes` for each change."""
        ours, theirs = fits.gather(1, torch.stack([meant, typed], 1)).clamp(min=-20).unbind(1)
        spread = -(fits.exp() * fits).sum(1)
        numbers = torch.stack(
            [ours / 5, theirs / 5, rates / 5, ours.exp(), theirs.exp(), spread], 1
        )
        sides = self.sides(typed) + self.sides(meant + _N)
        deep = self.deep(self.narrow(features) + sides + self.numbers(numbers))
        row = torch.cat([functional.pad(numbers, (0, 1), value=1.0), deep], 1)
        return (
            2 * row @ _augmented(self.out, domain, _OWN_RATE)
            + _augmented(self.pairs, domain)[typed, meant]
        )


class PaperHead(ParticleHead):
    """A weight for each binary feature, found by its hash."""

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.weights = nn.Parameter(torch.zeros(3, _LINEAR_BUCKETS))

    def mappings(self, windows: Tensor, outputs: Tensor, domain: int) -> Tensor:
        """(arcs,), for hashes of five input words (arcs, 5) and the class written (arcs,)."""
        runs = [
            _hash(n, outputs, *windows[:, a:b].unbind(1)) for n, (a, b) in enumerate(_TEMPLATES)
        ]
        return _augmented(self.weights, domain)[torch.stack(runs, 1)].sum(1)

    def links(self, trigrams: Tensor, domain: int) -> Tensor:
        """(arcs,), for hashes of the three words (arcs, 3) that end with each arc's."""
        runs = [_hash(100 + n, *trigrams[:, n:].unbind(1)) for n in range(3)]
        return _augmented(self.weights, domain)[torch.stack(runs, 1)].sum(1)


def _augmented(copies: Tensor, domain: int, rate: float = 1.0) -> Tensor:
    return copies[SHARED] if domain == SHARED else copies[SHARED] + rate * copies[domain]


def _hash(template: int, *parts: Tensor) -> Tensor:
    total = torch.full_like(parts[0], template + 1)
    for part in parts:
        total = (total * 1_000_003 + part) % 2_147_483_647
    return total % _LINEAR_BUCKETS
