"""Fitting the two linear models that run before the head: pruning, and the register."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from gecnn.english.choice.pruning import Pruning
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.register import Register
from gecnn.english.choice.training.errors import WrongWord
from gecnn.scorers.arrays import Floats, Integers, Mask
from gecnn.scorers.batches import batched
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.pieces import EDGE

_BATCH = 400
_RIDGE = 5.0


class PruningExamples(NamedTuple):
    """Words with all their close candidates. A correct word has no `right` one."""

    sizes: Integers
    features: Floats
    right: Mask


def correct_words(
    reader: ChoiceReader, sentences: Sequence[list[str]]
) -> Iterator[PruningExamples]:
    for batch in batched(sentences, lambda _: 1, _BATCH):
        owners, _, features = _candidates(reader, batch, None)
        yield PruningExamples(np.bincount(owners), features, np.zeros(len(owners), bool))


def wrong_words(reader: ChoiceReader, errors: Sequence[WrongWord]) -> Iterator[PruningExamples]:
    """Those whose fix is a close candidate."""
    for batch in batched((error for error in errors if error.is_single), lambda _: 1, _BATCH):
        sources, words, features = _candidates(
            reader, [error.tokens for error in batch], [error.at for error in batch]
        )
        right = (
            words == np.array([reader.thesaurus.ids.get(e.meant[0], -1) for e in batch])[sources]
        )
        kept = np.isin(sources, sources[right])
        sizes = np.unique(sources[kept], return_counts=True)[1]
        yield PruningExamples(sizes, features[kept], right[kept])


def fit_pruning(examples: Sequence[PruningExamples], words: float, fixes: float) -> Pruning:
    """It passes the share `words` of the correct words. Of the wrong ones that it passes, the share
    `fixes` keep their fix. Without examples of both kinds it stays as it starts."""
    start = Pruning()
    if not examples:
        return start
    sizes, features, right = map(np.concatenate, zip(*examples, strict=True))
    firsts, owners = sizes.cumsum() - sizes, np.arange(len(sizes)).repeat(sizes)
    if not 0 < right.sum() < len(sizes):
        return start
    observed = features[right].sum(0)

    def cost(weights: Floats) -> tuple[float, Floats]:
        odds, moved = features @ weights, weights - start.weights
        totals = np.logaddexp(0, np.logaddexp.reduceat(odds, firsts))
        slope = np.exp(odds - totals[owners]) @ features - observed + _RIDGE * moved
        loss = totals.sum() - observed @ weights + _RIDGE * (moved @ moved) / 2
        return loss / len(sizes), slope / len(sizes)

    weights = minimize(cost, start.weights, jac=True).x.round(3)
    odds = features @ weights
    best = np.maximum.reduceat(odds, firsts)
    least = np.quantile(np.delete(best, owners[right]), 1 - words).item()
    leaders = best[owners[right]]
    shortfalls = (np.minimum(leaders, 0) - odds[right])[leaders > least]
    margin = np.quantile(shortfalls, fixes).item() if len(shortfalls) else 0
    return Pruning(weights, least, margin if margin > 0 else start.margin)


def fit_register(
    encoder: Encoder, everyday: Sequence[list[str]], edited: Sequence[list[str]]
) -> Register:
    """Without sentences of both kinds, it takes all alike."""
    if not (everyday and edited):
        return Register(np.zeros(encoder.width + 1))
    means = np.array(
        [encoder.vectors([*t, EDGE]).dense().mean(0) for t in (*everyday, *edited)], float
    )
    centre, scale = (
        means.mean(0),
        encoder.vectors([t for row in edited[:_BATCH] for t in row]).dense().std(),
    )
    rows = np.pad((means - centre) / scale, ((0, 0), (0, 1)), constant_values=1)
    labels = np.arange(len(rows)) < len(everyday)
    # Both kinds weigh the same.
    shares = np.where(labels, len(edited), len(everyday)) * 2 / len(rows)

    def cost(weights: Floats) -> tuple[float, Floats]:
        odds = rows @ weights
        loss = shares @ (np.logaddexp(0, odds) - labels * odds) + _RIDGE * (weights @ weights) / 2
        return loss, (shares * (expit(odds) - labels)) @ rows + _RIDGE * weights

    weights = minimize(cost, np.zeros(rows.shape[1]), jac=True, method="L-BFGS-B").x
    direction = weights[:-1] / scale
    return Register(np.append(direction, weights[-1] - centre @ direction))


def _candidates(
    reader: ChoiceReader, sentences: Sequence[list[str]], asked: Sequence[int] | None
) -> tuple[Integers, Integers, Floats]:
    """`ChoicePruner.features` of every watched word, or of the `asked` token of each sentence,
    whose owner is then the sentence."""
    reading = reader.shared.encoder.read(sentences)
    context = reader.columns.of(sentences, reading)
    positions = reader.watched(context)
    if asked is not None:
        positions = np.intersect1d(positions, np.unique(context.firsts) + asked)
    words = context.flags["number"][positions].astype(np.int64)
    owners, meant, features = reader.pruner.features(words, reader.queries(reading, positions))
    return owners if asked is None else context.sources[positions[owners]], meant, features
