"""A user's own errors, which are proposed wherever their words are typed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from gecnn.cascade.tuned.schemes import Window
from gecnn.documents.edits import Edit
from gecnn.english.tokens import cased_like
from gecnn.pipeline.storage import Checkpoint, write_table

FILE = "habits.tsv"
KIND = "habit"
_MOST_UNITS = 6


class TunedHabits:
    """Each is the text as typed and as meant, in lower case."""

    def __init__(self, listed: Sequence[tuple[str, str]] = ()) -> None:
        self.listed = listed
        self._by_typed: dict[str, list[int]] = {}
        for number, (typed, _) in enumerate(listed):
            self._by_typed.setdefault(typed, []).append(number)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> TunedHabits:
        return cls([(typed, meant) for typed, meant in checkpoint.table(FILE)])

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, self.listed)

    def matches(self, window: Window, sentence: str) -> Iterator[tuple[Edit, int]]:
        for first, (start, _) in enumerate(window.places if self.listed else ()):
            for _, end in window.places[first : first + _MOST_UNITS]:
                typed = sentence[start:end]
                for number in self._by_typed.get(typed.lower(), ()):
                    meant = self.listed[number][1]
                    yield Edit(start, end, cased_like(meant, typed), KIND), number


def habit_of(window: Window, sentence: str, edit: Edit) -> tuple[str, str] | None:
    """In whole units. What is added or dropped has the unit before it too."""
    lone = not (edit.fix and edit.start < edit.end)
    before = [start for start, end in window.places if end <= edit.start][-1:] * lone
    met = [place for place in window.places if place[0] < edit.end and edit.start < place[1]]
    start = min(edit.start, *before, *(start for start, _ in met), edit.end)
    end = max(edit.end, *(end for _, end in met), start)
    typed = sentence[start:end].strip().lower()
    meant = (sentence[start : edit.start] + edit.text + sentence[edit.end : end]).strip().lower()
    usable = typed and meant and typed != meant and (typed + meant).isprintable()
    return (typed, meant) if usable and len(met) < _MOST_UNITS else None
