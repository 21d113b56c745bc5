"""The slow steps that the rows of a table share, kept on disk under a digest of their inputs."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Callable
from pathlib import Path

import numpy as np
from safetensors import SafetensorError
from safetensors.numpy import load_file

from gecnn.pipeline.storage import Arrays, write_arrays


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def __call__(self, name: str, make: Callable[[], Arrays], *inputs: object) -> Arrays:
        """What `make` gives. `inputs` are all that it depends on: arrays, or data fit for JSON."""
        digest = hashlib.sha256()
        for each in inputs:
            digest.update(each.data if isinstance(each, np.ndarray) else json.dumps(each).encode())
        path = self.folder / f"{name}-{digest.hexdigest()[:16]}.safetensors"
        try:
            return load_file(path)
        except (FileNotFoundError, SafetensorError):
            arrays = make()
        partial = path.with_suffix(f".{os.getpid()}.partial")
        write_arrays(partial, arrays)
        partial.replace(path)
        return arrays
