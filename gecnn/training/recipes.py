"""The one recipe of every check: prepare, fit the head, calibrate and save.

The module that a spec names under `training` has two functions. `prepare(run, start)` gives the
model and its `Objective`; `start` is the model that `init` names, or None.
`generate_errors(model, text, real, task, random)` gives records with errors made in correct text.
It may have `add_noise(model, line, random)`, for errors of other kinds that the check must pass.
"""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable
from pathlib import Path

from gecnn.errors import OptionError
from gecnn.pipeline.checks import Check
from gecnn.pipeline.models import HUB, load_check
from gecnn.pipeline.registry import languages, specs
from gecnn.scorers.networks import HABITS
from gecnn.training.calibrating import calibrate, chosen_calibration
from gecnn.training.mixing import learn_mix
from gecnn.training.objectives import fit_network
from gecnn.training.runs import Config, Run

Recipe = Callable[[Run, Path], tuple[Config, dict[str, float]]]
"""It writes a model's files into the folder, and gives its config entries and its figures."""
_CASCADE = "gecnn.cascade.training.heads"
_ADAPTERS = {
    "adapters-en": "gecnn.cascade.training.english:train",
    "adapters-ja": "gecnn.cascade.training.japanese:train",
}


def recipe_for(task: str, scorer: str) -> Recipe:
    stages = {name: path for own in languages().values() for name, path in own.stages.items()}
    stages |= {name: path for own in specs().values() for name, path in own.stages.items()}
    stages |= _ADAPTERS
    if task in specs():
        baseline = specs()[task].baselines.get(scorer)
        return pkgutil.resolve_name(baseline.recipe) if baseline else train_check
    if task not in stages:
        raise OptionError(f"no task {task!r}: choose from {', '.join([*specs(), *stages])}")
    recipe: Recipe = pkgutil.resolve_name(stages[task])
    return recipe


def train_check(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    spec, hub = specs()[run.task["name"]], run.config["scorer"]["kind"] == HUB
    tuning = run.calibration_records()
    start = _start(run, hub) if run.config["init"] else None
    hub = hub or (start is not None and start.model.config.kind == HUB)
    module = importlib.import_module(_CASCADE if hub else spec.training)
    model, objective = module.prepare(run, start and start.model)
    frozen = objective.frozen
    if start and run.task["adapt"] == HABITS:  # With only these free, a head cannot forget.
        frozen = model.head.layout.keys() - {HABITS}
    figures = fit_network(run, model.head, objective, frozen)
    model = model.trained()
    if hub and spec.ranks and run.task["mix_errors"]:
        figures |= learn_mix(run, model)
    check = Check(model, chosen_calibration(run.config, start.calibration if start else None))
    if tuning and objective.calibrates:
        figures |= objective.tune(check, tuning)
        unmarked = run.config["calibration"]["unmarked"]
        figures |= calibrate(check, tuning, run.task["kinds"], unmarked=unmarked)
    return check.save(out), figures


def _start(run: Run, hub: bool) -> Check:
    if hub:
        raise OptionError("scorer=hub trains a head anew; leave it or init out")
    if run.task["adapt"] not in (HABITS, "all"):
        raise OptionError(f"task.adapt must be habits or all, not {run.task['adapt']}")
    checkpoint = run.start()
    if checkpoint.scorer in specs()[checkpoint.task].baselines:
        raise OptionError(f"a model of scorer={checkpoint.scorer} cannot be adapted; use init=fast")
    return load_check(checkpoint)
