"""Penn tags from the shipped spelling model, with its corrections turned off."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gecnn.english.passages import WINDOW
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.spec import SPELLING
from gecnn.english.spelling.tagging import plain_tags
from gecnn.pipeline.storage import open_task
from gecnn.scorers.batches import batched

_BATCH_TOKENS = 6000


class PlainTagger:
    def __init__(self) -> None:
        self.checkpoint = open_task("fast", "spelling")
        with self.checkpoint.reading():
            self._model = SpellingModel.load(SPELLING, self.checkpoint)

    def __call__(self, sentences: Iterable[list[str]]) -> Iterator[list[str]]:
        """The tags of each sentence of plain tokens."""
        for batch in batched(sentences, lambda tokens: len(tokens) + 1, _BATCH_TOKENS):
            yield from self._tag(batch)

    def _tag(self, batch: list[list[str]]) -> list[list[str]]:
        windows = [row[i : i + WINDOW] for row in batch for i in range(0, len(row), WINDOW)]
        if not windows:
            return [[] for _ in batch]
        tags = (tag for row in plain_tags(self._model, windows) for tag in row)
        return [[next(tags) for _ in row] for row in batch]
