"""Whether two systems differ by more than noise. Every p is two-sided."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from gecnn.training.metrics import Tally, f_score

_RESAMPLES = 5000


def paired_bootstrap(ours: Sequence[Tally], theirs: Sequence[Tally], seed: int) -> dict[str, float]:
    """Our F1 and F0.5 less theirs, each with a 95% interval and a p, from resampled records."""
    both = np.hstack([np.array(ours), np.array(theirs)])
    # Resampling counts of the few distinct rows is the same as resampling the rows.
    rows, counts = np.unique(both, axis=0, return_counts=True)
    draws = (
        np.random.default_rng(seed).multinomial(len(both), counts / len(both), _RESAMPLES) @ rows
    )
    totals = np.vstack([both.sum(0), draws])
    figures: dict[str, float] = {}
    for name, beta in (("f1", 1.0), ("f0.5", 0.5)):
        figures |= _gain(name, f_score(totals[:, :4], beta) - f_score(totals[:, 4:], beta))
    return figures


def mean_bootstrap(
    name: str, ours: Sequence[float], theirs: Sequence[float], seed: int
) -> dict[str, float]:
    """The same for the mean of a score that each case has, such as its reciprocal rank."""
    gains, counts = np.unique(np.subtract(ours, theirs), return_counts=True)
    draws = np.random.default_rng(seed).multinomial(len(ours), counts / len(ours), _RESAMPLES)
    return _gain(name, np.vstack([counts, draws]) @ gains / len(ours))


def _gain(name: str, gains: NDArray[np.float64]) -> dict[str, float]:
    """From the gain that was seen, followed by those of the resamples."""
    gain, *rest = gains.tolist()
    low, high = np.percentile(rest, [2.5, 97.5]).tolist()
    tail = min(sum(g <= 0 for g in rest), sum(g >= 0 for g in rest))
    return {
        f"{name}_gain": gain,
        f"{name}_gain_low": low,
        f"{name}_gain_high": high,
        f"p_{name}": min(1.0, 2 * (tail + 1) / (_RESAMPLES + 1)),
    }


def paper_tests(ours: Sequence[Tally], theirs: Sequence[Tally]) -> dict[str, float]:
    """As Imamura et al.: χ² tests of precision and recall, and a paired t test of the relative
    improvement by sentence."""
    one, other = np.array(ours), np.array(theirs)
    figures = {}
    for name, failures in (("precision", 1), ("recall", 2)):
        table = np.array([one.sum(0), other.sum(0)])[:, [0, failures]]
        testable = table.sum(0).all() and table.sum(1).all()
        figures[f"p_{name}"] = (
            float(stats.chi2_contingency(table, correction=False)[1]) if testable else 1.0
        )
    gains = (one[:, 0] - one[:, 3]) - (other[:, 0] - other[:, 3])
    constant = float(not gains.any() or len(gains) < 2)
    figures["p_net_fixed"] = (
        float(stats.ttest_1samp(gains, 0).pvalue) if np.ptp(gains) else constant
    )
    return figures


def mcnemar(ours: Sequence[bool], theirs: Sequence[bool]) -> float:
    """The exact test, on the cases that one system alone gets right."""
    differing = [a for a, b in zip(ours, theirs, strict=True) if a != b]
    return float(stats.binomtest(sum(differing), len(differing)).pvalue) if differing else 1.0
