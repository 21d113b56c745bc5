"""The scanner's one pass over each sentence, which both Japanese checks read."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gecnn.japanese.analysis import Analysis, analyse
from gecnn.japanese.mistype import homophones, scanner
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.reader import ScannerReader
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers import encoder, ngram
from gecnn.scorers.arrays import Floats
from gecnn.scorers.batches import batched
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.sharing import load_once

KEEN = 0.25
"""Who asks for a lower confidence than this gets the thorough search."""
_BATCH_CHARACTERS = 2000
_FILES = (Scanner.file, scanner.FIXES, homophones.FILE, encoder.WEIGHTS, encoder.PIECES, ngram.FILE)


class Scan(NamedTuple):
    """Of a normalised text. Its arrays have a row for each character, and one for the end."""

    analysis: Analysis
    steps: Floats
    """Log-probabilities."""
    doubts: Floats
    """The probability that the character, or the gap before it, must change."""
    states: Floats
    fits: Floats
    homophone_gains: Floats
    fluency: float


class TextScanner:
    """A scanner with all that it reads by."""

    def __init__(self, reader: ScannerReader, network: Scanner) -> None:
        self.reader, self.network = reader, network

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> TextScanner:
        def load(*_: Path) -> TextScanner:
            return cls.on(Encoder.load(checkpoint), NgramModel.load(checkpoint), checkpoint)

        return load_once(checkpoint, load, *_FILES)

    @classmethod
    def on(cls, encoder: Encoder, ngram: NgramModel, checkpoint: Checkpoint) -> TextScanner:
        """The checkpoint's scanner, on these parts."""
        reader = ScannerReader(encoder, ngram, Homophones.load(checkpoint))
        return cls(reader, Scanner.load(checkpoint, encoder))

    def save(self, folder: Path) -> None:
        self.network.save(folder)
        self.reader.homophones.save(folder)

    def scan(self, texts: Sequence[str], batch: Batch | None = None) -> list[Scan]:
        """A text that another check of the batch has had scanned is not scanned again."""
        known: dict[str, Scan] = batch.memory(self) if batch else {}
        fresh = [text for text in dict.fromkeys(texts) if text not in known]
        known.update(zip(fresh, self.read(fresh, list(map(analyse, fresh)), batch), strict=True))
        return [known[text] for text in texts]

    def read(
        self, texts: Sequence[str], analyses: Sequence[Analysis], batch: Batch | None = None
    ) -> list[Scan]:
        scans = []
        for rows in batched(range(len(texts)), lambda i: len(texts[i]) + 1, _BATCH_CHARACTERS):
            own = slice(rows[0], rows[-1] + 1)
            inputs = self.reader.read(texts[own], analyses[own], batch)
            # Heads of format 1 were calibrated on exact states.
            states = self.network.states(inputs, rough=self.network.reads_sentence)
            steps, fits, gains = self.network.steps(states), inputs.fits, inputs.homophone_gains
            doubts, end = -np.expm1(steps[:, Step.KEEP]), 0
            for row, fluency in zip(rows, inputs.fluency.tolist(), strict=True):
                at = slice(end, end := end + len(texts[row]) + 1)
                arrays = steps[at], doubts[at], states[at], fits[at], gains[at]
                scans.append(Scan(analyses[row], *arrays, fluency))
        return scans
