"""A project's settings: `gecnn.toml`, or `[tool.gecnn]` in `pyproject.toml`."""

# Unlike Path's, the tests of os.path answer False where permission is denied.
# ruff: noqa: PTH112, PTH113

from __future__ import annotations

import os
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gecnn.documents.encodings import codec_name
from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.errors import OptionError
from gecnn.pipeline.arguments import with_arguments
from gecnn.pipeline.options import Options
from gecnn.pipeline.registry import specs

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

_NAMES = ("gecnn.toml", ".gecnn.toml", "pyproject.toml")
_SYNONYMS = {"language": "lang", "dictionaries": "dictionary"}
_LISTS = ("checks", "ignore", "dictionary", "rules", "include", "exclude")
_NAME_LISTS = ("checks", "ignore")
_SCALARS: dict[str, tuple[tuple[type, ...], str]] = {
    "lang": ((str,), "a string"),
    "model": ((str,), "a string"),
    "min_confidence": ((int, float), "a number"),
    "unsafe_fixes": ((bool,), "true or false"),
    "encoding": ((str,), "a string"),
    "max_size": ((int, float), "a number"),
}
LOAD_ARGUMENTS = (
    "model",
    "lang",
    "checks",
    "ignore",
    "min_confidence",
    "dictionary",
    "rules",
    "unsafe_fixes",
)


@dataclass(frozen=True)
class Settings:
    """What is None or empty was not set. Paths are absolute."""

    path: Path | None = None
    """The file that they were read from."""
    model: str | None = None
    lang: str | None = None
    checks: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    min_confidence: float | None = None
    dictionary: tuple[Path, ...] = ()
    rules: tuple[Path, ...] = ()
    unsafe_fixes: bool | None = None
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    """Both are patterns as in `.gitignore`, from the folder of `path`."""
    encoding: str | None = None
    max_size: float | None = None

    @classmethod
    def find(cls, folder: Path) -> Settings:
        """The nearest settings in or above a folder; empty ones if there are none."""
        folder = folder.resolve()
        for parent in (folder, *folder.parents):
            for path in (parent / name for name in _NAMES):
                table = _table(path) if os.path.isfile(path) else None
                if table is not None:
                    return cls.of(table, path)
        return cls()

    @classmethod
    def read(cls, path: Path) -> Settings:
        return cls.of(_table(path) or {}, path.resolve())

    def load_arguments(self, **flags: Any) -> dict[str, Any]:
        """For `gecnn.load`. A flag that is not None or empty replaces the setting of its name,
        but `ignore` adds to it, so that `--fix` never applies what a project switched off."""
        flags["ignore"] = (*self.ignore, *(flags.get("ignore") or ()))
        own = {name: getattr(self, name) for name in LOAD_ARGUMENTS}
        return {k: v for k, v in (*own.items(), *flags.items()) if v is not None and v != ()}

    def includes(self, path: Path) -> bool:
        return self.path is not None and matches(self.include, path, self.path.parent)

    def excludes(self, path: Path) -> bool:
        return self.path is not None and matches(self.exclude, path, self.path.parent)

    @classmethod
    def of(cls, table: dict[str, Any], path: Path, origin: str = "") -> Settings:
        """The table, as if it stood in this file. An error names `origin`, or else the file."""
        try:
            values = dict(_setting(key, value) for key, value in table.items())
            for name in ("dictionary", "rules"):
                listed = values.get(name, ())
                values[name] = tuple(path.parent / Path(each).expanduser() for each in listed)
            if values.get("model", "fast") not in ("fast", "accurate"):
                values["model"] = str(path.parent / Path(values["model"]).expanduser())
            settings = cls(path, **values)
            codec_name(settings.encoding or "utf-8")
            if settings.max_size is not None and not 0 < settings.max_size < 1e9:
                raise ValueError("max-size must be a number of megabytes above 0")
            options = Options(
                settings.lang or "auto", values.get("checks"), settings.min_confidence
            )
            # Users' own rules are known only once their files are read.
            users = tuple(f"{name}/" for name, spec in specs().items() if spec.rule_files)
            with_arguments(options, ignore=[n for n in settings.ignore if not n.startswith(users)])
            if patterns := settings.include + settings.exclude:
                _patterns(patterns)
        except ValueError as error:
            raise OptionError(f"{origin or path}: {error}") from None
        return settings


def matches(patterns: tuple[str, ...], path: Path, base: Path) -> bool:
    """Whether patterns as in `.gitignore` name a path. Outside `base` they see all of it."""
    if not patterns:
        return False
    whole = path.parent.resolve() / path.name
    inner = whole.relative_to(base if whole.is_relative_to(base) else whole.anchor)
    return _patterns(patterns).match_file(inner.as_posix() + "/" * os.path.isdir(path))


@cache
def _patterns(patterns: tuple[str, ...]) -> GitIgnoreSpec:
    from pathspec import GitIgnoreSpec  # Slow to import, and most runs have no patterns.

    try:
        return GitIgnoreSpec.from_lines(patterns)
    except ValueError as error:
        raise OptionError(f"{error}; write it as in .gitignore") from None


def _table(path: Path) -> dict[str, Any] | None:
    """None for a `pyproject.toml` that says nothing of gecnn."""
    text, shared = "\n".join(split_lines(read_document(path).text)), path.name == "pyproject.toml"
    if shared and "gecnn" not in text:
        return None
    try:
        whole = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise OptionError(f"{path} is not TOML: {error}; mend it") from None
    tools = whole.get("tool")
    table = tools.get("gecnn") if isinstance(tools, dict) else None
    return table if isinstance(table, dict) else None if shared else whole


def _setting(key: str, value: object) -> tuple[str, Any]:
    name = _SYNONYMS.get(key, key.replace("-", "_"))
    if name in _LISTS:
        if isinstance(value, str):
            value = [part.strip() for part in value.split(",")] if name in _NAME_LISTS else [value]
        if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
            raise ValueError(f"{key} must be a list of strings")
        return name, tuple(value)
    if name not in _SCALARS:
        known = ", ".join(known.replace("_", "-") for known in sorted((*_LISTS, *_SCALARS)))
        raise ValueError(f"no setting {key!r}: choose from {known}")
    types, wanted = _SCALARS[name]
    if type(value) not in types:
        raise ValueError(f"{key} must be {wanted}")
    return name, value
