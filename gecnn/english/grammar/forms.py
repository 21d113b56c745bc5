"""The inflections of nouns and verbs, which the tagger's transformations choose among."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from gecnn._native.lexicon import Strings
from gecnn.pipeline.storage import Checkpoint, write_table
from gecnn.scorers.memo import remembered

FILE = "forms.tsv"
NOUN_FORMS = ("singular", "plural")
VERB_FORMS = ("base", "third", "past", "participle", "gerund")
FORMS = (*NOUN_FORMS, *VERB_FORMS)


class _RowIndex:
    """The last row of this size that holds a word."""

    def __init__(self, rows: Sequence[Sequence[str]], size: int) -> None:
        self._rows = [row for row in rows if len(row) == size]
        lines = list(map(" ".join, self._rows))
        self._ends = list(accumulate([line.count(" ") + 1 for line in lines]))
        self._words = Strings(" ".join([*lines, ""]).replace(" ", "\n").encode())

    def __getitem__(self, word: str) -> Sequence[str]:
        at = self._words.find(word) if word else -1
        return self._rows[bisect_right(self._ends, at)] if at >= 0 else ()


class Paradigms:
    """A row has a noun's or a verb's forms. Spaces part the spellings of one form, the usual one
    first. A word that stands in several rows, as `found` does, belongs to the last."""

    def __init__(self, rows: Sequence[Sequence[str]]) -> None:
        self._rows = rows
        self._nouns, self._verbs = (_RowIndex(rows, len(own)) for own in (NOUN_FORMS, VERB_FORMS))
        self._looked_up = remembered(self._look_up, 1 << 12)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Paradigms:
        return cls(checkpoint.table(FILE))

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, self._rows)

    def others(self, word: str) -> Sequence[str]:
        """For each of `FORMS`: the word in that form, or "" if it has none or is in it already."""
        return self._looked_up(word)[0]

    def forms_of(self, word: str) -> Sequence[str]:
        """The names of the forms that the word can be."""
        return self._looked_up(word)[1]

    def _look_up(self, word: str) -> tuple[Sequence[str], Sequence[str]]:
        noun = self._nouns[word] or [""] * len(NOUN_FORMS)
        verb = self._verbs[word] or [""] * len(VERB_FORMS)
        cells = [cell.split() for cell in (*noun, *verb)]
        others = ["" if not own or word in own else own[0] for own in cells]
        return others, [name for name, own in zip(FORMS, cells, strict=True) if word in own]
