"""The mistype model: from sentences to the spans that its head weighs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from gecnn.japanese.analysis import normalise, pieces_of
from gecnn.japanese.mistype.features import MistypeSpan, WindowReader
from gecnn.japanese.mistype.head import MistypeConfig, MistypeHead
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.reporting import MistypeProposal, NormalPiece
from gecnn.japanese.mistype.scans import KEEN, Scan, TextScanner
from gecnn.japanese.mistype.spans import THOROUGH, USUAL, Effort, Window, peaks, windows_in
from gecnn.japanese.mistype.spec import MISTYPE
from gecnn.japanese.patterns import RuleSet
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint, Table
from gecnn.scorers.batches import batched

_HABITS = "habits.tsv"
_BATCH_WINDOWS = 48


class MistypeModel(CheckModel):
    spec = MISTYPE
    head: MistypeHead
    pooled = True

    def __init__(
        self,
        scanner: TextScanner,
        loanwords: Loanwords,
        head: MistypeHead,
        habits: Sequence[tuple[str, str]],
    ) -> None:
        """`habits` are a user's own errors, as typed and as meant."""
        self.scanner, self.head, self.habits = scanner, head, habits
        self.reader, self.loanwords, self.config = scanner.reader, loanwords, head.config
        rules = RuleSet.builtin(*head.config.rules.split("+")) if head.config.rules else None
        self.format_version = version = head.format_version
        self._windows_reader = WindowReader(scanner, loanwords, rules, widely=version > 1)

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        config = MistypeConfig(**checkpoint.config["scorer"])
        habits = [(typed, meant) for typed, meant in checkpoint.table(_HABITS)]
        head = MistypeHead(config, len(habits), checkpoint.config["format_version"])
        scanner, loanwords = TextScanner.load(checkpoint), Loanwords.load(checkpoint)
        return cls(scanner, loanwords, head.restore(checkpoint), habits)

    def parts(self) -> Iterable[StoredPart]:
        tables = self.loanwords, Table(_HABITS, self.habits)
        return self.reader.encoder, self.reader.ngram, self.scanner, self.head, *tables

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[MistypeProposal]:
        every = (
            NormalPiece(source, sentence, offset, *normalise(text))
            for source, sentence in enumerate(batch.sentences)
            for offset, text in pieces_of(sentence)
            if not text.isascii()
        )
        pieces, least = [piece for piece in every if piece.text], batch.options.min_confidence
        effort = THOROUGH if least is not None and least < KEEN else USUAL
        if spans := list(self.spans(replace(batch, sentences=[p.text for p in pieces]), effort)):
            yield MistypeProposal(pieces, spans, self.head)

    def spans(self, batch: Batch, effort: Effort) -> Iterator[MistypeSpan]:
        """In order, for normalised texts."""
        for windows in batched(self._windows(batch, effort), lambda _: 1, _BATCH_WINDOWS):
            yield from self._windows_reader.spans(windows, effort.promise)

    def _windows(self, batch: Batch, effort: Effort) -> Iterator[tuple[Window, Scan]]:
        scans = self.scanner.scan(batch.sentences, batch)
        for source, (text, scan) in enumerate(zip(batch.sentences, scans, strict=True)):
            odd = (scan.homophone_gains > effort.homophone) | (scan.fits < -effort.misfit)
            misspelt = (fixes[0].edit.start for fixes in self.loanwords.respellings(text))
            doubted = peaks(scan.doubts, effort.doubt, [*misspelt, *np.flatnonzero(odd).tolist()])
            if doubted or self.habits:
                terms = batch.options.dictionary.spans(text)
                windows = windows_in(source, text, scan.analysis, doubted, self.habits, terms)
                yield from ((window, scan) for window in windows)
