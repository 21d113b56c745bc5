"""The mistype model: from sentences to the spans that its head weighs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from gecnn.japanese.analysis import analyse, normalise, pieces_of
from gecnn.japanese.mistype.features import MistypeSpan, WindowReader
from gecnn.japanese.mistype.head import MistypeConfig, MistypeHead
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.reader import ScannerReader
from gecnn.japanese.mistype.reporting import MistypeProposal, NormalPiece
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.mistype.spans import THOROUGH, USUAL, Effort, Window, peaks, windows_in
from gecnn.japanese.mistype.spec import MISTYPE
from gecnn.japanese.patterns import RuleSet
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint, Table
from gecnn.scorers.batches import batched
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel

_HABITS = "habits.tsv"
_BATCH_CHARACTERS, _BATCH_WINDOWS = 4000, 48
_KEEN = 0.25
"""Who asks for a lower confidence than this gets the thorough search."""


class MistypeModel(CheckModel):
    spec = MISTYPE
    head: MistypeHead
    format_version = 1
    pooled = True

    def __init__(
        self,
        reader: ScannerReader,
        scanner: Scanner,
        loanwords: Loanwords,
        head: MistypeHead,
        habits: Sequence[tuple[str, str]],
    ) -> None:
        """`habits` are a user's own errors, as typed and as meant."""
        self.reader, self.scanner, self.head, self.habits = reader, scanner, head, habits
        self.loanwords, self.config = loanwords, head.config
        rules = RuleSet.builtin(*head.config.rules.split("+")) if head.config.rules else None
        self._windows_reader = WindowReader(reader, scanner, loanwords, rules)

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        encoder, config = Encoder.load(checkpoint), MistypeConfig(**checkpoint.config["scorer"])
        reader = ScannerReader(encoder, NgramModel.load(checkpoint), Homophones.load(checkpoint))
        habits = [(typed, meant) for typed, meant in checkpoint.table(_HABITS)]
        head = MistypeHead(config, len(habits)).restore(checkpoint)
        scanner = Scanner.load(checkpoint, encoder.width)
        return cls(reader, scanner, Loanwords.load(checkpoint), head, habits)

    def parts(self) -> Iterable[StoredPart]:
        tables = self.reader.homophones, self.loanwords, Table(_HABITS, self.habits)
        return self.reader.encoder, self.reader.ngram, self.scanner, self.head, *tables

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[MistypeProposal]:
        every = (
            NormalPiece(source, sentence, offset, *normalise(text))
            for source, sentence in enumerate(batch.sentences)
            for offset, text in pieces_of(sentence)
            if not text.isascii()
        )
        pieces, least = [piece for piece in every if piece.text], batch.options.min_confidence
        effort = THOROUGH if least is not None and least < _KEEN else USUAL
        if spans := list(self.spans(replace(batch, sentences=[p.text for p in pieces]), effort)):
            yield MistypeProposal(pieces, spans, self.head)

    def spans(self, batch: Batch, effort: Effort) -> Iterator[MistypeSpan]:
        """In order, for normalised texts."""
        for windows in batched(self._windows(batch, effort), lambda _: 1, _BATCH_WINDOWS):
            yield from self._windows_reader.spans(windows, effort.promise)

    def _windows(self, batch: Batch, effort: Effort) -> Iterator[Window]:
        texts = batch.sentences
        for sources in batched(range(len(texts)), lambda i: len(texts[i]) + 1, _BATCH_CHARACTERS):
            own = [texts[source] for source in sources]
            analyses = list(map(analyse, own))
            inputs = self.reader.read(own, analyses, batch)
            steps = self.scanner.steps(self.scanner.states(inputs, rough=True))
            ends = np.cumsum([len(text) + 1 for text in own])[:-1]
            doubts = np.split(1 - np.exp(steps[:, Step.KEEP]), ends)
            odd = (inputs.homophone_gains > effort.homophone) | (-inputs.fits > effort.misfit)
            beaten = np.split(odd, ends)
            for source, text, analysis, row, words in zip(
                sources, own, analyses, doubts, beaten, strict=True
            ):
                misspelt = (fixes[0].edit.start for fixes in self.loanwords.respellings(text))
                doubted = peaks(row, effort.doubt, [*misspelt, *np.flatnonzero(words).tolist()])
                if doubted or self.habits:
                    terms = batch.options.dictionary.spans(text)
                    yield from windows_in(source, text, analysis, doubted, self.habits, terms)
