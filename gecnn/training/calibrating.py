"""Fitting a check's `Calibration` to development data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import log_expit

from gecnn.corpora import Record
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.calibration import Calibration, log_odds
from gecnn.pipeline.checks import Check
from gecnn.pipeline.options import Options
from gecnn.training.metrics import correction_figures, in_scope, tally, touched
from gecnn.training.runs import Config

_LEAST_MARGINAL = 0.01
_FIRMNESS = 2.5
"""Holds a register's offset near 0. A register whose errors are mostly unmarked would otherwise
seem to have none."""


def chosen_calibration(config: Config, inherited: Calibration | None) -> Calibration:
    """With the thresholds that the config sets."""
    chosen = {key: config["calibration"][key] for key in ("show", "fix")}
    return replace(inherited or Calibration(), **{k: v for k, v in chosen.items() if v is not None})


def calibrate(
    check: Check, rows: Sequence[Record], kinds: str, *, unmarked: Sequence[str] = ()
) -> dict[str, float]:
    """Refit the check's calibration, and give its figures on the same sentences. `unmarked` names
    the registers in which many of their errors have no mark."""
    texts, cases = [row.text for row in rows], []
    for number, finding, (marginal, *_), kind in check.judgements(
        Batch(texts, Options(min_confidence=0))
    ):
        met = touched(rows[number], finding)
        # On an error of another kind, only the very fix that is marked tells us anything.
        counts = (
            not met
            or any(in_scope(edit, kinds) for edit in met)
            or tally(rows[number], [finding], ".*").right
        )
        if marginal >= _LEAST_MARGINAL and counts:
            cases.append((marginal, kind, bool(met)))
    slope, offsets = _regress(cases, unmarked)
    check.calibration = replace(check.calibration, slope=slope, offsets=offsets)
    found = zip(rows, check.find(Batch(texts)), strict=True)
    figures = correction_figures([tally(row, findings, kinds) for row, findings in found])
    return {key: value for key, value in figures.items() if key != "errors"}


def _regress(
    cases: Sequence[tuple[float, str, bool]], unmarked: Sequence[str] = ()
) -> tuple[float, dict[str, float]]:
    """Logistic regression on (marginal, kind, whether it was an error).

    Each kind's offset is drawn towards a common one, since some kinds have few cases. With
    `unmarked`, the share of each kind that has a mark is fitted too (Elkan and Noto, "Learning
    Classifiers from Only Positive and Unlabeled Data"), or no finding could ever be sure.
    """
    parts = [kind.split("+") for _, kind, _ in cases]
    kinds, firsts = sorted({part for own in parts for part in own}), {own[0] for own in parts}
    odds = np.array([log_odds(marginal) for marginal, _, _ in cases])
    groups = np.array([[k in own for k in kinds] for own in parts], float).reshape(
        len(cases), len(kinds)
    )
    firmness = np.array([1 if kind in firsts else _FIRMNESS for kind in kinds], float)
    free = np.array([kind in firsts or kind in unmarked for kind in kinds], float)
    marked = np.array([wrong for _, _, wrong in cases], bool)

    def cost(numbers: NDArray[np.float64]) -> float:
        (slope, common, marking), (own, own_marking) = numbers[:3], np.split(numbers[3:], 2)
        scores, shares = (
            slope * odds + common + groups @ own,
            marking + groups @ (own_marking * free),
        )
        found, lost = (log_expit(shares), log_expit(-shares)) if unmarked else (0, -np.inf)
        error, none = log_expit(scores), log_expit(-scores)
        misfit = -np.where(marked, error + found, np.logaddexp(none, error + lost)).sum()
        prior = own**2 @ firmness + own_marking @ own_marking + (slope - 1) ** 2
        return float(misfit + (prior + common**2 / 9 + (marking - 2) ** 2 / 9) / 2)

    fitted = minimize(cost, np.r_[1.0, 0, 2, np.zeros(2 * len(kinds))]).x
    slope, common, _, *own = fitted[: 3 + len(kinds)].tolist()
    return round(slope, 3), {
        k: round(common * (k in firsts) + o, 3) for k, o in zip(kinds, own, strict=True)
    }
