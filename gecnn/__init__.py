"""An offline proofreader. `gecnn.load().check(text)` is all that most programs need."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import (
    CheckpointError,
    CorpusError,
    GecnnError,
    InputError,
    LatticeError,
    OptionError,
)
from gecnn.findings import Finding, Suggestion, Token
from gecnn.options import Options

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
    dictionary: str | Path | Iterable[str | Path] | None = None,
) -> Checker:
    """A checker for a shipped model or an exported folder, with the options of `gecnn check`.

    `dictionary` names one file or several.
    """
    names = checks.split(",") if isinstance(checks, str) else checks
    paths = [dictionary] if isinstance(dictionary, str | Path) else dictionary or ()
    chosen = None if names is None else tuple(name.strip() for name in names)
    options = Options(lang, chosen, min_confidence, Dictionary.read(paths))

    from gecnn.checker import Checker  # PyTorch takes seconds to import.

    return Checker(model, options)


def __getattr__(name: str) -> Any:
    if name == "Checker":
        from gecnn.checker import Checker

        return Checker
    raise AttributeError(f"module 'gecnn' has no attribute {name!r}")
