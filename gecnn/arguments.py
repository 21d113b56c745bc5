"""From the keyword arguments of `gecnn.load` to options."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import OptionError
from gecnn.options import Options, Rules

Paths = str | Path | Iterable[str | Path] | None


def with_arguments(options: Options, **arguments: Any) -> Options:
    """The files that they name are read now."""
    if unknown := arguments.keys() - {field.name for field in fields(options)}:
        raise OptionError(f"no option {min(unknown)!r}: see gecnn.load")
    if (checks := arguments.get("checks")) is not None:
        names = checks.split(",") if isinstance(checks, str) else checks
        arguments["checks"] = tuple(name.strip() for name in names)
    if "dictionary" in arguments:
        arguments["dictionary"] = Dictionary.read(_paths(arguments["dictionary"]))
    if "rules" in arguments:
        arguments["rules"] = _rules(_paths(arguments["rules"]))
    return replace(options, **arguments)


def _rules(paths: list[str | Path]) -> Rules | None:
    if not paths:
        return None
    from gecnn.japanese.patterns import RuleSet  # English alone must not pay for it.

    return RuleSet.read(paths)


def _paths(given: Paths) -> list[str | Path]:
    return [given] if isinstance(given, str | Path) else list(given or ())
