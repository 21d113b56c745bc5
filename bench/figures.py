"""A benchmark's rounds, and the table that they make."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    ratio: str


def compared(work: str, form: str, ours: Sequence[float], name: str, peer: Sequence[float]) -> Row:
    """Each round gives one ratio, so that a slow minute slows both sides."""
    own = form.format(statistics.median(ours))
    if not peer:
        return Row(work, own, f"{name} is not installed", "")
    ratios = sorted(a / b for a, b in zip(ours, peer, strict=True))
    digits = 1 if ratios[0] >= 3 else 2 if ratios[0] >= 0.2 else 3
    middle, low, high = (
        f"{r:.{digits}f}" for r in (statistics.median(ratios), ratios[0], ratios[-1])
    )
    theirs = f"{name} {form.format(statistics.median(peer))}"
    return Row(work, own, theirs, f"{middle}× ({low}–{high})" if len(ratios) > 1 else f"{middle}×")


def print_table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n| {' | '.join(head)} |\n{'|---' * len(head)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
