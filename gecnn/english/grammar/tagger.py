"""The network that reads a sentence as typed, and guesses the operation for each token and gap."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gecnn.english.grammar.cloze import TOKEN_FEATURES, TaggerInputs
from gecnn.english.grammar.operations import KEEP, N_OPERATIONS, N_TRAITS, NO_INSERTION
from gecnn.english.spelling.tagger import TAGS
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.networks import Network, Weight, embedding, linear
from gecnn.scorers.ops import Array

SIZE = 128
_DILATIONS = (1, 2, 4, 8, 1)
_LARGEST = SIZE**0.5
"""No normalised state can exceed this, and a few of the trained ones come close."""
_IMPOSSIBLE = -40.0


class Tagging(NamedTuple):
    states: Array
    """(boundaries, SIZE)"""
    scores: Array
    """(boundaries, operations)"""


class GrammarTagger(Network):
    """Gated convolutions over the frozen encoder. They also learn Penn tags, which teach them
    syntax, and tell the head and the messages a noun from a verb."""

    file = "tagger.safetensors"

    def __init__(self, encoder: Encoder) -> None:
        layout = linear("gaps", 2 * encoder.hidden, SIZE) | linear("words", encoder.width, SIZE)
        layout |= linear("features", len(TOKEN_FEATURES), SIZE, bias=False)
        layout |= linear("gains", N_OPERATIONS, SIZE, bias=False)
        layout |= embedding("traits", N_TRAITS, SIZE, 0.2)
        for number in range(len(_DILATIONS)):
            layout |= linear(f"layers.{number}", 3 * SIZE, 2 * SIZE)
        layout |= linear("operations", SIZE, N_OPERATIONS) | linear("tags", SIZE, len(TAGS))
        unchanged = np.isin(np.arange(N_OPERATIONS), (KEEP, NO_INSERTION))
        layout["operations.bias"] = Weight((N_OPERATIONS,), 11.0 * unchanged)
        layout["trust"] = Weight((N_OPERATIONS,), 1.0)
        super().__init__(layout)

    def __call__(self, inputs: TaggerInputs) -> Tagging:
        ops, gains = self.ops, self.ops.asarray(inputs.gains)
        vectors = ops.layer_norm(ops.asarray(inputs.vectors.dense()))
        words = ops.linear("words", vectors) / 2 + ops.embed("traits", inputs.traits)
        states = ops.take(words, inputs.types) + ops.linear("gaps", inputs.gaps)
        states = states + ops.linear("features", ops.asarray(inputs.features))
        states = states + ops.linear("gains", gains) / 2
        for number, reach in enumerate(_DILATIONS):
            normal = ops.layer_norm(states)
            halves = ops.convolve(
                f"layers.{number}", normal, inputs.owners, reach, rough=True, largest=_LARGEST
            )
            states = states + ops.gate(halves)
        states = ops.layer_norm(states)
        scores = ops.linear("operations", states) + 2.5 * ops.weight("trust") * gains
        return Tagging(states, scores + ops.asarray(~inputs.possible * np.float32(_IMPOSSIBLE)))

    def chances(self, scores: Array) -> Array:
        """The log-probability of each operation, within its token's or its gap's choice."""
        choices = scores[:, :NO_INSERTION], scores[:, NO_INSERTION:]
        return self.ops.concat([self.ops.log_softmax(own) for own in choices])

    def tags(self, states: Array) -> Array:
        """(rows, TAGS): log-probabilities."""
        return self.ops.log_softmax(self.ops.linear("tags", states))
