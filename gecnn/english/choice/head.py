"""The trained part of the word-choice CRF: two small networks over each candidate's features.
One weighs it against keeping the word, and the other ranks it where the word is known to be wrong.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gecnn.english.choice.features import CHOICE_FEATURES, KENLM, WordSpan, excused
from gecnn.errors import OptionError
from gecnn.pipeline.storage import Arrays, Checkpoint
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.networks import HABITS, Layout, Network, Weight, linear
from gecnn.scorers.ops import Array

SLACK = "slack"
"""The most that excuses may raise a score. It is not trained, and is 0 but in heads of format 1."""
_RANKER = "ranker."
_FIRST_SLACK = 2.0
_FIRST_RANKER = {"other_form": -20, "other_part": -20, "closed": -20, "modal": 25}
"""A head of format 1 never met such candidates. It puts them last, but modals first for a modal."""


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
        self.config = config
        layers = _layers("", config.size) | _layers(_RANKER, config.size)
        super().__init__(layers | {HABITS: Weight((n_habits,)), SLACK: Weight((1,))})

    def restore(self, checkpoint: Checkpoint) -> Self:
        if checkpoint.config["format_version"] > 1:
            return super().restore(checkpoint)
        stored = _upgraded(checkpoint.arrays(self.file))
        return self.bind({k: stored[k].reshape(w.shape) for k, w in self.layout.items()})

    def span_scores(self, spans: Sequence[WordSpan]) -> Array:
        """(candidates,), against keeping the word."""
        features, habits = _stacked(spans)
        bounds = self.bounds(features, habits)
        scores = self._scores("", features, habits)
        return bounds - self.ops.relu(bounds - scores)

    def bounds(self, features: Floats, habits: Integers) -> Array:
        """The most that `span_scores` can be, which is known without the costly excuses."""
        return self._scores("", excused(features), habits) + self.ops.weight(SLACK)

    def ranking_scores(self, spans: Sequence[WordSpan]) -> Array:
        """(candidates,), against the others of its span."""
        return self._scores(_RANKER, *_stacked(spans))

    def _scores(self, network: str, features: Floats, habits: Integers) -> Array:
        """It may overwrite `features`."""
        features[:, KENLM] *= self.config.kenlm
        ops = self.ops
        rows = ops.asarray(features)
        deep = ops.linear(f"{network}deep.2", ops.silu(ops.linear(f"{network}deep.0", rows)))
        return (deep + ops.linear(f"{network}direct", rows))[:, 0] + self.habit_scores(habits)


def _layers(network: str, size: int) -> Layout:
    n = len(CHOICE_FEATURES)
    deep = linear(f"{network}deep.0", n, size) | linear(f"{network}deep.2", size, 1)
    return deep | linear(f"{network}direct", n, 1)


def _stacked(spans: Sequence[WordSpan]) -> tuple[Floats, Integers]:
    habits = np.array([c.habit for span in spans for c in span.candidates], np.int64)
    return np.vstack([span.features for span in spans]), habits


def _upgraded(stored: Arrays) -> Arrays:
    """Format 1 has fewer features, and one network for both jobs."""
    for name in ("deep.0.weight", "direct.weight"):
        missing = len(CHOICE_FEATURES) - stored[name].shape[1]
        stored[name] = np.pad(stored[name], ((0, 0), (0, missing)))
    ranker = {_RANKER + name: weight.copy() for name, weight in stored.items()}
    CHOICE_FEATURES.fill(ranker[f"{_RANKER}direct.weight"], **_FIRST_RANKER)
    return stored | ranker | {SLACK: np.array([_FIRST_SLACK])}
