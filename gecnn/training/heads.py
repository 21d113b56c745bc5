"""The steps with which every check's recipe ends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

from gecnn.checks import Check
from gecnn.corpora import Record
from gecnn.scorers.heads import as_stored
from gecnn.training.calibrating import calibrate
from gecnn.training.loop import Problem, fit
from gecnn.training.runs import Config, Run


def fit_head(run: Run, lessons: Problem, unit: str) -> dict[str, float]:
    """Train the head, and round it as saving will. `unit` is what its loss is a mean over."""
    score = fit(lessons, run.schedule, run.folder, run.seed)["score"]
    as_stored(lessons.model)
    return {f"log-likelihood of a {unit}": score}


def finish_check(
    run: Run, check: Check, tuning: Sequence[Record], entries: Config, figures: dict[str, float]
) -> tuple[Config, dict[str, float]]:
    """What a recipe returns, once the check is calibrated on `tuning`, if there is any."""
    tuned = calibrate(check, tuning, run.task["kinds"]) if tuning else {}
    return entries | {"calibration": asdict(check.calibration)}, figures | tuned
