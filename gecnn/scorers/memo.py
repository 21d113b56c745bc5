"""Caches of bounded size for the words of a text, which threads may share.

Keys stand in two generations. When the young one has half of the size, the old one is dropped, and
with it whatever was not asked for in the meantime. A hit is then one look-up in a `dict`, where
`functools.lru_cache` also relinks a list.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import compress, count, repeat
from operator import is_
from typing import Generic, TypeVar, cast

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class _Young(dict[_Key, _Value]):
    __slots__ = ("half", "make", "old")

    def __init__(self, make: Callable[[_Key], _Value], half: int) -> None:
        self.make, self.half, self.old = make, half, dict[_Key, _Value]()

    def __missing__(self, key: _Key) -> _Value:
        if (value := self.old.get(key)) is None:
            value = self.make(key)
        if len(self) >= self.half:
            self.old = self.copy()
            self.clear()
        self[key] = value
        return value


def remembered(make: Callable[[_Key], _Value], size: int) -> Callable[[_Key], _Value]:
    """`make`, with its values for up to `size` keys kept."""
    return _Young(make, size // 2).__getitem__


class Memo(Generic[_Key, _Value]):
    """Filled a batch at a time: `make` gives a value, never None, for each distinct key."""

    def __init__(self, make: Callable[[list[_Key]], Iterable[_Value]], size: int) -> None:
        self._make, self._half = make, size // 2
        self._young: dict[_Key, _Value] = {}
        self._old: dict[_Key, _Value] = {}

    def __call__(self, keys: Sequence[_Key]) -> list[_Value]:
        found = list(map(self._young.get, keys))
        if missing := list(compress(count(), map(is_, found, repeat(None)))):
            old = self._old
            new = [key for key in dict.fromkeys([keys[i] for i in missing]) if key not in old]
            made = dict(zip(new, self._make(new), strict=True)) if new else {}
            for i in missing:
                key = keys[i]
                found[i] = self._young[key] = made[key] if key in made else old[key]
            if len(self._young) > self._half:
                self._old, self._young = self._young, {}
        return cast(list[_Value], found)
