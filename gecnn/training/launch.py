"""`gecnn train`, `evaluate` and `export`, through Hydra."""

from __future__ import annotations

import io
import json
import os
import pickle
import pkgutil
import re
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, cast
from unittest import mock

import hydra
import torch
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from gecnn.errors import GecnnError, OptionError
from gecnn.options import CHECK_LANGUAGES
from gecnn.storage import share_files
from gecnn.training import team
from gecnn.training.cards import public_command
from gecnn.training.evaluation import Curves, evaluate
from gecnn.training.runs import Config, Run, export

_Recipe = Callable[[Run, Path], tuple[Config, dict[str, float]]]
_RECIPES = {
    "spelling": "english.spelling:train",
    "encoder-en": "english.text:train_encoder",
    "ngram-en": "english.text:train_trigrams",
    "lexicon-en": "english.lexicon:train",
    "particle": "japanese.particle:train",
    "scanner-ja": "japanese.mistype.scanning:train",
    "mistype": "japanese.mistype.recipe:train",
    "choices-en": "english.choice.tables:train",
    "verb": "english.choice.recipe:train",
    "collocation": "english.choice.recipe:train",
    "encoder-ja": "japanese.text:train_encoder",
    "ngram-ja": "japanese.text:train_trigrams",
}
# Scorers that are systems of their own, by task and `scorer.kind`.
_OTHER_RECIPES = {
    ("verb", "paper"): "english.papers.verbs:train",
    ("collocation", "paper"): "english.papers.frames:train",
    **{(name, "hub"): "cascade.recipe:train" for name in CHECK_LANGUAGES},
}
_PATH = re.compile(
    r"(run_dir|out|init|checkpoint|against|data\.root|evaluation\.(?:plot|sample|judged)|parts\.\w+|[\w.]+\.path)=([^'\"].*)"
)


class _Figure(NamedTuple):
    """Points of one line in the picture at `path`."""

    path: Path
    axes: tuple[str, str]
    line: str
    points: Sequence[tuple[float, float]]


@dataclass
class _Outcome:
    """What a job leaves in the sweep's folder: Hydra drops what it returns from another process."""

    figures: list[_Figure] = field(default_factory=list)
    printed: str = ""
    failure: Exception | None = None


def launch(command: str, overrides: Sequence[str]) -> None:
    sweep, launcher = not {"-m", "--multirun"}.isdisjoint(overrides), os.getpid()
    _add_resolver()

    def job(config: DictConfig) -> None:
        _job(command, config, sweep, Path(scratch), launcher)

    # A cluster's nodes see the working folder, but not this machine's temporary one.
    queued = any(re.match(r"hydra/launcher=.*(slurm|submitit)", word) for word in overrides)
    with tempfile.TemporaryDirectory(
        prefix="gecnn-", dir=Path.cwd() if queued else None
    ) as scratch:
        # Hydra takes flags before overrides, and would otherwise write into the working folder.
        arguments = [_quoted(word, sweep) for word in overrides]
        first = next(
            (i for i, word in enumerate(arguments) if "=" in word and word[0] != "-"),
            len(arguments),
        )
        arguments.insert(first, f"hydra.sweep.dir='{scratch}'")
        if sweep:
            arguments = ["--multirun", *(a for a in arguments if a not in ("-m", "--multirun"))]
        main = hydra.main("pkg://gecnn.conf", "config", version_base="1.3")(job)
        try:
            with (
                mock.patch.object(sys, "argv", [f"gecnn {command}", *arguments]),
                mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1"),
            ):
                main()
            outcomes = _outcomes(Path(scratch))
            print("".join(outcome.printed for outcome in outcomes), end="")
            for outcome in outcomes:
                if outcome.failure:
                    raise outcome.failure
        except (HydraException, OmegaConfBaseException) as error:
            raise OptionError(" ".join(str(error).split("Config search path")[0].split())) from None
    _draw([figure for outcome in outcomes for figure in outcome.figures])


def _add_resolver() -> None:
    if not OmegaConf.has_resolver("package"):
        OmegaConf.register_new_resolver("package", lambda: str(Path(__file__).parent.parent))


