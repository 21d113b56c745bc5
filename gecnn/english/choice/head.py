"""The trained part of the word-choice CRF: a small network over each candidate's features."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gecnn.english.choice.features import CHOICE_FEATURES, KENLM, WordSpan
from gecnn.errors import OptionError
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.networks import HABITS, Network, Weight, linear
from gecnn.scorers.ops import Array


@dataclass(frozen=True)
class ChoiceConfig:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    size: int

    def __post_init__(self) -> None:
        if self.kind != "neural":
            raise OptionError(f"the word-choice scorer is neural or paper, not {self.kind}")


class ChoiceHead(Network):
    def __init__(self, config: ChoiceConfig, n_habits: int) -> None:
        self.config, n = config, len(CHOICE_FEATURES)
        deep = linear("deep.0", n, config.size) | linear("deep.2", config.size, 1)
        super().__init__(deep | linear("direct", n, 1) | {HABITS: Weight((n_habits,))})

    def span_scores(self, spans: Sequence[WordSpan]) -> Array:
        habits = np.array([c.habit for span in spans for c in span.candidates], np.int64)
        return self.scores(np.vstack([span.features for span in spans]), habits)

    def scores(self, features: Floats, habits: Integers) -> Array:
        """(candidates,), against keeping the word. It may overwrite `features`."""
        features[:, KENLM] *= self.config.kenlm
        ops = self.ops
        rows = ops.asarray(features)
        deep = ops.linear("deep.2", ops.silu(ops.linear("deep.0", rows)))
        return (deep + ops.linear("direct", rows))[:, 0] + self.habit_scores(habits)
