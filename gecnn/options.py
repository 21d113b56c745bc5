"""What a user can choose about checking. This module loads at once, so usage errors are quick."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import OptionError

Paths = str | Path | Iterable[str | Path] | None

LANGUAGES = ("auto", "en", "en-US", "en-GB", "ja")
CHECK_LANGUAGES = {
    "spelling": "en",
    "particle": "ja",
    "mistype": "ja",
    "collocation": "en",
    "verb": "en",
}
WORD_CHOICE = ("verb", "collocation")


@dataclass(frozen=True)
class Options:
    lang: str = "auto"
    checks: tuple[str, ...] | None = None
    min_confidence: float | None = None
    """None leaves each check its own threshold."""
    dictionary: Dictionary = field(default_factory=Dictionary)
    unsafe_fixes: bool = False
    """Whether a confident change of word counts as safe too."""

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise OptionError(f"no language {self.lang!r}: choose from {', '.join(LANGUAGES)}")
        for name in ("",) if self.checks == () else self.checks or ():
            if name not in CHECK_LANGUAGES:
                raise OptionError(f"no check {name!r}: choose from {', '.join(CHECK_LANGUAGES)}")
        least = self.min_confidence
        if least is not None and not (isinstance(least, int | float) and 0 <= least <= 1):
            raise OptionError(f"the least confidence must be from 0 to 1, not {least!r}")

    def changed(self, **arguments: Any) -> Options:
        """With other values for some keyword arguments of `gecnn.load`. Files are read now."""
        if unknown := arguments.keys() - self.__dataclass_fields__.keys():
            raise OptionError(f"no option {min(unknown)!r}: see gecnn.load")
        if (checks := arguments.get("checks")) is not None:
            names = checks.split(",") if isinstance(checks, str) else checks
            arguments["checks"] = tuple(name.strip() for name in names)
        if "dictionary" in arguments:
            arguments["dictionary"] = Dictionary.read(_paths(arguments["dictionary"]))
        return replace(self, **arguments)


def _paths(given: Paths) -> list[str | Path]:
    return [given] if isinstance(given, str | Path) else list(given or ())
