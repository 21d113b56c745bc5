"""`gecnn train`, `evaluate` and `export`, through Hydra."""

from __future__ import annotations

import io
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from gecnn.errors import GecnnError, OptionError
from gecnn.training.commands import Figure, run_command

_PATH = re.compile(
    r"(run_dir|out|init|checkpoint|against|data\.root|evaluation\.(?:plot|sample|judged)|parts\.\w+|[\w.]+\.path)=([^'\"].*)"
)


@dataclass
class _Outcome:
    """What a job leaves in the sweep's folder: Hydra drops what it returns from another process."""

    figures: list[Figure] = field(default_factory=list)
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
            outcome.figures += run_command(command, config, sweep)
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


def _draw(figures: Sequence[Figure]) -> None:
    """The jobs of a sweep share their figures."""
    for path, axes in dict.fromkeys((figure.path, figure.axes) for figure in figures):
        from gecnn.training.plots import draw  # Matplotlib is slow to import.

        lines: dict[str, list[tuple[float, float]]] = {}
        for figure in figures:
            if figure.path == path:
                known = lines.setdefault(figure.line, [])
                known += figure.points if known != figure.points else []
        draw(path, lines, *axes)
