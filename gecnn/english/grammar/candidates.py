"""The proposer: the edits that the tagger finds possible, and a user's habits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gecnn.english.grammar.articles import INDEFINITE, indefinite_before
from gecnn.english.grammar.cloze import ClozeReader, TaggerInputs
from gecnn.english.grammar.habits import GrammarHabits
from gecnn.english.grammar.operations import (
    INSERT,
    KEEP,
    NO_INSERTION,
    WORD_CLASSES,
    Operations,
    capitalised,
)
from gecnn.english.grammar.rules import GrammarEdit
from gecnn.english.grammar.tagger import GrammarTagger
from gecnn.english.passages import Sentence
from gecnn.english.tokens import CLITICS
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import remembered

STOPS = (".", "?", "!")
_LEAST_CHANCE = 0.1
"""The head hardly ever raises an edit from below this to where it is shown."""
_LEAST_NAME_FREQUENCY = 100


class GrammarCandidate(NamedTuple):
    sentence: int
    edit: GrammarEdit
    operation: int
    chance: float
    habit: int = -1


class Proposed(NamedTuple):
    """The arrays have a row for each boundary."""

    candidates: list[GrammarCandidate]
    """In the order of the text."""
    inputs: TaggerInputs
    states: Floats
    chances: Floats
    """Of each operation."""
    tags: Floats
    """The probability of each Penn tag, and none at a sentence's edge."""
    firsts: Integers
    """(sentences,): the row of each one's first token."""


class GrammarProposer:
    def __init__(
        self, operations: Operations, tagger: GrammarTagger, habits: GrammarHabits
    ) -> None:
        self.operations, self.tagger, self.habits = operations, tagger, habits
        self._shared, self._reader = operations.shared, ClozeReader(operations)
        self.ngram_word = remembered(self._ngram_word, 1 << 14)
        self.indefinite = remembered(self._indefinite, 1 << 13)

    def propose(self, sentences: Sequence[Sentence], reading: Reading) -> Proposed:
        inputs = self._reader.inputs(reading)
        states, scores = self.tagger(inputs)
        chances, tags = np.exp(self.tagger.chances(scores)), np.exp(self.tagger.tags(states))
        firsts = np.flatnonzero(np.diff(inputs.owners, prepend=-1))
        tags[firsts - 1] = 0
        found = self._candidates(sentences, chances, inputs.owners, firsts)
        return Proposed(found, inputs, states, chances, tags, firsts)

    def _candidates(
        self, sentences: Sequence[Sentence], chances: Floats, owners: Integers, firsts: Integers
    ) -> list[GrammarCandidate]:
        likely = chances > _LEAST_CHANCE
        likely[:, [KEEP, NO_INSERTION]] = likely[firsts - 1] = False
        rows, operations = np.nonzero(likely)
        columns = owners[rows], rows - firsts[owners[rows]], operations, chances[rows, operations]
        found: dict[tuple[int, GrammarEdit], GrammarCandidate] = {}
        for number, at, operation, chance in zip(*(c.tolist() for c in columns), strict=True):
            token = sentences[number].tokens[at]
            typed = "" if operation >= INSERT else token
            meant = self.operations.result(token, operation)
            if edit := self.fitted(GrammarEdit(at, typed, meant), sentences[number]):
                old = found.get((number, edit))
                found[number, edit] = (
                    old._replace(chance=old.chance + chance)
                    if old
                    else GrammarCandidate(number, edit, operation, chance)
                )
        for own in self._habitual(sentences) if self.habits.listed else ():
            chance = chances.item(firsts[own.sentence] + own.edit.at, own.operation)
            old = found.get(own[:2]) or own._replace(chance=chance, habit=-1)
            found[own[:2]] = old if old.habit >= 0 else old._replace(habit=own.habit)
        return sorted(found.values(), key=lambda own: (own.sentence, own.edit.position))

    def _habitual(self, sentences: Sequence[Sentence]) -> Iterator[GrammarCandidate]:
        for number, sentence in enumerate(sentences):
            for (at, typed, meant), habit in self.habits.matches(sentence.tokens):
                meant = capitalised(meant) if typed.istitle() and typed != "I" else meant
                operations = self.operations.between(typed, meant)
                if operations and (edit := self.fitted(GrammarEdit(at, typed, meant), sentence)):
                    yield GrammarCandidate(number, edit, operations[0], 0.0, habit)

    def fitted(self, edit: GrammarEdit, sentence: Sentence) -> GrammarEdit | None:
        """With the right one of `a` and `an`. None if it would break what stands around it."""
        at, tokens = edit.at, sentence.tokens
        typed, meant, end = edit.typed.lower(), edit.meant.lower(), at + bool(edit.typed)
        before, following = tokens[at - 1].lower() if at else "", "".join(tokens[end : end + 1])
        if at in sentence.frozen and (typed or at - 1 in sentence.frozen):
            return None
        # A heading or a list item may begin as it likes.
        if (
            not at
            and tokens[-1] not in STOPS
            and edit.meant != "I"
            and (typed == meant or not (typed and meant))
        ):
            return None
        if typed == meant:
            # A rare word in lower case is as likely to be a program's name, or Latin.
            rare = self._shared.lexicon[typed].frequency < _LEAST_NAME_FREQUENCY
            return None if rare and edit.typed == typed else edit
        if not self._is_writable(before, typed, meant, following.lower()):
            return None
        if meant in INDEFINITE:
            if following[:1] in (
                "",
                "0",
            ):  # Nothing follows, or a number, whose digits are not seen.
                return None
            right = self.indefinite(following) or meant
            cased = capitalised(right) if edit.meant[0].isupper() else right
            return None if right == typed else GrammarEdit(at, edit.typed, cased)
        if before in INDEFINITE:
            old, new = self.indefinite(tokens[at]), self.indefinite(edit.meant or following)
            return edit if new in ("", before, old) else None
        return edit

    def _is_writable(self, before: str, typed: str, meant: str, following: str) -> bool:
        if following in CLITICS:
            return bool(typed and meant) and meant + following in self._shared.lexicon
        if (
            typed
            and meant
            and ({typed, meant} & CLITICS or WORD_CLASSES.get(meant) == "conjunction")
        ):
            return False
        if (typed or meant).isalpha():
            return True
        # Marks at a sentence's ends are a matter of layout, and two commas may be a quotation mark.
        inside = bool(before and following) and typed not in (*STOPS, before, following)
        return inside or (typed, meant) == (".", "?")

    def _ngram_word(self, token: str) -> str:
        return self._shared.ngram_word(token) if token else ""

    def _indefinite(self, token: str) -> str:
        return indefinite_before(token, self._shared)
