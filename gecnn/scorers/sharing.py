"""One loaded copy of a part that several checks name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from gecnn.pipeline.storage import Checkpoint

_Part = TypeVar("_Part")
_loaded: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


def load_once(
    checkpoint: Checkpoint, load: Callable[..., _Part], *names: str, settings: str = ""
) -> _Part:
    """`load(*paths)` of the checkpoint's files, unless what that gave before is still in use.
    `settings` are whatever else it depends on."""
    paths = [checkpoint.file(name).resolve() for name in names]
    key = settings, *paths, *(checkpoint.config["crc32"][name] for name in names)
    part: _Part | None = _loaded.get(key)
    if part is None:
        part = _loaded[key] = load(*paths)
    return part
