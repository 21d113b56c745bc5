"""What `gecnn train`, `evaluate` and `export` do with a composed config."""

from __future__ import annotations

import io
import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import NamedTuple, cast

import torch
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from gecnn.errors import OptionError
from gecnn.pipeline.storage import share_files
from gecnn.training import process_group
from gecnn.training.cards import public_command
from gecnn.training.evaluation import Curves, evaluate
from gecnn.training.recipes import recipe_for
from gecnn.training.runs import Config, Run, export


class Figure(NamedTuple):
    """Points of one line in the picture at `path`."""

    path: Path
    axes: tuple[str, str]
    line: str
    points: Sequence[tuple[float, float]]


def run_command(command: str, composed: DictConfig, sweep: bool) -> Iterator[Figure]:
    for key in composed.data:
        if OmegaConf.is_missing(composed.data, key):
            raise OptionError(f"this data needs a value: add data.{key!s}=...")
    config = cast(Config, OmegaConf.to_container(composed, resolve=True))
    job, task, root = HydraConfig.get(), config["task"], config["run_dir"]
    if config["trainer"]["threads"]:
        torch.set_num_threads(config["trainer"]["threads"])
    if config["folds"] is not None and not (
        isinstance(config["folds"], int) and config["folds"] > 1
    ):
        raise OptionError("folds must be a whole number above 1, such as 5")

    if command == "train":
        config["run_dir"] = str(Path(str(root), str(job.job.num))) if sweep and root else root
        scores = _train_folds(config, public_command(job.overrides.task))
        if sweep and "multiplier" in task and "net_fixed" in scores:
            axes = "multiplier of the pseudo-errors", "relative improvement"
            point = task["multiplier"], scores["net_fixed"]
            yield Figure(Path(str(root), "multiplier.png"), axes, task["adaptation"], [point])
    elif command == "evaluate":
        curves: Curves = {}
        for row in evaluate(config, curves):
            print(json.dumps(row, ensure_ascii=False), flush=True)
        for name, points in curves.items():
            reliability = config["evaluation"]["reliability"]
            axes = (
                ("confidence", "share that are errors") if reliability else ("recall", "precision")
            )
            yield Figure(Path(config["evaluation"]["plot"]), axes, name, points)
    elif root and config["out"]:
        export(Path(str(root)), Path(str(config["out"])))
        if config["share"]:
            share_files(Path(str(config["out"])))
    else:
        raise OptionError("export needs both folders: run_dir=RUN out=DIR")


def _train_folds(config: Config, command: str) -> dict[str, float]:
    """The last fold's figures. Under torchrun, all but the leader work in a folder that goes."""
    with process_group.assembled(str(config["trainer"]["device"])), ExitStack() as cleanup:
        if process_group.size() > 1:
            # So that the card's command makes the same model in one process.
            batches = process_group.size() * config["trainer"].get("accumulate", 1)
            command += f" trainer.accumulate={batches}"
        if follows := process_group.rank() > 0:
            config = config | {"run_dir": cleanup.enter_context(tempfile.TemporaryDirectory())}
            cleanup.enter_context(redirect_stdout(io.StringIO()))
        for fold in range(config["folds"]) if config["folds"] else [None]:
            scores = _train(Run(config, command, fold))
    return {} if follows else scores


def _train(run: Run) -> dict[str, float]:
    recipe = recipe_for(run.task["name"], run.config["scorer"]["kind"])
    run.open()
    torch.manual_seed(run.seed)
    files = run.folder / "model.partial"
    shutil.rmtree(files, ignore_errors=True)
    files.mkdir()
    entries, figures = recipe(run, files)
    run.finish(files, entries, figures)
    print(json.dumps({"run_dir": str(run.folder), **{k: round(v, 4) for k, v in figures.items()}}))
    return figures
