"""The errors that gecnn raises. Each message is one line that names the cause."""

import importlib
from importlib.util import find_spec
from types import ModuleType


class GecnnError(Exception):
    """Base of every error that gecnn raises on purpose."""


class InputError(GecnnError):
    """A file or text that cannot be read or written."""


class OptionError(GecnnError, ValueError):
    """An argument or config value that gecnn cannot use."""


class CheckpointError(GecnnError):
    """A model folder that is missing, damaged or of a newer format."""


class CorpusError(GecnnError):
    """A corpus that is missing or malformed."""


class LatticeError(GecnnError, ValueError):
    """A malformed lattice, or scores that do not fit it."""


def import_extra(extra: str, module: str) -> ModuleType:
    """An optional package, or an error that says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        folder = "./lite" if extra == "serve" and not find_spec("torch") else "."
        raise OptionError(
            f"this needs {module}; run pip install '{folder}[{extra}]' in gecnn's source folder"
        ) from None


def require_full_install(purpose: str, extra: str = "") -> None:
    """gecnn-lite comes without PyTorch and the other packages of training."""
    if not all(map(find_spec, ("torch", "transformers" if extra else "hydra"))):
        target = f"'.[{extra}]'" if extra else "."
        raise OptionError(
            f"{purpose} needs more than is installed; in gecnn's source folder, "
            f"run pip uninstall gecnn-lite and then pip install {target}"
        )
