"""What KenLM gains by another word at a position, and by other ways to mend it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.collocations import PREPOSITIONS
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


class TrigramGains:
    """`names` are a batch's tokens as the n-gram model knows them, each sentence's followed by an
    empty one."""

    def __init__(self, ngram: NgramModel, lexicon: Lexicon) -> None:
        self._score = ngram.score
        self._name = lru_cache(maxsize=1 << 13)(lambda t: ngram_word(lexicon.american(t), ngram))

    def gains(
        self,
        names: Sequence[str],
        positions: Iterable[int],
        changes: Iterable[Sequence[str]],
        size: int,
    ) -> NDArray[np.float64]:
        """(changes, 3): the gain of each change's words in place of `size` tokens; the same,
        squashed; and how well the written word joins its neighbours."""
        score, name, rows, last = self._score, self._name, [], -1
        for position, words in zip(positions, changes, strict=True):
            if position != last:
                before, after = _sides(names, last := position, 2)
                left, tail = " ".join(before), " ".join(after[size : size + 2])
                # The article follows the word, so that a candidate is not faulted for it.
                start = " ".join(before[:-1]) if before[-1] in ("a", "an") else None
                own = f"{left if start is None else f'{start} {article(after[0])}'} {after[0]}"
                near = " ".join(after[1:3])
                kept = score(f"{own} {near}")
                joined = kept - score(left) - score(after[0]) - score(near)
                if size > 1:
                    kept = score(" ".join([own, *after[1 : size + 2]]))
            meant = " ".join(map(name, words))
            if start is not None:
                left = f"{start} {article(meant)}"
            rows.append((score(f"{left} {meant} {tail}") - kept, joined))
        gains, joins = np.array(rows).reshape(-1, 2).T
        return np.column_stack([gains / 4, np.tanh(gains / 3), joins / 4])

    def excuses(self, names: Sequence[str], position: int, forms: Iterable[str]) -> list[float]:
        """The best gains that keep the word: by a small word added, dropped or changed before it,
        the same after it, and by one of its other `forms`. Those are errors of grammar."""
        before, (word, *after) = _sides(names, position, 3)
        left, right = " ".join(before), " ".join(after)
        lefts = [left, " ".join(before[:-1])] if before[-1] in _SMALL_WORDS else [left]
        rights = [right, " ".join(after[1:])] if after[0] in _SMALL_WORDS else [right]
        # Words beyond a trigram's reach of the change score alike, and are left out.
        head, tail = f"{before[-1]} {word}", f"{word} {after[0]}"
        opening, closing = " ".join(before[-2:]), " ".join(after[:2])
        groups = (
            [f"{side} {small} {tail}" for side in lefts for small in ("", *_SMALL_WORDS)],
            [f"{head} {small} {side}" for side in rights for small in ("", *_SMALL_WORDS)],
            [f"{opening} {form} {closing}" for form in (word, *map(self._name, forms))],
        )
        # The first of each group is the text as it stands.
        scores = (list(map(self._score, group)) for group in groups)
        return [(max(own) - own[0]) / 4 for own in scores]


def _sides(names: Sequence[str], position: int, reach: int) -> tuple[list[str], list[str]]:
    """Up to `reach` tokens before the position, and four from it on, within its sentence."""
    before, after = (
        ["", *names[max(position - reach, 0) : position]],
        [*names[position : position + 4], ""],
    )
    first = len(before) - before[::-1].index("")
    return ["<s>", *before[first:]][-reach:], [*after[: after.index("")], "</s>"][:4]
