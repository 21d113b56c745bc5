"""Changes to a text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gecnn.findings import Finding


class Edit(NamedTuple):
    """`text` takes the place of `start:end`."""

    start: int
    end: int
    text: str


def safe_edits(findings: Iterable[Finding]) -> list[Edit]:
    return [Edit(f.start, f.end, f.suggestions[0].text) for f in findings if f.safe]


def least_edit(finding: Finding, meant: str) -> Edit:
    """A suggestion without what it shares with the finding's text at either end."""
    head = _shared(finding.text, meant)
    tail = _shared(finding.text[head:][::-1], meant[head:][::-1])
    return Edit(finding.start + head, finding.end - tail, meant[head : len(meant) - tail])


def _shared(one: str, other: str) -> int:
    unlike = (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(unlike, min(len(one), len(other)))
