"""Penn tags from the shipped spelling model, with its corrections turned off."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import torch

from gecnn.english.spelling.decoding import best_tags
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.places import Sentence
from gecnn.scorers.batches import batched
from gecnn.storage import open_task

_BATCH_TOKENS = 6000
_WINDOW = 96


class Tagger:
    def __init__(self) -> None:
        self.checkpoint = open_task("fast", "spelling")
        with self.checkpoint.reading():
            self._model = SpellingModel.load(self.checkpoint)

    def __call__(self, sentences: Iterable[list[str]]) -> Iterator[list[str]]:
        """The tags of each sentence of plain tokens."""
        for batch in batched(sentences, lambda tokens: len(tokens) + 1, _BATCH_TOKENS):
            yield from self._tag(batch)

    @torch.no_grad()
    def _tag(self, batch: list[list[str]]) -> list[list[str]]:
        windows = [
            Sentence(row[i : i + _WINDOW]) for row in batch for i in range(0, len(row), _WINDOW)
        ]
        if not windows:
            return [[] for _ in batch]
        scored = self._model.score(windows, correct=False, tag=True, whole=True)
        tags = (tag for row in best_tags(scored, windows, []) for tag in row)
        return [[next(tags) for _ in row] for row in batch]
