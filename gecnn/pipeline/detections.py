"""From the marginals of edits to the spans that are probably wrong."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gecnn.pipeline.lattices import Edits
from gecnn.scorers.arrays import Floats

_NEGLIGIBLE = 1e-4


class Detection(NamedTuple):
    marginal: float
    """The probability that the span of its first edit changes."""
    edits: list[int]
    """The likeliest first. The others lie inside its span."""
    shares: list[float]
    """Each edit's part of `marginal`."""


def detections(edits: Edits, marginals: Floats, *, pooled: bool) -> Iterator[Detection]:
    """Spans that do not overlap, the one with the likeliest edit first.

    If `pooled`, spans that overlap are accounts of one error, each scored as if it were the only
    one. The likeliest is then weighed against keeping the text, and not against the others.
    """
    rows = np.flatnonzero(marginals > _NEGLIGIBLE)
    rows = rows[np.argsort(-marginals[rows], kind="stable")]
    numbers, chances, spans = rows.tolist(), marginals[rows].tolist(), edits.spans[rows].tolist()
    extents = list(map(range, edits.begins[rows].tolist(), edits.ends[rows].tolist()))
    covering: dict[int, list[int]] = {}
    for i, extent in enumerate(extents):
        for token in extent:
            covering.setdefault(token, []).append(i)
    settled: set[int] = set()
    for lead, extent in enumerate(extents):
        if not settled.isdisjoint(extent):
            continue
        settled.update(extent)
        inside = {
            i
            for token in extent
            for i in covering[token]
            if spans[i] == spans[lead] or (not pooled and _is_within(extents[i], extent))
        }
        total = max(sum(chances[i] for i in covering[t] if i in inside) for t in extent)
        rest = max(sum(chances[i] for i in covering[t] if i not in inside) for t in extent)
        order = sorted(inside)
        yield Detection(
            total / max(1 - rest, total) if pooled else total,
            [numbers[i] for i in order],
            [chances[i] / total for i in order],
        )


def _is_within(inner: range, outer: range) -> bool:
    return inner != outer and outer.start <= inner.start and inner.stop <= outer.stop
