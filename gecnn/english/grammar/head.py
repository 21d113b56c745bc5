"""The trained part of the grammar CRF. Keeping the text scores 0; an edit scores against that.

The tagger learnt from text that was full of errors. The head learns how far to believe it, given
the n-gram model, the tags, the kind of text and the sentence's other errors.
"""

from __future__ import annotations

from dataclasses import dataclass

from gecnn.english.grammar import tagger
from gecnn.english.grammar.features import GRAMMAR_FEATURES, NATS, GrammarInputs
from gecnn.english.grammar.operations import N_OPERATIONS
from gecnn.english.spelling.tagger import TAGS
from gecnn.errors import OptionError
from gecnn.scorers.networks import HABITS, Network, Weight, embedding, linear
from gecnn.scorers.ops import Array


@dataclass(frozen=True)
class GrammarConfig:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    size: int
    dropout: float

    def __post_init__(self) -> None:
        if self.kind not in ("neural", "linear"):
            raise OptionError(f"scorer.kind must be neural or linear for grammar, not {self.kind}")


class GrammarHead(Network):
    def __init__(self, config: GrammarConfig, n_habits: int) -> None:
        self.config, size = config, config.size
        layout = {HABITS: Weight((n_habits,)), "ngram_weight": Weight((), 0.3)}
        # Untrained, it repeats the tagger.
        layout["linear.weight"] = Weight((1, len(GRAMMAR_FEATURES)), GRAMMAR_FEATURES.row(odds=1))
        layout |= embedding("priors", N_OPERATIONS, 1, 0)
        if config.kind == "neural":
            layout |= embedding("operations", N_OPERATIONS, size, 0.1)
            layout |= linear("features", len(GRAMMAR_FEATURES), size)
            layout |= linear("states", 2 * tagger.SIZE, size, bias=False)
            layout |= linear("tags", 3 * len(TAGS), size, bias=False)
            layout |= linear("deep.0", size, size) | linear("deep.2", size, 1)
        super().__init__(layout)

    def edit_scores(self, inputs: GrammarInputs) -> Array:
        """(edits,)"""
        ops, rate, table = self.ops, self.config.dropout, inputs.features.copy()
        if not self.config.kenlm:
            table[:, GRAMMAR_FEATURES.named("ngram_gain")] = 0
        features = ops.asarray(table)
        scores = NATS * ops.linear("linear", features) + ops.embed("priors", inputs.operations)
        if self.config.kind == "neural":
            hidden = ops.linear("features", features) + ops.embed("operations", inputs.operations)
            hidden = (
                hidden + ops.linear("states", ops.dropout(ops.asarray(inputs.states), rate)) / 4
            )
            hidden = hidden + ops.linear("tags", ops.dropout(ops.asarray(inputs.tags), rate))
            hidden = ops.silu(ops.linear("deep.0", ops.dropout(ops.silu(hidden), rate)))
            scores = scores + ops.linear("deep.2", hidden)
        return scores[:, 0] + self.habit_scores(inputs.habits)
