"""The learned error tables: which words, and which letters, are typed for which."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lexicon import Channel, Strings
from gecnn.pipeline.storage import Checkpoint, write_table

CONFUSIONS, RULES, HABITS = "confusions.tsv", "edits.tsv", "habits.tsv"
_UNSEEN_COST = 11.0


def framed(word: str) -> str:
    """With marks at both ends, which rules use to say where in a word they hold."""
    return f"^{word}$"


@dataclass(frozen=True)
class Habit:
    """An error that a user's own pairs show often. It has a weight of its own in the scorer.

    Both sides are substrings of framed words, so `^then$` is a whole word and `ph` is anywhere.
    """

    meant: str
    typed: str

    def undo(self, word: str) -> Iterator[str]:
        """What `word` may stand for: the habit undone at one place, or at all."""
        text = framed(word)
        places = [i for i in range(len(text)) if text.startswith(self.typed, i)]
        results = [text[:i] + self.meant + text[i + len(self.typed) :] for i in places]
        if len(places) > 1 and self.typed:
            results.append(text.replace(self.typed, self.meant))
        yield from (r[1:-1] for r in results if r[0] == "^" and r[-1] == "$")


class PairTable(NamedTuple):
    """A number for each (meant, typed), by column, so that a long table loads quickly."""

    meant: Sequence[str]
    typed: Sequence[str]
    numbers: Sequence[Any]

    @classmethod
    def of(cls, pairs: Mapping[tuple[str, str], float]) -> PairTable:
        rows = sorted(pairs.items())
        return cls([a for (a, _), _ in rows], [b for (_, b), _ in rows], [n for _, n in rows])


class ErrorTables:
    def __init__(self, words: PairTable, rules: PairTable, habits: Sequence[Habit] = ()) -> None:
        """`words` counts confusions; `rules` prices parts of words, in nats."""
        self.words, self._rules, self.habits = words, rules, habits
        self.n_errors = sum(words.numbers)
        self.misspellings = Strings("\n".join([*words.typed, ""]).encode(errors="surrogatepass"))
        """The typed side of `words`. Rows are grouped by where it finds their string."""
        groups = self.misspellings.find_all(list(words.typed))
        self._order: list[int] = groups.argsort(kind="stable").tolist()
        self._firsts: list[int] = np.bincount(groups + 1, minlength=1).cumsum().tolist()
        meant, typed = map(str.encode, rules.meant), map(str.encode, rules.typed)
        self._channel = Channel(zip(meant, typed, rules.numbers, strict=True), _UNSEEN_COST)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ErrorTables:
        def table(name: str, number: Callable[[str], float]) -> PairTable:
            meant, typed, numbers = checkpoint.columns(name, 3)
            return PairTable(meant, typed, list(map(number, numbers)))

        habits = [Habit(meant, typed) for meant, typed in checkpoint.table(HABITS)]
        return cls(table(CONFUSIONS, int), table(RULES, float), habits)

    @cached_property
    def confusions(self) -> dict[tuple[str, str], int]:
        return {(meant, typed): n for meant, typed, n in zip(*self.words, strict=True)}

    def save(self, folder: Path) -> None:
        write_table(folder / CONFUSIONS, zip(*self.words, strict=True))
        write_table(folder / RULES, zip(*self._rules, strict=True))
        write_table(folder / HABITS, ((habit.meant, habit.typed) for habit in self.habits))

    def seen(self, typed: str) -> Mapping[str, int]:
        """How often each word was typed as `typed`."""
        if (group := self.misspellings.find(typed)) < 0:
            return {}
        rows, (meant, _, numbers) = (
            self._order[self._firsts[group] : self._firsts[group + 1]],
            self.words,
        )
        return {meant[row]: numbers[row] for row in rows}

    def costs(self, typed: Sequence[str], meant: Sequence[Collection[str]]) -> NDArray[np.float64]:
        """-log p(typed | meant) for each of `typed` and each word of its `meant`, end to end."""
        found = self._channel.prices(list(typed), list(meant), *framed(""))
        return found.clip(max=5 * _UNSEEN_COST).astype(np.float64)
