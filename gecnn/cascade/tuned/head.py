"""The head that weighs the tuned encoder against the fast check, for each edit of a span."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gecnn.cascade.head import VERDICT_FEATURES, HubConfig
from gecnn.cascade.tuned.proposers import Candidate
from gecnn.cascade.tuned.reading import TagReading, TunedEncoder
from gecnn.cascade.tuned.schemes import KEEP, SlotEdit
from gecnn.scorers.arrays import Columns, Floats, Integers
from gecnn.scorers.networks import HABITS, Network, Weight, linear
from gecnn.scorers.ops import Array

TUNED_FEATURES = Columns(
    # From the tuned encoder: of the edit, of its span, and of the rest of its sentence.
    "tuned_odds tag_odds worst_tag word unscored part_word tuned_span near_doubt far_doubt "
    # From the fast check.
    "fast_odds fast_span from_fast unknown "
    "deletes inserts several unlisted"
)
MASKED_FEATURES = VERDICT_FEATURES + "asked likeness"
_SCALE, _FLOOR, _UNSCORED = 4.0, 1e-4, -3.0
_FAST_FLOOR = 0.004
"""What the fast check is taken to give an edit that it does not report."""


@dataclass(frozen=True)
class TunedConfig(HubConfig):
    masked: float | None = None


class TunedSpan(NamedTuple):
    """The accounts of one error. The arrays have one more row, for a fix that none of them is."""

    candidates: list[Candidate]
    slots: list[list[SlotEdit]]
    features: Floats
    rules: Integers
    habits: Integers
    doubt: float
    """The greater of the two models' chances that it is wrong."""


class _Opinion(NamedTuple):
    """The tuned encoder's, of one edit. All but the last two are log-odds against keeping."""

    tags: float
    worst: float
    span: float
    word: float
    unscored: bool
    part_word: bool


def tuned_span(
    candidates: list[Candidate],
    slots: list[list[SlotEdit]],
    reading: TagReading,
    encoder: TunedEncoder,
    *,
    rules: Sequence[str],
    answered: Collection[int] | None,
) -> TunedSpan:
    """`answered` are the tags of the errors that the check answers for."""
    opinions = [_opinion(own, reading, encoder, answered) for own in slots]
    tags, worst, spans, words, unscored, part_word = np.array(opinions).T
    tuned, span = tags + words, spans.max()
    sure = max(own.finding.confidence if own.finding else 0 for own in candidates)
    scores, kept = np.array([own.score for own in candidates]), 1 - sure + _FLOOR
    places = [slot.at for own in slots for slot in own] or [0]
    doubts = 2 - reading.tags[:, KEEP] - reading.gaps[:, KEEP]
    near = doubts[max(min(places) - 2, 0) : max(places) + 3]
    # The last row has what either model leaves over for other fixes.
    rest = math.log(max(math.exp(span) - np.exp(tuned).sum(), 0.02 * math.exp(span)))
    fast = np.log((np.append(scores, max(sure - scores.sum(), 0)) + _FAST_FLOOR * kept) / kept)
    features = TUNED_FEATURES.table(
        len(candidates) + 1,
        tuned_odds=np.append(tuned, rest) / _SCALE,
        tag_odds=np.append(tags, span) / _SCALE,
        worst_tag=np.append(worst - tags, 0) / _SCALE,
        word=np.append(words, 0) / _SCALE,
        unscored=np.append(unscored, 0),
        part_word=np.append(part_word, 0),
        tuned_span=span / _SCALE,
        near_doubt=math.log(max(near.sum() - doubts[places].max(), 0) + 0.02) / _SCALE,
        far_doubt=math.log(max(doubts.sum() - near.sum(), 0) / len(doubts) + 0.002) / _SCALE + 1,
        fast_odds=fast / _SCALE,
        fast_span=math.log(sure / kept + _FAST_FLOOR) / _SCALE,
        from_fast=np.append(scores > 0, 0),
        unknown=any(own.finding and own.finding.unknown for own in candidates),
        deletes=[*(not own.edit.fix for own in candidates), 0],
        inserts=[*(bool(own) and own[0].gap for own in slots), 0],
        several=[*(len(own) != 1 for own in slots), 0],
        unlisted=[0] * len(candidates) + [1],
    ).clip(-4, 4)
    numbers = [rules.index(own.rule) for own in (*candidates, candidates[0])]
    habits = [*(own.habit for own in candidates), -1]
    doubt = max(sure, 1 / (1 + math.exp(-span)))
    return TunedSpan(candidates, slots, features, np.array(numbers), np.array(habits), doubt)


def _opinion(
    slots: Sequence[SlotEdit],
    reading: TagReading,
    encoder: TunedEncoder,
    answered: Collection[int] | None,
) -> _Opinion:
    if not slots:  # No tag tells such an edit, as one of spacing.
        return _Opinion(_UNSCORED, _UNSCORED, _UNSCORED, 0, True, False)
    odds, doubts, word, unscored, part_word = [], [], 0.0, False, False
    for slot in slots:
        chances = reading.chances(slot).tolist()
        counted = (
            range(1, len(chances)) if answered is None or slot.gap else {*answered, *slot.tags}
        )
        kept = 1 - sum(chances[tag] for tag in counted) + _FLOOR
        odds.append(math.log((sum(chances[tag] for tag in slot.tags) + _FLOOR / 10) / kept))
        doubts.append(math.log((1 - kept + 1.1 * _FLOOR) / kept))
        if slot.word:
            scored = encoder.word_odds(reading, slot)
            word += max(scored[0], 4 * _UNSCORED) if scored else _UNSCORED
            unscored, part_word = unscored or not scored, bool(scored and not scored[1])
    return _Opinion(sum(odds) / len(odds), min(odds), max(doubts), word, unscored, part_word)


class TunedHead(Network):
    """It starts as a mean of the two models' log-odds, and learns how far to move from that."""

    def __init__(self, config: TunedConfig, n_rules: int, n_habits: int = 0) -> None:
        self.config, self._rules = config, np.eye(n_rules, dtype=np.float32)
        n = len(TUNED_FEATURES) + len(MASKED_FEATURES) * (config.masked is not None) + n_rules
        moves = linear("direct", n, 2) | linear("out", config.hidden, 1)
        zeros = {name: Weight(weight.shape) for name, weight in moves.items()}
        super().__init__(zeros | linear("hidden", n, config.hidden) | {HABITS: Weight((n_habits,))})

    def span_scores(self, spans: Sequence[TunedSpan]) -> Array:
        ops, features = self.ops, np.vstack([span.features for span in spans])
        rules = self._rules[np.concatenate([span.rules for span in spans])]
        rows = ops.asarray(np.hstack([features, rules]))
        tuned, fast, unlisted = (
            rows[:, TUNED_FEATURES[name]] for name in ("tuned_odds", "fast_odds", "unlisted")
        )
        direct = ops.linear("direct", rows)
        bent = ops.linear("out", ops.tanh(ops.linear("hidden", rows)))[:, 0]
        habits = self.habit_scores(np.concatenate([span.habits for span in spans]))
        moves = direct[:, 0] * (1 - unlisted) + direct[:, 1] * unlisted + bent + habits
        return _SCALE * (0.7 * tuned + 0.3 * fast) + moves
