"""Flat arrays whose rows stand in groups, and tables with named columns."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Integers = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]


def runs(firsts: Integers, sizes: Integers) -> tuple[Integers, Integers]:
    """Runs of whole numbers, end to end: the run that each belongs to, and the numbers."""
    owners = np.arange(len(sizes)).repeat(sizes)
    return owners, (firsts - sizes.cumsum() + sizes)[owners] + np.arange(len(owners))


def ranks(owners: Integers) -> Integers:
    """Each item's position among the items of its owner, which stand together in order."""
    return np.arange(len(owners)) - owners.searchsorted(owners)


def covered(begins: Integers, ends: Integers, size: int) -> Mask:
    """Which of `size` positions lie in any of the ranges."""
    steps = np.bincount(begins, minlength=size + 1) - np.bincount(ends, minlength=size + 1)
    return steps[:size].cumsum() > 0


class Columns:
    """The names of a table's columns. Stored weights follow their order."""

    def __init__(self, names: str) -> None:
        self._numbers = {name: number for number, name in enumerate(map(sys.intern, names.split()))}
        self._names = list(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __add__(self, names: str) -> Columns:
        return Columns(" ".join([*self._names, names]))

    def __getitem__(self, name: str) -> int:
        return self._numbers[name]

    def named(self, names: str) -> list[int]:
        return [self._numbers[name] for name in names.split()]

    def table(self, n_rows: int, /, **columns: ArrayLike) -> Floats:
        """Columns that are not given hold 0."""
        return self.fill(np.zeros((n_rows, len(self))), **columns)

    def fill(self, table: Floats, /, **columns: ArrayLike) -> Floats:
        for name, column in columns.items():
            table[:, self._numbers[name]] = column
        return table

    def row(self, /, **values: float) -> list[float]:
        if list(values) == self._names:  # All of them in order, as is usual.
            return list(values.values())
        row = [0.0] * len(self)
        for name, value in values.items():
            row[self._numbers[name]] = value
        return row
