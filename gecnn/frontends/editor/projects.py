"""The checker for a document: its project's settings, under the editor's and the flags."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gecnn
from gecnn.frontends.settings import Settings
from gecnn.frontends.sources import DEFAULT_MAX_SIZE
from gecnn.frontends.wordlists import is_word_list, personal_list

if TYPE_CHECKING:
    from gecnn.checker import Checker


@dataclass(frozen=True)
class Project:
    checker: Checker
    """The same object until a setting, a dictionary or a rule file changes."""
    word_lists: tuple[Path, ...]
    """Where a word can be added. The last is the personal list."""
    max_size: float
    """In MB."""
    lang: str


class Projects:
    def __init__(self, flags: dict[str, Any], max_size: float | None) -> None:
        self._flags, self._max_size = flags, max_size
        self._model = cache(gecnn.load)
        self._project = lru_cache(maxsize=16)(self._make)

    def of(self, path: Path | None, root: Path, editor: Settings) -> Project | None:
        """None for an excluded file. A document without a path belongs to `root`."""
        settings = Settings.find(path.parent if path else root)
        if path and (settings.excludes(path) or editor.excludes(path)):
            return None
        arguments = self._arguments(settings, editor)
        files = [*arguments.get("dictionary", ()), *arguments.get("rules", ()), personal_list()]
        return self._project(settings, editor, tuple(_stamp(Path(file)) for file in files))

    def _arguments(self, settings: Settings, editor: Settings) -> dict[str, Any]:
        return settings.load_arguments(**editor.load_arguments(**self._flags))

    def _make(self, settings: Settings, editor: Settings, stamps: object) -> Project:
        arguments, personal = self._arguments(settings, editor), personal_list()
        named = [Path(file).absolute() for file in arguments.get("dictionary", ())]
        arguments["dictionary"] = [*named, personal] if personal.exists() else named
        checker = self._model(arguments.pop("model", "fast")).with_options(**arguments)
        word_lists = (
            *(file for file in named if file != personal and is_word_list(file)),
            personal,
        )
        max_size = self._max_size or editor.max_size or settings.max_size or DEFAULT_MAX_SIZE
        return Project(checker, word_lists, max_size, arguments.get("lang", "auto"))


def _stamp(file: Path) -> tuple[int, int] | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
