"""Batches of about equal work."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

_Item = TypeVar("_Item")


def batched(
    items: Iterable[_Item], size: Callable[[_Item], int], full: int
) -> Iterator[list[_Item]]:
    """Each batch ends with the item that brings the sum of its sizes to `full`."""
    batch: list[_Item] = []
    total = 0
    for item in items:
        batch.append(item)
        total += size(item)
        if total >= full:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch
