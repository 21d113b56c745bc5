"""The files of a folder that Git would not ignore."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from pathspec import GitIgnoreSpec

from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.errors import InputError

_Rules = Sequence[tuple[Path, GitIgnoreSpec]]
"""Each ignore file's folder and patterns, the outermost first."""


def walk(folder: Path, skip: Callable[[Path], bool]) -> Iterator[Path | InputError]:
    """Files in order of name, but none that is hidden, and none through a link to a folder.

    A folder that cannot be listed gives an error in place of its files.
    """
    whole = folder.resolve()
    root = next((p for p in (whole, *whole.parents) if os.path.lexists(p / ".git")), whole)
    rules = _rules_in(root, ".git/info/exclude")
    for parent in reversed(whole.parents):
        rules += _rules_in(parent) if parent.is_relative_to(root) else []
    waiting: list[tuple[Path, _Rules | None]] = [(folder, rules)]
    while waiting:
        path, outer = waiting.pop()
        if outer is None:
            yield path
            continue
        here = whole / path.relative_to(folder)
        own = [*outer, *_rules_in(here)]
        try:
            with os.scandir(path) as listing:
                entries = sorted(listing, key=lambda entry: entry.name, reverse=True)
        except OSError as error:
            yield InputError(f"cannot list {path}: {error.strerror}; check its permissions")
            continue
        for entry in entries:
            is_folder = entry.is_dir(follow_symlinks=False)
            broken = entry.is_symlink() and not os.path.exists(entry)  # noqa: PTH110
            if entry.name.startswith(".") or not (is_folder or broken or entry.is_file()):
                continue
            if not _is_ignored(here / entry.name, is_folder, own) and not skip(path / entry.name):
                waiting.append((path / entry.name, own if is_folder else None))


def _rules_in(folder: Path, name: str = ".gitignore") -> list[tuple[Path, GitIgnoreSpec]]:
    try:
        lines = split_lines(read_document(folder / name).text)
    except InputError:
        return []
    valid = []
    for line in lines:
        with suppress(ValueError):  # Git too passes over a pattern that it cannot read.
            valid += [line] if GitIgnoreSpec.from_lines([line]) else []
    return [(folder, GitIgnoreSpec.from_lines(valid))]


def _is_ignored(path: Path, is_folder: bool, rules: _Rules) -> bool:
    for base, spec in reversed(rules):
        verdict = spec.check_file(path.relative_to(base).as_posix() + "/" * is_folder).include
        if verdict is not None:
            return verdict
    return False
