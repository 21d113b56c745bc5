"""An offline proofreader. `gecnn.load().check(text)` is all that most programs need."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gecnn.errors import (
    CheckpointError,
    CorpusError,
    GecnnError,
    InputError,
    LatticeError,
    OptionError,
)
from gecnn.findings import Finding, Suggestion, Token
from gecnn.pipeline.arguments import Paths, with_arguments
from gecnn.pipeline.options import Options

if TYPE_CHECKING:
    from gecnn.checker import Checker

__version__ = "0.1.0"
__all__ = [
    "Checker",
    "CheckpointError",
    "CorpusError",
    "Finding",
    "GecnnError",
    "InputError",
    "LatticeError",
    "OptionError",
    "Suggestion",
    "Token",
    "load",
]


def load(
    model: str | Path = "fast",
    *,
    lang: str = "auto",
    checks: str | Iterable[str] | None = None,
    min_confidence: float | None = None,
    dictionary: Paths = None,
    rules: Paths = None,
    unsafe_fixes: bool = False,
    ignore: str | Iterable[str] | None = None,
) -> Checker:
    """A checker for a shipped model or an exported folder, with the options of `gecnn check`.

    `dictionary` and `rules` each name one file or several. `ignore` names rules to switch off,
    such as `spelling/real-word`.
    """
    options = Options(lang, min_confidence=min_confidence, unsafe_fixes=unsafe_fixes)
    options = with_arguments(
        options, checks=checks, dictionary=dictionary, rules=rules, ignore=ignore
    )

    from gecnn.checker import Checker  # A usage error need not wait for NumPy.
    from gecnn.pipeline.models import Model

    return Checker(Model(model), options)


def __getattr__(name: str) -> Any:
    if name == "Checker":
        from gecnn.checker import Checker

        return Checker
    raise AttributeError(f"module 'gecnn' has no attribute {name!r}")
