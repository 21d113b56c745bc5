"""Learning from real errors how the accurate model's `suggest` weighs its features."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import Any, Protocol

import numpy as np
from scipy.optimize import minimize

from gecnn.cascade.ranking import HubRanker, Mix
from gecnn.findings import Query
from gecnn.scorers.arrays import Floats, Mask
from gecnn.training.confusions import replacements
from gecnn.training.runs import Run
from gecnn.training.splits import is_for_mix

_PENALTY = 5.0
"""On moving a weight, in units of its feature's spread. It keeps a few errors from deciding."""


class MixingModel(Protocol):
    config: Any
    ranker: HubRanker


def learn_mix(run: Run, model: MixingModel) -> dict[str, float]:
    """Move the model's `scorer.mix` to what the essays that `fast` never saw ask for."""
    ranker, cases = model.ranker, _cases(run, model.ranker)
    examples = []
    for (_, meant), (words, features) in zip(
        cases, ranker.features([query for query, _ in cases]), strict=True
    ):
        right = np.array([word.text.lower() == meant for word in words], bool)
        examples += [(features, right)] if right.any() else []
    if not examples:
        return {}
    mix = fit_mix(examples, ranker.mix)
    # Older releases read a head on a frozen encoder, and know no weight for a tuned one.
    weights = {key: w for key, w in mix._asdict().items() if w or key in model.config.mix}
    model.config, model.ranker = replace(model.config, mix=weights), ranker._replace(mix=mix)
    return {"errors that scorer.mix learned from": len(examples)}


def fit_mix(examples: Sequence[tuple[Floats, Mask]], start: Mix) -> Mix:
    """Each example has its candidates' features, and says which of them are right."""
    features, right = map(np.concatenate, zip(*examples, strict=True))
    sizes = np.array([len(own) for _, own in examples])
    firsts, stiffness = sizes.cumsum() - sizes, _PENALTY * features.var(0)

    def cost(weights: Floats) -> tuple[float, Floats]:
        scores, moved = features @ weights, weights - start
        loss, slope = stiffness @ moved**2 / 2, stiffness * moved
        for sign, own in ((1, scores), (-1, np.where(right, scores, -np.inf))):
            totals = np.logaddexp.reduceat(own, firsts)
            loss += sign * totals.sum()
            slope += sign * np.exp(own - totals.repeat(sizes)) @ features
        return loss, slope

    return Mix(*minimize(cost, np.array(start, float), jac=True).x.round(3).tolist())


def _cases(run: Run, ranker: HubRanker) -> list[tuple[Query, str]]:
    """Each pair of words once, and only where the fix is of a kind that the check can suggest."""
    task = run.task
    kinds = f"{task['kinds']}|{task['learned_kinds']}"
    sources = (source for source in run.sources("train") if not source.is_plain)
    found = {
        pair: (Query(row.text, edit.start, edit.end), pair[1])
        for source in sources
        for row in run.sentences(source)
        if row.group and is_for_mix(row)
        for edit, pair in replacements(row, kinds)
        if edit.kind
    }
    cases = list(found.values())
    rankings = ranker.fast.rank([query for query, _ in cases], [[meant] for _, meant in cases])
    cases = [
        case
        for case, ranking in zip(cases, rankings, strict=True)
        if any(suggestion.text.lower() == case[1] for suggestion, _ in ranking)
    ]
    return Random(run.seed).sample(cases, min(len(cases), task["mix_errors"]))
