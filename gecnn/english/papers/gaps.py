"""A sentence with one place open, and the words that are offered for it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gecnn.english.tokens import plain, tokenize
from gecnn.findings import Query, Suggestion


class Gap(NamedTuple):
    tokens: list[str]
    """Plain tokens. Whatever stands in the place is one of them."""
    at: int
    written: str

    @classmethod
    def of(cls, query: Query) -> Gap:
        sentence, start, end = query
        before, written = tokenize(sentence[:start]), sentence[start:end]
        return cls([*before, plain(written), *tokenize(sentence[end:])], len(before), written)

    @property
    def word(self) -> str:
        return self.tokens[self.at].lower()

    def offer(self, words: Sequence[str], scores: Sequence[float]) -> list[Suggestion]:
        """Lower-case words, with the capitals of the written one."""
        if self.written.isupper() and len(self.written) > 1:
            words = [word.upper() for word in words]
        elif self.written[:1].isupper():
            words = [word.capitalize() for word in words]
        return [Suggestion(w, round(score, 4)) for w, score in zip(words, scores, strict=True)]
