"""The `paper` keys of a config, checked before anything slow begins."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from gecnn.english.papers.training.cache import Cache
from gecnn.errors import OptionError
from gecnn.training.runs import Run


class PaperSettings:
    def __init__(self, run: Run) -> None:
        if "paper" not in run.config:
            raise OptionError(
                f"the paper's scorer has its own settings; use experiment={run.task['name']}-paper"
            )
        if run.config["init"]:
            raise OptionError("the paper's scorer cannot be adapted; leave init out")
        self._run = run

    def __getitem__(self, key: str) -> Any:
        value = self._run.config["paper"]
        for part in key.split("."):
            if not isinstance(value, dict) or part not in value:
                raise OptionError(f"the config lacks paper.{key}; set it")
            value = value[part]
        return value

    def whole(self, key: str, least: int = 1, most: float = math.inf) -> int:
        value = self[key]
        if type(value) is not int or not least <= value <= most:
            limit = f"from {least} to {most}" if most < math.inf else f"of {least} or more"
            raise OptionError(f"paper.{key} must be a whole number {limit}, not {value}")
        return value

    def wholes(self, key: str, least: int, most: int) -> list[int]:
        value = self[key]
        if not isinstance(value, list) or any(n not in range(least, most + 1) for n in value):
            raise OptionError(f"paper.{key} must be a [list] of numbers from {least} to {most}")
        return list(map(int, value))

    def fraction(self, key: str) -> float:
        value = self[key]
        if not isinstance(value, float) or not 0 < value < 1:
            raise OptionError(f"paper.{key} must be a number between 0 and 1, not {value}")
        return value

    def choice(self, key: str, choices: Sequence[str]) -> str:
        value = "none" if self[key] is None else str(self[key]).lower()
        if value not in choices:
            raise OptionError(f"no paper.{key} {self[key]!r}: choose from {', '.join(choices)}")
        return value

    def cache(self) -> Cache:
        return Cache(Path(str(self["cache.path"] or self._run.folder / "cache")))
