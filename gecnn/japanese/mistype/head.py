"""The mistype CRF: a small network over the features of each edit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gecnn.errors import OptionError
from gecnn.japanese.mistype.edits import KINDS, kind_of
from gecnn.japanese.mistype.features import KENLM, MISTYPE_FEATURES, N_FIRST_FEATURES, MistypeSpan
from gecnn.scorers.networks import HABITS, Network, Weight, embedding, linear
from gecnn.scorers.ops import Array

_LEAST_OF_HABIT = -8.0
"""The network has never seen a user's own error, and may score it beyond any habit's reach."""


@dataclass(frozen=True)
class MistypeConfig:
    """The `scorer` config group; `conf/scorer/neural.yaml` explains each key."""

    kind: str
    kenlm: bool
    rules: str | None
    size: int

    def __post_init__(self) -> None:
        if self.kind != "neural":
            raise OptionError(f"the mistype scorer that trains is neural, not {self.kind}")


class MistypeHead(Network):
    def __init__(self, config: MistypeConfig, n_habits: int, format_version: int = 2) -> None:
        self.config, self.format_version, size = config, format_version, config.size
        self.n_features = n = N_FIRST_FEATURES if format_version == 1 else len(MISTYPE_FEATURES)
        layout = embedding("kinds", 2 * len(KINDS), size, 0.1) | linear("read", n, size)
        layout |= linear("deep.1", size, 1) | linear("direct", n, 2)
        super().__init__(layout | {HABITS: Weight((n_habits,))})

    def span_scores(self, spans: Sequence[MistypeSpan]) -> Array:
        """For each span: its edits' scores, then that of a mistype whose fix is unknown."""
        kinds, habits = [], []
        for window, edits, *_ in spans:
            own = [KINDS.index(kind_of(edit, window.text)) for edit in edits]
            kinds += [*own, len(KINDS) + own[0]]
            number, habit = window.habit or (-1, None)
            habits += [number if edit == habit else -1 for edit in edits] + [-1]
        features = np.vstack([span.features for span in spans])
        features[:, KENLM] *= self.config.kenlm
        ops, kind = self.ops, np.array(kinds)
        rows = ops.asarray(features[:, : self.n_features])
        deep = ops.linear("deep.1", ops.silu(ops.linear("read", rows) + ops.embed("kinds", kind)))
        direct = ops.take(
            ops.linear("direct", rows).reshape(-1), 2 * np.arange(len(kind)) + kind // len(KINDS)
        )
        scores, numbers = deep[:, 0] + direct, np.array(habits)
        if self.format_version > 1:
            scores = scores.clip(min=ops.asarray(np.where(numbers < 0, -np.inf, _LEAST_OF_HABIT)))
        return scores + self.habit_scores(numbers)
