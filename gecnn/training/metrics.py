"""Scores of findings against marked errors."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.corpora import Edit, Record
from gecnn.findings import Finding

_SPARE_SPACES = re.compile(r"^ +| +(?=[ ,.;:?!]|$)")


class Tally(NamedTuple):
    right: int
    wrong: int
    missed: int
    harmed: int
    """The wrong findings that changed correct text."""


def in_scope(edit: Edit, kinds: str) -> bool:
    """Whether a check answers for an error. Corpora without kinds count every one."""
    return edit.fix is not None and (not edit.kind or bool(re.fullmatch(kinds, edit.kind)))


def touched(record: Record, finding: Finding) -> list[Edit]:
    def meets(edit: Edit) -> bool:
        left, right = min(edit.end, finding.end), max(edit.start, finding.start)
        # A word may be inserted on either side of a space.
        apart = record.text[left:right].strip(
            " " if edit.start == edit.end and not finding.text else ""
        )
        return left > right or (not apart and (edit.start == edit.end or not finding.text))

    return list(filter(meets, record.edits))


def tally(record: Record, findings: Sequence[Finding], kinds: str) -> Tally:
    """First suggestions against the marks. Case counts only where it is the error, and spare spaces
    never do. A finding on an error out of scope is ignored."""

    def result(start: int, end: int, fix: str | None) -> str:
        text = f"{record.text[:start]}{fix}{record.text[end:]}"
        text = text if text.casefold() == record.text.casefold() else text.casefold()
        return _SPARE_SPACES.sub("", text).replace("’", "'")

    wanted = {result(*e[:3]): e[:2] for e in record.edits if in_scope(e, kinds)}
    left = set(wanted.values())
    right = wrong = harmed = 0
    for finding in findings:
        first = finding.suggestions[0].text if finding.suggestions else None
        place = wanted.get(result(finding.start, finding.end, first))
        met = touched(record, finding)
        if place in left:
            left.remove(place)
            right += 1
        elif not met or any(in_scope(edit, kinds) for edit in met):
            wrong += 1
            harmed += not met
    return Tally(right, wrong, len(left), harmed)


def correction_figures(tallies: Sequence[Tally]) -> dict[str, float]:
    total = np.array(tallies).reshape(-1, 4).sum(0)
    right, wrong, missed, harmed = total.tolist()
    return {
        "errors": right + missed,
        "precision": right / max(right + wrong, 1),
        "recall": right / max(right + missed, 1),
        "f1": float(f_score(total, 1)),
        "f0.5": float(f_score(total, 0.5)),
        "net_fixed": right - harmed,
    }


def precision_recall_curve(
    rows: Sequence[Record], found: Sequence[Sequence[Finding]], kinds: str
) -> list[tuple[float, float]]:
    """(recall, precision) as findings are taken from the most confident down."""
    errors = sum(tally(row, [], kinds).missed for row in rows)
    ranked = sorted(
        (
            (f.confidence, tally(row, [f], kinds))
            for row, own in zip(rows, found, strict=True)
            for f in own
        ),
        key=lambda pair: -pair[0],
    )
    sums = np.cumsum(np.array([outcome[:2] for _, outcome in ranked]).reshape(-1, 2), 0).tolist()
    return [(right / errors, right / (right + wrong)) for right, wrong in sums if right]


def reliability_curve(
    rows: Sequence[Record], found: Sequence[Sequence[Finding]], kinds: str
) -> list[tuple[float, float]]:
    """(mean confidence, share that are errors) of the findings in each band that has ten."""
    bands: dict[int, list[tuple[float, bool]]] = {}
    for row, own in zip(rows, found, strict=True):
        for finding in own:
            met = touched(row, finding)
            if not met or any(in_scope(edit, kinds) for edit in met):
                band = min(int(finding.confidence * 5), 4)
                bands.setdefault(band, []).append((finding.confidence, bool(met)))
    means = (np.mean(own, 0).tolist() for _, own in sorted(bands.items()) if len(own) >= 10)
    return [(confidence, share) for confidence, share in means]


def f_score(tallies: NDArray[np.int64], beta: float) -> NDArray[np.float64]:
    """For `Tally`s along the last axis."""
    right, wrong, missed = (tallies[..., i] for i in range(3))
    weighted = (1 + beta**2) * right
    score: NDArray[np.float64] = weighted / np.maximum(weighted + beta**2 * missed + wrong, 1e-9)
    return score
