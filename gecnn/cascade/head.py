"""The trained part of the cascade: it weighs the hub encoder against the fast check."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gecnn.findings import Finding
from gecnn.pipeline.calibration import log_odds
from gecnn.scorers.arrays import Columns, Floats
from gecnn.scorers.networks import Network, Weight, linear
from gecnn.scorers.ops import Array

VERDICT_FEATURES = Columns(
    "gain neighbour_gain squashed_gain gain_behind fit worst_piece chance entropy "
    "more_pieces typed_more_pieces typed_fit typed_chance"
)
"""Of a suggestion, from the hub encoder."""
FAST_FEATURES = Columns("fast_odds span_odds deletes inserts spaced")


@dataclass(frozen=True)
class HubConfig:
    """The `scorer` config group; `conf/scorer/hub.yaml` explains each key."""

    kind: str
    encoder: str
    int8: bool
    hidden: int
    reach: int
    doubt: tuple[float, float]
    context: int
    mix: dict[str, float]


class HubSpan(NamedTuple):
    """A row for each suggestion of a finding of the fast check."""

    features: Floats
    shifts: Floats
    """How each moves the encoder's states. The states themselves would tell the text's subject,
    and a head would learn to doubt all text that is like its corpus of errors."""


def verdict_features(scores: Floats) -> Floats:
    """From the scores of a `Verdict`, in which the typed text comes first and gets no row."""
    (typed_fit, typed_around, typed_pieces, *_), (fit, around, pieces, worst, entropy, _) = (
        scores[0],
        scores[1:].T,
    )
    total = fit - typed_fit + around - typed_around
    return VERDICT_FEATURES.table(
        len(total),
        gain=(fit - typed_fit) / 4,
        neighbour_gain=(around - typed_around) / 4,
        squashed_gain=np.tanh(total / 4),
        gain_behind=(total - total.max()) / 4,
        fit=fit / 4 + 1,
        worst_piece=worst / 4 + 1,
        chance=np.exp(fit),
        entropy=entropy / 3,
        more_pieces=pieces - 1,
        typed_more_pieces=typed_pieces - 1,
        typed_fit=typed_fit / 4 + 1,
        typed_chance=np.exp(typed_fit),
    ).clip(-5, 5)


def hub_span(finding: Finding, scores: Floats, states: Floats) -> HubSpan:
    """From the fields of a `Verdict`."""
    odds, fixes = log_odds(min(finding.confidence, 0.9999)), finding.suggestions
    shares = np.log([(fix.score + 1e-4) / (finding.confidence + 1e-4) for fix in fixes])
    features = FAST_FEATURES.table(
        len(fixes),
        fast_odds=(odds + shares) / 4,
        span_odds=odds / 4,
        deletes=[not fix.text for fix in fixes],
        inserts=not finding.text,
        spaced=[" " in fix.text + finding.text for fix in fixes],
    )
    return HubSpan(np.hstack([features, verdict_features(scores)]), states[1:] - states[0])


class HubHead(Network):
    """It starts as the fast check, and learns how far to move from it."""

    def __init__(self, config: HubConfig, width: int) -> None:
        self.config, n = config, len(FAST_FEATURES) + len(VERDICT_FEATURES)
        moves = (
            linear("direct", n, 1) | linear("out", config.hidden, 1) | {"probe": Weight((width,))}
        )
        zeros = {name: Weight(weight.shape) for name, weight in moves.items()}
        super().__init__(zeros | linear("hidden", n, config.hidden))

    def span_scores(self, spans: Sequence[HubSpan]) -> Array:
        ops, probe = self.ops, self.ops.weight("probe")
        rows, shifts = (ops.asarray(np.vstack(part)) for part in zip(*spans, strict=True))
        moves = ops.linear("direct", rows) + ops.linear("out", ops.tanh(ops.linear("hidden", rows)))
        probed = (shifts * probe).sum(1) / len(probe) ** 0.5
        return 4 * rows[:, FAST_FEATURES["fast_odds"]] + moves[:, 0] + probed
