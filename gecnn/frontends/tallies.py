"""Findings summed up by rule, so that a writer sees what to practise."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

from gecnn.findings import Finding

_MOST_EXAMPLES = 3


@dataclass
class RuleCount:
    rule: str
    """As `check/rule`."""
    count: int = 0
    examples: list[str] = field(default_factory=list)
    """The first few that differ, each as `typed → meant`. ∅ stands for nothing."""


class RuleTally:
    def __init__(self) -> None:
        self._rules: dict[str, RuleCount] = {}

    def add(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            name = f"{finding.check}/{finding.rule}"
            own = self._rules.setdefault(name, RuleCount(name))
            own.count += 1
            sides = [finding.text, *(best.text for best in finding.suggestions[:1])]
            example = " → ".join(" ".join(side.split()) or "∅" for side in sides)
            if len(own.examples) < _MOST_EXAMPLES and example not in own.examples:
                own.examples.append(example)

    def rules(self) -> list[RuleCount]:
        """The commonest first."""
        return sorted(self._rules.values(), key=lambda own: (-own.count, own.rule))
