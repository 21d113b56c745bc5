"""From a model's checkpoints to its checks, each loaded when it is first needed."""

from __future__ import annotations

import pkgutil
import threading
from pathlib import Path

from gecnn.checks import Check
from gecnn.errors import CheckpointError
from gecnn.options import CHECK_LANGUAGES, Options
from gecnn.storage import Checkpoint, open_model, open_task

# Imported when first needed, so that one language does not pay for the other.
_CLASSES = {
    "spelling": "gecnn.english.spelling.check:SpellingCheck",
    "particle": "gecnn.japanese.particle.check:ParticleCheck",
    "mistype": "gecnn.japanese.mistype.check:MistypeCheck",
    "collocation": "gecnn.english.choice.check:ChoiceCheck",
    "verb": "gecnn.english.choice.check:ChoiceCheck",
}
_PAPERS = {
    "collocation": "gecnn.english.papers.frames:FrameRanker",
    "verb": "gecnn.english.papers.verbs:VerbClassifiers",
}
_TRIALS = {"en": "They make a smal test.", "ja": "猫をいまます。"}


class Model:
    """The checks of `fast`, with those that `name` holds in their place."""

    def __init__(self, name: str | Path) -> None:
        own = open_model(name)
        for checkpoint in own:
            if checkpoint.task not in list(_CLASSES):
                raise CheckpointError(
                    f"{checkpoint.path} holds a model for {checkpoint.task!r}, "
                    f"not for a check ({', '.join(_CLASSES)})"
                )
        shipped = name in ("fast", "accurate")
        self.name = name if shipped else Path(name).resolve()
        self._checkpoints = {c.task: c for c in (*open_model("fast"), *own)}
        self.checks = tuple(name for name in CHECK_LANGUAGES if name in self._checkpoints)
        self._loaded: dict[str, Check] = {}
        self._lock = threading.RLock()
        # The shipped models wait for their language; a user's own must show damage at once.
        for checkpoint in () if shipped else own:
            with checkpoint.reading():
                trial = _TRIALS[CHECK_LANGUAGES[checkpoint.task]]
                self[checkpoint.task].find([trial], Options())

    def __reduce__(self) -> tuple[type[Model], tuple[str | Path]]:
        return Model, (self.name,)

    def __getitem__(self, name: str) -> Check:
        with self._lock:
            if name not in self._loaded:
                self._loaded[name] = load_check(self._checkpoints[name])
            return self._loaded[name]

    def tagger(self) -> Check:
        """The spelling check, or the fast one under it: tags need no second opinion."""
        if self._checkpoints["spelling"].scorer != "hub":
            return self["spelling"]
        with self._lock:
            if "tagger" not in self._loaded:
                self._loaded["tagger"] = load_check(open_task("fast", "spelling"))
            return self._loaded["tagger"]


def load_check(checkpoint: Checkpoint) -> Check:
    if checkpoint.scorer == "hub":
        from gecnn.cascade.check import CascadeCheck

        base = load_check(open_task("fast", checkpoint.task))
        with checkpoint.reading():
            return CascadeCheck.load(checkpoint, base)
    classes = _CLASSES | _PAPERS if checkpoint.scorer == "paper" else _CLASSES
    with checkpoint.reading():
        check: Check = pkgutil.resolve_name(classes[checkpoint.task]).load(checkpoint)
    return check
