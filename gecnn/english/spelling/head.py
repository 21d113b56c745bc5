"""The trained part of the spelling CRF. Keeping a word scores 0; an edit scores against that."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from gecnn.english.spelling import tagger
from gecnn.english.spelling.candidates import CAPS
from gecnn.english.spelling.features import EDIT_FEATURES, PAPER_FEATURES, TERM_FEATURES
from gecnn.english.spelling.spans import SPAN_FEATURES
from gecnn.errors import OptionError
from gecnn.scorers.arrays import Columns, Floats, Integers
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.networks import HABITS, Network, Weight, linear
from gecnn.scorers.ops import Array
from gecnn.scorers.quantised import Quantised

CLOZE_FEATURES = Columns(
    "first_fit last_fit typed_first_fit typed_last_fit more_typed more_written"
)
_SCALE = 4
"""Scores span tens of nats; the factor lets small weights get there in few steps."""
_CAP_SCALE, _NO_CAP = 10, 1e3
MODES = ("joint", "pipeline", "spelling", "tags")
KINDS = ("neural", "linear", "paper")


@dataclass(frozen=True)
class SpellingConfig:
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


class ClozeInputs(NamedTuple):
    fits: Floats
    """(edits, CLOZE_FEATURES): how well the encoder thinks that each side fits the gap."""
    gaps: Quantised
    """(edits, 2 * hidden)"""
    words: tuple[Quantised, ...]
    """(edits, width) each: the candidate's first and last token, and the typed word."""


class SpellingInputs(NamedTuple):
    features: Floats
    """(edits, EDIT_FEATURES + SPAN_FEATURES)"""
    terms: Floats
    """(edits, TERM_FEATURES)"""
    free_costs: Floats
    caps: Integers
    """With `free_costs`, as in `Candidate`."""
    habits: Integers
    context: ClozeInputs | None = None


class SpellingHead(Network):
    def __init__(self, config: SpellingConfig, encoder: Encoder, n_habits: int) -> None:
        self.config, self.tags = config, config.mode != "spelling"
        n_features, size = len(EDIT_FEATURES) + len(SPAN_FEATURES), config.size
        layout = {
            HABITS: Weight((n_habits,)),
            "ngram_weight": Weight((), 0.4),
            "transitions": Weight((len(tagger.TAGS),) * 2),
        }
        n_terms = len(TERM_FEATURES)
        layout["caps"] = Weight((len(CAPS),), optional=True)
        layout["terms.weight"] = Weight((1, n_terms), optional=True)
        if neural := config.kind == "neural":
            n_features += len(CLOZE_FEATURES)
            layout |= linear("gaps", 2 * encoder.hidden, size // 2)
            layout |= linear("words", 3 * encoder.width, size // 2)
            layout |= linear("deep.0", n_features + size // 2, size)
            layout["deep_terms.weight"] = Weight((size, n_terms), 0, 0.1, optional=True)
            layout |= linear("deep.2", size, size) | linear("deep.4", size, 1)
        layout |= linear("linear", len(PAPER_FEATURES) if config.kind == "paper" else n_features, 1)
        if self.tags:
            layout |= tagger.neural_layout(encoder, config.tagger_size) if neural else tagger.LINEAR
        super().__init__(layout)

    def edit_scores(self, inputs: SpellingInputs) -> Array:
        """(edits,)"""
        ops, paper, deep = self.ops, self.config.kind == "paper", 0
        features = [
            ops.asarray(inputs.features[:, PAPER_FEATURES]) if paper else self._priced(inputs)
        ]
        terms = ops.asarray(inputs.terms * (not paper))
        if context := inputs.context:
            features.append(ops.asarray(context.fits))
            gaps = ops.linear("gaps", context.gaps, dropout=self.config.dropout)
            words = ops.linear("words", *context.words, dropout=self.config.dropout)
            hidden = ops.silu(
                ops.linear("deep.0", *features, gaps * words) + ops.linear("deep_terms", terms)
            )
            deep = ops.linear("deep.4", ops.silu(ops.linear("deep.2", hidden)))
        scores = (
            _SCALE * (ops.linear("linear", *features) + ops.linear("terms", terms) + deep)[:, 0]
        )
        return scores + self.habit_scores(inputs.habits, _SCALE)

    @property
    def weighs_terms(self) -> bool:
        """Not so for a head of format 1, or the paper's."""
        return bool(self.weights["terms.weight"].any())

    def caps(self) -> Array:
        """The learned values of `CAPS`."""
        return self.ops.asarray(list(CAPS.values())) + _CAP_SCALE * self.ops.weight("caps")

    def _priced(self, inputs: SpellingInputs) -> Array:
        """The features with the caps of this moment. In training, the proposer's are older."""
        ops, features = self.ops, inputs.features
        if not ops.training:
            return ops.asarray(features)
        caps = ops.take(ops.concat([ops.asarray([_NO_CAP]), self.caps()], 0), inputs.caps + 1)
        free = ops.asarray(inputs.free_costs)
        rise = (free - ops.relu(free - caps)) / 10 - ops.asarray(features[:, EDIT_FEATURES["cost"]])
        direction = EDIT_FEATURES.row(cost=1, odds=-1) + [0] * len(SPAN_FEATURES)
        return ops.asarray(features) + rise[:, None] * ops.asarray(direction)

    def tag_fits(self, inputs: tagger.TagInputs) -> Array:
        """(arcs, tags): log-probabilities."""
        return self.ops.log_softmax(tagger.logits(self.ops, inputs, self.config.dropout))
