"""From a model's checkpoints to its checks, each loaded when it is first needed."""

from __future__ import annotations

import pkgutil
import threading
from pathlib import Path

from gecnn.errors import CheckpointError, require_full_install
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.calibration import Calibration
from gecnn.pipeline.checks import Check, CheckModel
from gecnn.pipeline.registry import languages, specs
from gecnn.pipeline.storage import Checkpoint, open_model, open_task

HUB = "hub"
"""The `scorer.kind` of a head that stands on the check of `fast` and an encoder from the hub."""
_CASCADE = "gecnn.cascade.model:CascadeModel"
_TUNED = "gecnn.cascade.tuned.model:TunedModel"


class Model:
    """The checks of `fast`, with those that `name` holds in their place."""

    def __init__(self, name: str | Path) -> None:
        own = open_model(name)
        for checkpoint in own:
            if checkpoint.task not in list(specs()):
                raise CheckpointError(
                    f"{checkpoint.path} holds a model for {checkpoint.task!r}, "
                    f"not for a check ({', '.join(specs())})"
                )
        shipped = name in ("fast", "accurate")
        self.name = name if shipped else Path(name).resolve()
        self._checkpoints = {c.task: c for c in (*open_model("fast"), *own)}
        self.checks = tuple(name for name in specs() if name in self._checkpoints)
        self._loaded: dict[Path, Check] = {}
        self._lock = threading.RLock()
        # The shipped models wait for their language; a user's own must show damage at once.
        for checkpoint in () if shipped else own:
            with checkpoint.reading():
                trial = languages()[specs()[checkpoint.task].language].trial
                self[checkpoint.task].find(Batch([trial]))

    def __reduce__(self) -> tuple[type[Model], tuple[str | Path]]:
        return Model, (self.name,)

    def __getitem__(self, name: str) -> Check:
        return self._check(self._checkpoints[name])

    def tagger(self) -> Check:
        """The check that tags, or the fast one under it: tags need no second opinion."""
        name = next(name for name in self.checks if specs()[name].tags)
        own = self._checkpoints[name]
        return self._check(open_task("fast", name) if own.scorer == HUB else own)

    def _check(self, checkpoint: Checkpoint) -> Check:
        with self._lock:
            if checkpoint.path not in self._loaded:
                self._loaded[checkpoint.path] = load_check(checkpoint)
            return self._loaded[checkpoint.path]


def load_check(checkpoint: Checkpoint) -> Check:
    spec = specs()[checkpoint.task]
    path = spec.model
    if checkpoint.scorer == HUB:
        require_full_install("the accurate model", "accurate")
        path = _TUNED if "adapters" in checkpoint.config else _CASCADE
    elif baseline := spec.baselines.get(checkpoint.scorer):
        path = baseline.model
    with checkpoint.prefetching():
        kind: type[CheckModel] = pkgutil.resolve_name(path)
        with checkpoint.reading():
            # A baseline that only ranks has no calibration.
            needed = path in (spec.model, _CASCADE, _TUNED) or "calibration" in checkpoint.config
            calibration = Calibration(**checkpoint.config["calibration"] if needed else {})
            return Check(kind.load(spec, checkpoint), calibration)
