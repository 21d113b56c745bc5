"""The learned error tables: which words, and which letters, are typed for which."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lexicon import Channel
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


class ErrorTables:
    def __init__(
        self,
        confusions: Mapping[tuple[str, str], int],
        rules: Mapping[tuple[str, str], float],
        habits: Sequence[Habit] = (),
    ) -> None:
        """Keys are (meant, typed). `confusions` counts words; `rules` prices parts, in nats."""
        self.confusions, self.rules, self.habits = confusions, rules, habits
        self.n_errors = sum(confusions.values())
        self._by_typed: dict[str, dict[str, int]] = {}
        for (meant, typed), count in confusions.items():
            self._by_typed.setdefault(typed, {})[meant] = count
        self._channel = Channel(
            ((meant.encode(), typed.encode(), cost) for (meant, typed), cost in rules.items()),
            _UNSEEN_COST,
        )

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ErrorTables:
        return cls(
            {(meant, typed): int(n) for meant, typed, n in checkpoint.table(CONFUSIONS)},
            {(meant, typed): float(cost) for meant, typed, cost in checkpoint.table(RULES)},
            [Habit(meant, typed) for meant, typed in checkpoint.table(HABITS)],
        )

    def save(self, folder: Path) -> None:
        write_table(
            folder / CONFUSIONS, ((*pair, n) for pair, n in sorted(self.confusions.items()))
        )
        write_table(folder / RULES, ((*pair, cost) for pair, cost in sorted(self.rules.items())))
        write_table(folder / HABITS, ((habit.meant, habit.typed) for habit in self.habits))

    def seen(self, typed: str) -> Mapping[str, int]:
        """How often each word was typed as `typed`."""
        return self._by_typed.get(typed, {})

    def costs(self, typed: Sequence[str], meant: Sequence[Collection[str]]) -> NDArray[np.float64]:
        """-log p(typed | meant) for each of `typed` and each word of its `meant`, end to end."""
        found = self._channel.prices(list(typed), list(meant), *framed(""))
        return found.clip(max=5 * _UNSEEN_COST).astype(np.float64)