def _job(command: str, config: DictConfig, sweep: bool, scratch: Path, launcher: int) -> None:
    """A job in another process keeps its rows, so that they come out in order."""
    if any(outcome.failure for outcome in _outcomes(scratch)):
        return
    _add_resolver()
    outcome, printed = _Outcome(), io.StringIO()
    # Hydra would add lines of its own to an error that passed through it.
    try:
        with redirect_stdout(sys.stdout if os.getpid() == launcher else printed):
            outcome.figures += _run(command, config, sweep)
    except (GecnnError, OSError) as error:
        outcome.failure = error
    except OmegaConfBaseException as error:
        outcome.failure = OptionError(" ".join(str(error).split()))
    outcome.printed = printed.getvalue()
    partial = scratch / f"{HydraConfig.get().job.num if sweep else 0:09}.partial"
    partial.write_bytes(pickle.dumps(outcome))
    partial.replace(partial.with_suffix(".outcome"))


def _outcomes(scratch: Path) -> list[_Outcome]:
    """The folder is this launch's own, and closed to other users."""
    return [pickle.loads(path.read_bytes()) for path in sorted(scratch.glob("*.outcome"))]


def _quoted(override: str, sweep: bool) -> str:
    """Paths may hold spaces, brackets or any script, which Hydra's grammar takes only in quotes."""
    found = _PATH.fullmatch(override)
    if not found or found[2] == "null" or (sweep and "," in found[2]):
        return override
    value = os.path.expanduser(found[2].rstrip("\\")).replace("'", "\\'")  # noqa: PTH111
    return f"{found[1]}='{value}'"


def _run(command: str, composed: DictConfig, sweep: bool) -> Iterator[_Figure]:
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
            yield _Figure(Path(str(root), "multiplier.png"), axes, task["adaptation"], [point])
    elif command == "evaluate":
        curves: Curves = {}
        for row in evaluate(config, curves):
            print(json.dumps(row, ensure_ascii=False), flush=True)
        for name, points in curves.items():
            reliability = config["evaluation"]["reliability"]
            axes = (
                ("confidence", "share that are errors") if reliability else ("recall", "precision")
            )
            yield _Figure(Path(config["evaluation"]["plot"]), axes, name, points)
    elif root and config["out"]:
        export(Path(str(root)), Path(str(config["out"])))
        if config["share"]:
            share_files(Path(str(config["out"])))
    else:
        raise OptionError("export needs both folders: run_dir=RUN out=DIR")


def _draw(figures: Sequence[_Figure]) -> None:
    """The jobs of a sweep share their figures."""
    for path, axes in dict.fromkeys((figure.path, figure.axes) for figure in figures):
        from gecnn.training.plots import draw  # Matplotlib is slow to import.

        lines: dict[str, list[tuple[float, float]]] = {}
        for figure in figures:
            if figure.path == path:
                known = lines.setdefault(figure.line, [])
                known += figure.points if known != figure.points else []
        draw(path, lines, *axes)


def _train_folds(config: Config, command: str) -> dict[str, float]:
    """The last fold's figures. Under torchrun, all but the leader work in a folder that goes."""
    with team.assembled(str(config["trainer"]["device"])), ExitStack() as cleanup:
        if team.size() > 1:  # So that the card's command makes the same model in one process.
            command += f" trainer.accumulate={team.size() * config['trainer'].get('accumulate', 1)}"
        if follows := team.rank() > 0:
            config = config | {"run_dir": cleanup.enter_context(tempfile.TemporaryDirectory())}
            cleanup.enter_context(redirect_stdout(io.StringIO()))
        for fold in range(config["folds"]) if config["folds"] else [None]:
            scores = _train(Run(config, command, fold))
    return {} if follows else scores


def _train(run: Run) -> dict[str, float]:
    if run.task["name"] not in _RECIPES:
        raise OptionError(f"no task {run.task['name']!r}: choose from {', '.join(_RECIPES)}")
    run.open()
    torch.manual_seed(run.seed)
    files = run.folder / "model.partial"
    shutil.rmtree(files, ignore_errors=True)
    files.mkdir()
    name = run.task["name"]
    path = _OTHER_RECIPES.get((name, run.config["scorer"]["kind"]), _RECIPES[name])
    recipe: _Recipe = pkgutil.resolve_name(f"gecnn.training.{path}")
    entries, figures = recipe(run, files)
    run.finish(files, entries, figures)
    print(json.dumps({"run_dir": str(run.folder), **{k: round(v, 4) for k, v in figures.items()}}))
    return figures
