"""The words that a word depends on, as far as its neighbours' tags show them beyond doubt."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from gecnn.english.grammar.operations import WORD_CLASSES

NOUNS = ("NN", "NNS", "NNP", "NNPS")
_MODIFIERS = ("JJ", "JJR", "JJS", "RBS", "HYPH", "CD")
_DETERMINERS = ("DT", "PDT", "PRP$")
_CLAUSE_STARTS = ("WRB", "WDT", "WP", "RB", ":", "``", "-LRB-", ",", "IN")


class TaggedSentence(NamedTuple):
    """Positions that the tags leave in doubt are None."""

    tokens: Sequence[str]
    tags: Sequence[str]

    def word(self, at: int | None) -> str:
        """In lower case, and "" outside the sentence."""
        return self.tokens[at].lower() if at is not None and 0 <= at < len(self.tokens) else ""

    def tag(self, at: int | None) -> str:
        return self.tags[at] if at is not None and 0 <= at < len(self.tags) else ""

    def before(self, at: int) -> int:
        """The word before it, adverbs aside."""
        return self._past(at - 1, -1, ("RB",))

    def noun_from(self, at: int) -> int | None:
        """The head of the noun phrase that goes on at this token."""
        first = self._past(at, 1, (*_MODIFIERS, "RB", "VBN"))
        last = self._past(first, 1, NOUNS) - 1
        return last if last >= first and self.tag(last + 1) not in ("POS", "HYPH") else None

    def determiner_of(self, noun: int) -> int | None:
        """Its determiner or number."""
        at = self._past(noun - 1, -1, ("JJ", "JJR", "JJS", "NN"))
        if self.word(at + 1) in WORD_CLASSES and at + 1 < noun:
            return at + 1  # Such as `many`, which is tagged as an adjective.
        return at if self.tag(at) in ("DT", "CD") else None

    def subject_of(self, verb: int) -> int | None:
        at = self.before(verb)
        if self.tag(at) == "EX":
            noun = self.noun_from(self._past(verb + 1, 1, (*_DETERMINERS, "RB")))
            return None if noun is None or self.tag(noun + 1) in ("IN", "CC", ",") else noun
        if self.tag(at) == "PRP":
            return None if self.tag(at - 1) == "CC" or self._is_preposition(at - 1) else at
        while self.tag(at) in NOUNS:
            left = self._past(at, -1, (*NOUNS, *_MODIFIERS, *_DETERMINERS, "POS"))
            if not self._is_preposition(left):
                listed = self.tag(left) == "," and self.tag(left - 1) in NOUNS
                opens = left < 0 or self.tag(left) in _CLAUSE_STARTS
                return at if opens and not listed else None
            at = left - 1
        return None

    def _is_preposition(self, at: int) -> bool:
        return WORD_CLASSES.get(self.word(at)) == "preposition"

    def _past(self, at: int, step: int, tags: Sequence[str]) -> int:
        while self.tag(at) in tags:
            at += step
        return at
