"""From the paths on a command line to files, each with its project's settings."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gecnn.documents import markup, rows
from gecnn.documents.files import STANDARD_INPUT
from gecnn.documents.folders import walk
from gecnn.errors import InputError
from gecnn.frontends.settings import Settings, matches

_CUSTOMARY = ("README", "CHANGELOG", "CHANGES", "CONTRIBUTING", "NEWS", "NOTES", "TODO")
_NOT_PROSE = re.compile(
    r"~\$.*|.*\.fixed(?:-\d+)?\.docx|(?:CMakeLists|robots|constraints|requirements.*)\.txt"
)


@dataclass
class Selection:
    complain: Callable[[InputError], None]
    config: Path | None = None
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    force_exclude: bool = False
    tables: bool = False
    _settings: dict[Path, Settings] = field(default_factory=dict)

    def files(self, paths: Sequence[str]) -> Iterator[tuple[str, Settings, bool]]:
        """Each file once, by whatever names it is reached; True if it was named itself."""
        seen = set()
        for given in paths:
            is_folder = given != STANDARD_INPUT and os.path.isdir(given)  # noqa: PTH112
            if self.force_exclude and self._is_excluded(Path(given)):
                continue
            for path in self._inside(Path(given)) if is_folder else [given]:
                key = path if path == STANDARD_INPUT else os.path.realpath(path)
                if key not in seen:
                    seen.add(key)
                    yield path, self.settings(Path(path)), not is_folder

    def settings(self, path: Path) -> Settings:
        key = self.config or path.parent
        if key not in self._settings:
            self._settings[key] = Settings.read(key) if self.config else Settings.find(key)
        return self._settings[key]

    def _inside(self, folder: Path) -> Iterator[str]:
        for found in walk(folder, lambda p: p.name == "node_modules" or self._is_excluded(p)):
            if isinstance(found, InputError):
                self.complain(found)
            elif self._is_wanted(found):
                yield f"./{found}" if str(found) == STANDARD_INPUT else str(found)

    def _is_excluded(self, path: Path) -> bool:
        return matches(self.exclude, path, Path.cwd()) or self.settings(path).excludes(path)

    def _is_wanted(self, path: Path) -> bool:
        """Source code is text too, but `--fix` must never meet it unasked."""
        settings, suffix = self.settings(path), path.suffix.lower()
        if matches(self.include, path, Path.cwd()) or settings.includes(path):
            return True
        if self.tables:
            return suffix in rows.SUFFIXES
        if (
            _NOT_PROSE.fullmatch(path.name)
            or path.resolve() in settings.dictionary + settings.rules
        ):
            return False
        return suffix in markup.SUFFIXES or suffix == ".docx" or path.name.upper() in _CUSTOMARY
