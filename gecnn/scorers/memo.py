"""A cache of bounded size that is asked, and filled, a batch at a time."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Generic, TypeVar, cast

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")


class Memo(Generic[_Key, _Value]):
    """`make` gives a value, never None, for each of some distinct keys. Threads may share it.

    Keys stand in two generations. When the young one has half of `size`, the old one is dropped,
    and with it whatever was not asked for in the meantime.
    """

    def __init__(self, make: Callable[[list[_Key]], Iterable[_Value]], size: int) -> None:
        self._make, self._half = make, size // 2
        self._young: dict[_Key, _Value] = {}
        self._old: dict[_Key, _Value] = {}

    def __call__(self, keys: Sequence[_Key]) -> list[_Value]:
        found = list(map(self._young.get, keys))
        if missing := [i for i, value in enumerate(found) if value is None]:
            old = self._old
            new = [key for key in dict.fromkeys([keys[i] for i in missing]) if key not in old]
            made = dict(zip(new, self._make(new), strict=True)) if new else {}
            for i in missing:
                key = keys[i]
                found[i] = self._young[key] = made[key] if key in made else old[key]
            if len(self._young) > self._half:
                self._old, self._young = self._young, {}
        return cast(list[_Value], found)
