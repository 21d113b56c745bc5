"""A user's own errors, which are proposed wherever they could be, and have weights of their own."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from gecnn.english.grammar.rules import GrammarEdit
from gecnn.pipeline.storage import Checkpoint, write_table

FILE = "habits.tsv"


class GrammarHabit(NamedTuple):
    """In lower case. An empty neighbour stands for any."""

    before: str
    typed: str
    after: str
    meant: str


def contexts(words: Sequence[str], at: int, *, gap: bool) -> list[tuple[str, str, str]]:
    """The first three fields of the habits that fit a token, or the gap before it."""
    typed, following = ("", at) if gap else (words[at], at + 1)
    before, after = words[at - 1] if at else "", "".join(words[following : following + 1])
    found = (before, typed, ""), ("", typed, after), ("", typed, "")
    return [context for context in dict.fromkeys(found) if any(context)]


class GrammarHabits:
    def __init__(self, habits: Sequence[GrammarHabit] = ()) -> None:
        self.listed = list(habits)
        self._numbers: dict[tuple[str, ...], list[int]] = {}
        for number, habit in enumerate(habits):
            self._numbers.setdefault(habit[:3], []).append(number)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> GrammarHabits:
        return cls([GrammarHabit(*row) for row in checkpoint.table(FILE)])

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, self.listed)

    def matches(self, tokens: Sequence[str]) -> Iterator[tuple[GrammarEdit, int]]:
        """Edits whose `meant` is in lower case, each with the number of its habit."""
        words = [token.lower() for token in tokens]
        for at, token in enumerate(tokens):
            for typed in ("", token):
                for context in contexts(words, at, gap=not typed):
                    for number in self._numbers.get(context, ()):
                        yield GrammarEdit(at, typed, self.listed[number].meant), number
