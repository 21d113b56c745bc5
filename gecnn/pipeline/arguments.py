"""From the keyword arguments of `gecnn.load` to options."""

from __future__ import annotations

import pkgutil
from collections.abc import Iterable
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import OptionError
from gecnn.pipeline.options import Options, Rules
from gecnn.pipeline.registry import specs

Paths = str | Path | Iterable[str | Path] | None


def with_arguments(options: Options, **arguments: Any) -> Options:
    """The files that they name are read now."""
    if unknown := arguments.keys() - {field.name for field in fields(options)}:
        raise OptionError(f"no option {min(unknown)!r}: see gecnn.load")
    if (checks := arguments.get("checks")) is not None:
        listed = checks.split(",") if isinstance(checks, str) else checks
        arguments["checks"] = tuple(name.strip() for name in _several("checks", listed, "name"))
    if "ignore" in arguments:
        names = ",".join(_several("ignore", arguments["ignore"], "name")).split(",")
        arguments["ignore"] = tuple(dict.fromkeys(filter(None, map(str.strip, names))))
    if "dictionary" in arguments:
        paths = _several("dictionary", arguments["dictionary"], "path")
        arguments["dictionary"] = Dictionary.read(paths)
    if "rules" in arguments:
        arguments["rules"] = _rules(_several("rules", arguments["rules"], "path"))
    return replace(options, **arguments)


def _rules(paths: list[str | Path]) -> Rules | None:
    if not paths:
        return None
    reader = next(spec.rule_files for spec in specs().values() if spec.rule_files)
    rules: Rules = pkgutil.resolve_name(reader).read(paths)
    return rules


def _several(argument: str, given: object, what: Literal["name", "path"]) -> list[Any]:
    """One value, several or none, as a list."""
    kinds = (str, PathLike) if what == "path" else (str,)
    if isinstance(given, Iterable) and not isinstance(given, (*kinds, bytes)):
        values = list(given)
    else:
        values = [] if given is None else [given]
    for value in values:
        if not isinstance(value, kinds):
            raise OptionError(
                f"{argument} must be a {what} or a list of {what}s, not {type(value).__name__}"
            )
    return values
