"""What a command says when its optional packages are missing."""

from __future__ import annotations

from importlib.util import find_spec

from gecnn.errors import GecnnError


def require_serve_extra(*modules: str) -> None:
    if missing := [name for name in modules if find_spec(name) is None]:
        raise GecnnError(
            f"this command needs {' and '.join(missing)}; "
            "run pip install '.[serve]' in gecnn's source folder"
        )
