"""Changes to a text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gecnn.findings import Finding


class Edit(NamedTuple):
    """`fix` takes the place of `start:end`. It is None where only the place is known."""

    start: int
    end: int
    fix: str | None
    kind: str = ""
    """The type of error, as its corpus names it."""

    @property
    def text(self) -> str:
        """What the edit writes."""
        return self.fix or ""

    def applied(self, text: str) -> str:
        return text[: self.start] + self.text + text[self.end :]


def safe_edits(findings: Iterable[Finding]) -> list[Edit]:
    return [Edit(f.start, f.end, f.suggestions[0].text) for f in findings if f.safe]


def least_edit(old: str, new: str, at: int = 0) -> Edit:
    """What turns `old`, which stands at an offset, into `new`, leaving the ends that they share.
    It lies as far right as it can, so that equal results have equal edits."""
    head = _shared(old, new)
    tail = _shared(old[head:][::-1], new[head:][::-1])
    return Edit(at + head, at + len(old) - tail, new[head : len(new) - tail])


def _shared(one: str, other: str) -> int:
    unlike = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(unlike, min(len(one), len(other)))
