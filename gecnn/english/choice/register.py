"""Whether a sentence reads like everyday writing, where wrong words are common, or like edited
prose, where an unlikely word is mostly meant."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from gecnn.pipeline.storage import Checkpoint, write_arrays
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.quantised import Quantised

_FILE = "register.safetensors"


class Register:
    """A logistic regression on the mean of a sentence's word vectors."""

    def __init__(self, weights: Floats) -> None:
        """(width + 1,), of which the last is the bias."""
        self._weights = weights.astype(np.float32)
        self._direction = Quantised.of(self._weights[None, :-1])

    @classmethod
    def load(cls, checkpoint: Checkpoint, width: int) -> Register:
        """Format 1 has none, and takes all sentences alike."""
        if _FILE not in checkpoint.config["crc32"]:
            return cls(np.zeros(width + 1))
        return cls(checkpoint.arrays(_FILE)["weights"].reshape(width + 1))

    def save(self, folder: Path) -> None:
        write_arrays(folder / _FILE, {"weights": self._weights})

    def of(self, reading: Reading, sources: Integers) -> Floats:
        """(sentences,), from -1 for edited to 1 for everyday. `sources` has each token's."""
        scores = reading.vectors.dots(self._direction)[reading.types]
        means: Floats = np.bincount(sources, scores) / np.bincount(sources)
        return np.tanh((means + self._weights.item(-1)) / 2)
