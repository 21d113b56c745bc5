"""The mistype model: from normalised texts to the cases that its head weighs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import torch

from gecnn.documents.dictionaries import Dictionary
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.evidence import Case, Examiner
from gecnn.japanese.mistype.features import Reader
from gecnn.japanese.mistype.head import Design, Head
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.places import Effort, Place, peaks, places_in
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.patterns import RuleSet
from gecnn.scorers.batches import batched
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.heads import load_head, save_head
from gecnn.scorers.ngram import NgramModel
from gecnn.storage import Checkpoint, write_table

_HABITS = "habits.tsv"
_BATCH_CHARACTERS, _BATCH_PLACES = 4000, 48


class MistypeModel:
    def __init__(
        self,
        reader: Reader,
        scanner: Scanner,
        loanwords: Loanwords,
        head: Head,
        habits: Sequence[tuple[str, str]],
    ) -> None:
        """`habits` are a user's own slips, as typed and as meant."""
        self.reader, self.scanner, self.head, self.habits = reader, scanner, head, habits
        self.loanwords = loanwords
        self._quick = scanner.rough()
        rules = RuleSet.builtin(*head.design.rules.split("+")) if head.design.rules else None
        self._examiner = Examiner(reader, scanner, loanwords, rules)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> MistypeModel:
        encoder, design = Encoder.load(checkpoint), Design(**checkpoint.config["scorer"])
        reader = Reader(encoder, NgramModel.load(checkpoint), Homophones.load(checkpoint))
        habits = [(typed, meant) for typed, meant in checkpoint.table(_HABITS)]
        head = load_head(checkpoint, lambda: Head(design, len(habits)))
        scanner = Scanner.load(checkpoint, encoder.width)
        return cls(reader, scanner, Loanwords.load(checkpoint), head, habits)

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        reader = self.reader
        for part in (reader.encoder, reader.ngram, reader.homophones, self.scanner, self.loanwords):
            part.save(folder)
        save_head(self.head, folder)
        write_table(folder / _HABITS, self.habits)
        return {"scorer": asdict(self.head.design)}

    def cases(
        self, texts: Sequence[str], dictionary: Dictionary, effort: Effort
    ) -> Iterator[list[Case]]:
        """In order, a batch at a time."""
        for places in batched(self._places(texts, dictionary, effort), lambda _: 1, _BATCH_PLACES):
            with torch.no_grad():
                cases = self._examiner.cases(places, effort.promise)
            if cases:
                yield cases

    def _places(
        self, texts: Sequence[str], dictionary: Dictionary, effort: Effort
    ) -> Iterator[Place]:
        for sources in batched(range(len(texts)), lambda i: len(texts[i]) + 1, _BATCH_CHARACTERS):
            own = [texts[source] for source in sources]
            analyses = list(map(analyse, own))
            with torch.no_grad():
                features = self.reader.read(own, analyses)
                steps = self._quick.steps(self._quick(features))
            ends = np.cumsum([len(text) + 1 for text in own])[:-1]
            doubts = np.split(1 - steps[:, Step.KEEP].exp().numpy(), ends)
            odd = (features.homophone_gains > effort.homophone) | (-features.fits > effort.misfit)
            beaten = np.split(odd.numpy(), ends)
            for source, text, analysis, row, words in zip(
                sources, own, analyses, doubts, beaten, strict=True
            ):
                misspelt = (fixes[0].change.start for fixes in self.loanwords.respellings(text))
                doubted = peaks(row, effort.doubt, [*misspelt, *np.flatnonzero(words).tolist()])
                if doubted or self.habits:
                    terms = dictionary.spans(text)
                    yield from places_in(source, text, analysis, doubted, self.habits, terms)
