"""One loaded copy of a part that several checks name."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from gecnn.storage import Checkpoint

_Part = TypeVar("_Part")
_loaded: WeakValueDictionary[tuple[tuple[Path, int], ...], Any] = WeakValueDictionary()


def load_once(checkpoint: Checkpoint, load: Callable[..., _Part], *names: str) -> _Part:
    """`load(*paths)` of the checkpoint's files, unless what that gave before is still in use."""
    paths = [checkpoint.file(name).resolve() for name in names]
    key = tuple(zip(paths, (checkpoint.config["crc32"][name] for name in names), strict=True))
    part: _Part | None = _loaded.get(key)
    if part is None:
        part = _loaded[key] = load(*paths)
    return part
