"""From the paths on a command line to files, each with its project's settings."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gecnn.documents import rows
from gecnn.documents.files import STANDARD_INPUT
from gecnn.documents.kinds import holds_unread_prose, is_document
from gecnn.errors import InputError
from gecnn.frontends.settings import Settings, matches

_WORDS_OWN = re.compile(r"~\$.*|.*\.fixed(?:-\d+)?\.docx")
"""Word's lock files, and the copies that `--fix` makes."""
_MOST_KINDS_NAMED = 8


@dataclass
class Selection:
    complain: Callable[[InputError], None]
    config: Path | None = None
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    force_exclude: bool = False
    tables: bool = False
    _settings: dict[Path, Settings] = field(default_factory=dict)
    _passed_over: dict[str, str] = field(default_factory=dict)
    """By its real path, the extension of each file with prose that no folder gave."""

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
        for key in seen:
            self._passed_over.pop(key, None)

    def notice(self) -> str | None:
        """Once `files` is done: what it passed over, though there may be prose in it."""
        counts = Counter(self._passed_over.values())
        if not counts:
            return None
        kinds = [f"{n} {suffix}" for suffix, n in counts.most_common(_MOST_KINDS_NAMED)]
        kinds += ["…"] * (len(counts) > _MOST_KINDS_NAMED)
        files = "1 file" if counts.total() == 1 else f"{counts.total()} files"
        return (
            f"passed over {files} that may hold prose ({', '.join(kinds)}); "
            "--include reads those that are plain text, and --exclude silences this"
        )

    def settings(self, path: Path) -> Settings:
        key = self.config or path.parent
        if key not in self._settings:
            self._settings[key] = Settings.read(key) if self.config else Settings.find(key)
        return self._settings[key]

    def _inside(self, folder: Path) -> Iterator[str]:
        from gecnn.documents.folders import walk  # Only folders pay for pathspec.

        for found in walk(folder, lambda p: p.name == "node_modules" or self._is_excluded(p)):
            if isinstance(found, InputError):
                self.complain(found)
            elif self._is_wanted(found):
                yield f"./{found}" if str(found) == STANDARD_INPUT else str(found)
            elif not self.tables and holds_unread_prose(found) and not _WORDS_OWN.match(found.name):
                self._passed_over[os.path.realpath(found)] = found.suffix.lower()

    def _is_excluded(self, path: Path) -> bool:
        return matches(self.exclude, path, Path.cwd()) or self.settings(path).excludes(path)

    def _is_wanted(self, path: Path) -> bool:
        settings, suffix = self.settings(path), path.suffix.lower()
        if matches(self.include, path, Path.cwd()) or settings.includes(path):
            return True
        if self.tables:
            return suffix in rows.SUFFIXES
        if not is_document(path) or _WORDS_OWN.fullmatch(path.name):
            return False
        return path.resolve() not in settings.dictionary + settings.rules
