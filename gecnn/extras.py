"""Optional packages, and what gecnn says when one is missing."""

from __future__ import annotations

import importlib
from types import ModuleType

from gecnn.errors import OptionError


def import_extra(extra: str, module: str) -> ModuleType:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise OptionError(
            f"this needs {module}; run pip install '.[{extra}]' in gecnn's source folder"
        ) from None
