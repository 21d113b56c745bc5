"""What KenLM gains by another word in a place, and by other ways to mend it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.company import PREPOSITIONS
from gecnn.english.lexicon import Lexicon
from gecnn.english.vocabulary import ngram_word
from gecnn.scorers.ngram import NgramModel

_AN = re.compile(
    r"(?!uni(?!n|m|d)|unan(?=im)|ubi|us[aeu]|ut[eio]|ur[aei]|eu|ewe|one(?!r)|once)[aeiou]"
    r"|hour|honest|hono|heir"
)
_SMALL_WORDS = (*PREPOSITIONS, "a", "the", "it", ",")


def article(word: str) -> str:
    return "an" if _AN.match(word) else "a"


class Trigrams:
    def __init__(self, ngram: NgramModel, lexicon: Lexicon) -> None:
        self._ngram = ngram
        self._name = lru_cache(maxsize=1 << 16)(lambda t: ngram_word(lexicon.american(t), ngram))

    def gains(
        self, tokens: Sequence[str], at: int, changes: Sequence[tuple[Sequence[str], int]]
    ) -> NDArray[np.float64]:
        """(changes, 3): the gain of words in place of so many tokens; the same, squashed; and how
        well the written word joins its neighbours."""
        before, after = self._sides(tokens, at, 2)

        def score(words: Sequence[str], size: int, reach: int) -> float:
            left = [*before[:-1], article(words[0])] if before[-1] in ("a", "an") else before
            return self._score([*left, *words, *after[size:reach]])

        kept = {size: score(after[:1], 1, size + 2) for size in {1, *(n for _, n in changes)}}
        gains = np.array([score([*map(self._name, w)], n, n + 2) - kept[n] for w, n in changes])
        joined = kept[1] - sum(map(self._score, (before, after[:1], after[1:3])))
        return np.column_stack([gains / 4, np.tanh(gains / 3), np.full(len(gains), joined / 4)])

    def excuses(self, tokens: Sequence[str], at: int, forms: Iterable[str]) -> list[float]:
        """The best gains that keep the word: by a small word added, dropped or changed before it,
        the same after it, and by one of its other `forms`. Those are errors of grammar."""
        before, (word, *after) = self._sides(tokens, at, 3)

        def near(side: list[str]) -> list[list[str]]:
            rests = [side, side[1:]] if side[0] in _SMALL_WORDS else [side]
            return [*rests, *([small, *rest] for small in _SMALL_WORDS for rest in rests)]

        groups = (
            [[*side[::-1], word, *after] for side in near(before[::-1])],
            [[*before, word, *side] for side in near(after)],
            [[*before, self._name(form), *after] for form in (word, *forms)],
        )
        kept = self._score([*before, word, *after])
        return [(max(map(self._score, group)) - kept) / 4 for group in groups]

    def _sides(self, tokens: Sequence[str], at: int, reach: int) -> tuple[list[str], list[str]]:
        before = ["<s>", *map(self._name, tokens[max(at - reach, 0) : at])][-reach:]
        return before, [*map(self._name, tokens[at : at + 4]), "</s>"][:4]

    def _score(self, words: Sequence[str]) -> float:
        return self._ngram.phrase(words)[0]
