"""The trained part of the particle CRF: ours, and the linear one of Imamura et al.

Both adapt by Daumé's feature augmentation: a weight is the sum of a shared copy and the copy of
the batch's domain. Checking uses the target's. Where only one domain trains, that is `SHARED`.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gecnn.errors import OptionError
from gecnn.japanese.mistype.scans import TextScanner
from gecnn.japanese.particle.scanned import SlotScans
from gecnn.japanese.particle.table import PARTICLES
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.networks import HABITS, Layout, Network, Weight, embedding, linear
from gecnn.scorers.ops import Array
from gecnn.scorers.quantised import Quantised

SHARED, SOURCE, TARGET = range(3)
_N = len(PARTICLES)
_CUE_BUCKETS, _CUE_WIDTH, _LINEAR_BUCKETS = 1 << 13, 32, 1 << 18
_OWN_RATE = 0.1
"""Slows a domain's own dense weights, which the few real errors would otherwise throw about."""
# The 12 mapping templates: runs of one to three words in a window of five.
_TEMPLATES = [(start, start + size) for size in (1, 2, 3) for start in range(6 - size)]


@dataclass(frozen=True)
class ParticleConfig:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    ngrams: bool
    size: int
    dropout: float

    def __post_init__(self) -> None:
        if self.kind not in ("neural", "paper"):
            raise OptionError(f"the particle scorer is neural or paper, not {self.kind}")


class SlotInputs(NamedTuple):
    """A row for each slot."""

    cues: Integers
    context: tuple[Quantised, ...]
    """The gap's states, and the vectors of the word before it and of two predicates."""
    cloze: Floats
    """(slots, classes): how well the encoder thinks that each class fits."""


class ParticleHead(Network):
    """What both scorers have: the n-gram weight, and a weight for each of a user's own errors."""

    def __init__(self, config: ParticleConfig, layout: Layout) -> None:
        self.config = config
        super().__init__(
            layout | {"ngram_weights": Weight((3,), (0.2, 0, 0)), HABITS: Weight((_N, _N))}
        )

    def augmented(self, name: str, domain: int, rate: float = 1.0) -> Array:
        copies = self.ops.weight(name)
        return copies[SHARED] if domain == SHARED else copies[SHARED] + rate * copies[domain]

    def habits(self) -> Array:
        """(typed, meant): scores."""
        return 4 * self.ops.weight(HABITS)


class NeuralHead(ParticleHead):
    def __init__(self, config: ParticleConfig, encoder: Encoder, scanned: int = 0) -> None:
        """`scanned` is the size of the scanner's states, if it reads them."""
        size, small, n_numbers = config.size, 64, 9 if scanned else 6
        out = np.zeros((3, n_numbers + 1 + small))
        out[SHARED, :3] = 2.5, -2.5, 2.5  # It starts as a noisy channel.
        if scanned:
            out[SHARED, :7] = 1.25, -1.25, 1.25, 0, 0, 0, 1.0  # With half the say for the scanner.
        layout = embedding("cues", _CUE_BUCKETS, _CUE_WIDTH, 0.02) | embedding(
            "sides", 2 * _N, small, 0.2
        )
        layout |= linear("read", 2 * encoder.hidden + 3 * encoder.width + _CUE_WIDTH + _N, 2 * size)
        layout |= linear("fit", size, _N) | linear("direct", _N, _N)
        layout |= linear("narrow", size + _CUE_WIDTH, small) | linear("numbers", n_numbers, small)
        layout |= linear("deep.1", small, small) | {"direct.weight": Weight((_N, _N), np.eye(_N))}
        if scanned:
            layout |= linear("scanned", scanned, small, bias=False)
        super().__init__(
            config, layout | {"out": Weight(out.shape, out), "pairs": Weight((3, _N, _N))}
        )

    def classes(self, inputs: SlotInputs) -> tuple[Array, Array]:
        """log p(class | context) (slots, classes), blind to what was typed; and the features."""
        ops, context = self.ops, (part.times(2) for part in inputs.context)
        cues, cloze = ops.embed("cues", inputs.cues % _CUE_BUCKETS), ops.asarray(inputs.cloze)
        hidden = ops.gate(
            ops.linear("read", *context, cues, cloze / 10, dropout=self.config.dropout)
        )
        fits = ops.log_softmax(ops.linear("fit", hidden) + ops.linear("direct", cloze))
        return fits, ops.concat([hidden, cues])

    def edit_scores(
        self,
        fits: Floats,
        features: Array,
        typed: Integers,
        meant: Integers,
        rates: Floats,
        domain: int,
        scans: SlotScans | None = None,
    ) -> Array:
        """(edits,), from a row of `classes`, and of the scanner's, for each edit."""
        ops, rows = self.ops, np.arange(len(fits))
        ours, theirs = (fits[rows, side].clip(min=-20) for side in (meant, typed))
        spread = -(np.exp(fits) * fits).sum(1)
        columns = [ours / 5, theirs / 5, rates / 5, np.exp(ours), np.exp(theirs), spread]
        if scans:
            odds = scans.odds[rows, meant]
            columns += [odds / 5, np.tanh(odds / 3), scans.doubts / 5]
        numbers = ops.asarray(np.column_stack(columns))
        sides = ops.embed("sides", np.column_stack([typed, meant + _N]))
        mixed = ops.linear("narrow", features) + sides + ops.linear("numbers", numbers)
        if scans:
            states = ops.dropout(ops.asarray(scans.states), self.config.dropout)
            mixed = mixed + ops.linear("scanned", states) / 4
        deep = ops.silu(ops.linear("deep.1", ops.silu(mixed)))
        row = ops.concat([numbers, ops.asarray(np.ones((len(fits), 1))), deep])
        pairs = ops.take(self.augmented("pairs", domain).reshape(-1), typed * _N + meant)
        return 2 * (row * self.augmented("out", domain, _OWN_RATE)).sum(1) + pairs


class PaperHead(ParticleHead):
    """A weight for each binary feature, found by its hash."""

    def __init__(self, config: ParticleConfig) -> None:
        super().__init__(config, {"weights": Weight((3, _LINEAR_BUCKETS))})

    def mappings(self, windows: Integers, outputs: Integers, domain: int) -> Array:
        """(arcs,), for hashes of five input words (arcs, 5) and the class written (arcs,)."""
        runs = [_hash(n, outputs, *windows[:, a:b].T) for n, (a, b) in enumerate(_TEMPLATES)]
        return self._total(runs, domain)

    def links(self, trigrams: Integers, domain: int) -> Array:
        """(arcs,), for hashes of the three words (arcs, 3) that end with each arc's."""
        return self._total([_hash(100 + n, *trigrams[:, n:].T) for n in range(3)], domain)

    def _total(self, features: list[Integers], domain: int) -> Array:
        weights = self.ops.take(self.augmented("weights", domain), np.concatenate(features))
        return weights.reshape(len(features), len(features[0])).sum(0)


def make_head(
    config: ParticleConfig, encoder: Encoder, scanner: TextScanner | None = None
) -> NeuralHead | PaperHead:
    if config.kind == "paper":
        return PaperHead(config)
    return NeuralHead(config, encoder, scanner.network.size if scanner else 0)


def _hash(template: int, *parts: Integers) -> Integers:
    total = np.full_like(parts[0], template + 1)
    for part in parts:
        total = (total * 1_000_003 + part) % 2_147_483_647
    return total % _LINEAR_BUCKETS
