"""What a user can choose about checking. This module loads at once, so usage errors are quick."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, field
from typing import Protocol

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import OptionError
from gecnn.findings import Finding
from gecnn.pipeline.registry import specs

LANGUAGES = ("auto", "en", "en-US", "en-GB", "ja")


class Rules(Protocol):
    @property
    def names(self) -> list[str]: ...

    def findings(
        self, sentence: str, dictionary: Dictionary, ignored: Container[str] = ()
    ) -> list[Finding]: ...


@dataclass(frozen=True)
class Options:
    lang: str = "auto"
    checks: tuple[str, ...] | None = None
    min_confidence: float | None = None
    """None leaves each check its own threshold."""
    dictionary: Dictionary = field(default_factory=Dictionary)
    rules: Rules | None = None
    """The user's own, which report as part of the check whose spec has `rule_files`."""
    unsafe_fixes: bool = False
    """Whether a confident change of word counts as safe too."""
    ignore: tuple[str, ...] = ()
    """What is switched off: each a `check/rule`, or a whole check."""

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise OptionError(f"no language {self.lang!r}: choose from {', '.join(LANGUAGES)}")
        for name in ("",) if self.checks == () else self.checks or ():
            if name not in specs():
                raise OptionError(f"no check {name!r}: choose from {', '.join(specs())}")
        least = self.min_confidence
        if least is not None and not (isinstance(least, int | float) and 0 <= least <= 1):
            raise OptionError(f"the least confidence must be from 0 to 1, not {least!r}")
        if self.unsafe_fixes not in (True, False):
            raise OptionError(f"unsafe_fixes must be True or False, not {self.unsafe_fixes!r}")
        for name in self.ignore:
            self._require_rule(name)

    def rules_of(self, check: str) -> list[str]:
        """Its own, then the user's that report as part of it."""
        spec = specs()[check]
        users = self.rules.names if self.rules and spec.rule_files else []
        return list(dict.fromkeys([*spec.rules, *users]))

    def ignored(self, check: str) -> set[str]:
        """The rules of a check that are switched off."""
        if check in self.ignore:
            return set(self.rules_of(check))
        return {name.partition("/")[2] for name in self.ignore if name.startswith(f"{check}/")}

    def silences(self, check: str) -> bool:
        """Whether all of its rules are switched off, so that it need not run."""
        ignored = self.ignored(check)
        return bool(ignored) and ignored.issuperset(self.rules_of(check))

    def _require_rule(self, name: str) -> None:
        check, slash, rule = name.partition("/")
        if check not in specs():
            meant = [f"{own}/{name}" for own in specs() if name in self.rules_of(own)]
            remedy = " or ".join(meant) or f"CHECK/RULE, where CHECK is one of {', '.join(specs())}"
            raise OptionError(f"no rule {name[:60]!r} to ignore: write {remedy}")
        if slash and rule not in (known := self.rules_of(check)):
            raise OptionError(f"no rule {name[:60]!r} to ignore: {check} has {', '.join(known)}")
