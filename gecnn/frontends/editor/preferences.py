"""The settings that an editor gives, under the name `gecnn` and with the keys of `gecnn.toml`."""

from __future__ import annotations

import re
from pathlib import Path

from gecnn.errors import OptionError
from gecnn.frontends.settings import Settings

SECTION = "gecnn"
_NAME = "the editor's settings"


def section_of(given: object) -> object:
    """gecnn's part of an editor's settings; None if they have none."""
    return given.get(SECTION) if isinstance(given, dict) else None


def editor_settings(layers: list[object], root: Path) -> Settings:
    """A later layer's key replaces an earlier one's. Paths and patterns start from `root`."""
    table = {}
    for layer in layers:
        if not isinstance(layer, dict | None):
            raise OptionError(f"{_NAME}: {SECTION} must be a table of keys and values")
        for key, value in (layer or {}).items():
            if value not in (None, "", []):  # An editor sends these for what was left blank.
                table[re.sub("(?<=[a-z])(?=[A-Z])|_", "-", key).lower()] = value
    return Settings.of(table, root.resolve() / "gecnn.toml", _NAME)
