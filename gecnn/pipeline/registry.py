"""The one list of checks and languages: every `spec.py` in a language's folder or a check's.

Code is named by its import path, so that reading the list loads no model and no library.
"""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Literal, NamedTuple


class Rule(NamedTuple):
    """One kind of finding."""

    message: str
    """With `{typed}` and `{meant}`."""
    errant: str = ""
    """Its type in M2, if that is not its check's."""
    safe: Literal["when sure", "if asked", "never"] = "when sure"
    """Whether `--fix` applies it. `--unsafe-fixes` asks."""
    least_score: float = 0.0
    """What its first suggestion needs by default, for a rule that is wrong more often than right
    at its check's threshold. `--min-confidence` overrides it."""


class Baseline(NamedTuple):
    """A paper's system that shares no code with the check's own scorer."""

    model: str
    recipe: str


@dataclass(frozen=True, kw_only=True)
class Spec:
    name: str
    language: str
    model: str
    """Its `gecnn.pipeline.checks.CheckModel`."""
    training: str
    """The module with its `prepare` and `generate_errors`; see `gecnn.training.recipes`."""
    rules: Mapping[str, Rule]
    errant: str = "OTHER"
    category: Literal["misspelling", "grammar", "collocation"] = "grammar"
    """For LanguageTool's clients."""
    colour: Literal["red", "orange", "green", "purple", "accent", "faint"] = "faint"
    stroke: Literal["solid", "wavy", "dotted", "dashed", "double"] = "solid"
    """Of its underline on the page. The checks of one language differ in stroke too, for those who
    cannot tell the colours apart."""
    order: int = 100
    """Lower stands first in lists."""
    reads: str | None = None
    """The check whose corrections are made before this one reads a sentence."""
    amends: bool = False
    """Whether it may correct those corrections further. Its finding then stands for both."""
    ranks: bool = False
    """Whether `gecnn suggest` can use it."""
    tags: bool = False
    """Whether `gecnn tag` uses it."""
    rule_files: str | None = None
    """The reader of users' own rules, whose findings count as this check's."""
    baselines: Mapping[str, Baseline] = field(default_factory=dict)
    """By `scorer.kind`."""
    stages: Mapping[str, str] = field(default_factory=dict)
    """The recipes of parts that it stands on, by `task.name`."""

    def errant_type(self, rule: str) -> str:
        return (rule in self.rules and self.rules[rule].errant) or self.errant


@dataclass(frozen=True, kw_only=True)
class Language:
    code: str
    trial: str
    """A sentence with an error, on which a user's model is tried when it loads."""
    fallback: Rule
    deletion: Rule
    """With `fallback`, the messages of suggestions that no rule explains."""
    batch_characters: int
    """The most text that its checks read together, and whose states they share."""
    stages: Mapping[str, str]


@cache
def languages() -> dict[str, Language]:
    return {module.LANGUAGE.code: module.LANGUAGE for module in _specs_in("gecnn")}


@cache
def specs() -> dict[str, Spec]:
    packages = (str(module.__package__) for module in _specs_in("gecnn"))
    found = (spec for package in packages for m in _specs_in(package) for spec in m.SPECS)
    return {spec.name: spec for spec in sorted(found, key=lambda spec: (spec.order, spec.name))}


def rankers() -> list[str]:
    """The checks of `gecnn suggest`. The first is its default."""
    return [name for name, spec in specs().items() if spec.ranks]


def _specs_in(package: str) -> Iterator[ModuleType]:
    for folder in importlib.import_module(package).__path__:
        for path in sorted(Path(folder).glob("*/spec.py")):
            yield importlib.import_module(f"{package}.{path.parent.name}.spec")
