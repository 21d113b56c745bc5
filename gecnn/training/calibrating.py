"""Fitting a check's `Calibration` to development data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from gecnn.corpora import Record
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.calibration import Calibration, log_odds
from gecnn.pipeline.checks import Check
from gecnn.pipeline.options import Options
from gecnn.training.metrics import correction_figures, in_scope, tally, touched
from gecnn.training.runs import Config

_LEAST_MARGINAL = 0.01


def chosen_calibration(config: Config, inherited: Calibration | None) -> Calibration:
    """With the thresholds that the config sets."""
    chosen = {key: config["calibration"][key] for key in ("show", "fix")}
    return replace(inherited or Calibration(), **{k: v for k, v in chosen.items() if v is not None})


def calibrate(check: Check, rows: Sequence[Record], kinds: str) -> dict[str, float]:
    """Refit the check's calibration, and give its figures on the same sentences."""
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
    slope, offsets = _regress(cases)
    check.calibration = replace(check.calibration, slope=slope, offsets=offsets)
    found = zip(rows, check.find(Batch(texts)), strict=True)
    figures = correction_figures([tally(row, findings, kinds) for row, findings in found])
    return {key: value for key, value in figures.items() if key != "errors"}


def _regress(cases: Sequence[tuple[float, str, bool]]) -> tuple[float, dict[str, float]]:
    """Logistic regression on (marginal, kind, whether it was an error).

    Each kind's offset is drawn towards a common one, since some kinds have few cases.
    """
    kinds = sorted({kind for _, kind, _ in cases})
    odds = np.array([log_odds(marginal) for marginal, _, _ in cases])
    groups = np.array([kinds.index(kind) for _, kind, _ in cases], int)
    signs = np.array([1.0 if wrong else -1.0 for _, _, wrong in cases])

    def cost(numbers: NDArray[np.float64]) -> float:
        slope, common, own = numbers[0], numbers[1], numbers[2:]
        misfit = np.logaddexp(0, -signs * (slope * odds + common + own[groups])).sum()
        return float(misfit + (own @ own + (slope - 1) ** 2 + common**2 / 9) / 2)

    slope, common, *own = minimize(cost, np.r_[1.0, np.zeros(len(kinds) + 1)]).x.tolist()
    return round(slope, 3), {k: round(common + o, 3) for k, o in zip(kinds, own, strict=True)}
