"""Why an edit is suggested, in one sentence. Where the tags leave a doubt, it says less."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.operations import WORD_CLASSES, Operations
from gecnn.english.grammar.rules import (
    NUMBERS,
    PAST_OF_BE,
    PLURAL,
    SINGULAR,
    Diagnosis,
    GrammarEdit,
    follows_auxiliary,
)
from gecnn.english.grammar.syntax import TaggedSentence

_MARKS = {",": "comma", ".": "full stop", "?": "question mark", ";": "semicolon", ":": "colon"}
_FORM_NAMES = {"base": "base form", "gerund": "-ing form", "participle": "past participle"}
_TAG_NUMBERS = {"NN": SINGULAR, "NNP": SINGULAR, "NNS": PLURAL}
_NUMBER_NAMES = {SINGULAR: "singular", PLURAL: "plural"}
_UNCOUNTED = 150
"""A noun is taken for uncountable if its singular is so many times commoner than its plural."""


@dataclass(frozen=True)
class Explanation:
    edit: GrammarEdit
    diagnosis: Diagnosis
    sentence: TaggedSentence
    written: Callable[[int], str]
    """A token as the writer typed it, with its clitic."""
    meant: str
    """The same for the edit's word."""
    operations: Operations

    def message(self) -> str:
        """Empty where the rule's own message says all that is known."""
        explain: dict[str, Callable[[], str]] = {
            "article": self._article,
            "preposition": self._preposition,
            "agreement": self._agreement,
            "number": self._number,
            "verb-form": self._verb_form,
            "tense": self._tense,
            "punctuation": self._punctuation,
            "capital": self._capital,
            "doubled": lambda: f"{self._typed} is written twice.",
        }
        return explain.get(self.diagnosis.rule, self._small_word)()

    @property
    def _typed(self) -> str:
        return self._quoted(self.edit.at)

    @property
    def _meant(self) -> str:
        return f"“{self.meant}”"

    @property
    def _next(self) -> int:
        return self.edit.at + bool(self.edit.typed)

    @property
    def _where(self) -> str:
        left, right = (
            self.sentence.word(at)[-1:].isalnum() for at in (self.edit.at - 1, self._next)
        )
        if left and right:
            return f"between {self._quoted(self.edit.at - 1)} and {self._quoted(self._next)}"
        if left:
            return f"after {self._quoted(self.edit.at - 1)}"
        return f"before {self._quoted(self._next)}" if right else "here"

    def _quoted(self, at: int) -> str:
        return f"“{self.written(at)}”"

    def _small_word(self) -> str:
        if not self.edit.typed:
            return f"The sentence needs {self._meant} {self._where}."
        if not self.edit.meant:
            return f"{self._typed} is not needed {self._where}."
        return f"The word that fits {self._where} is {self._meant}, not {self._typed}."

    def _article(self) -> str:
        typed, meant = self.edit.typed.lower(), self.edit.meant.lower()
        if {typed, meant} == {*INDEFINITE}:
            sound = "vowel" if meant == "an" else "consonant"
            return f"{self._quoted(self._next)} begins with a {sound} sound, so use {self._meant}."
        noun = self.sentence.noun_from(self._next)
        if noun is None or WORD_CLASSES[meant or typed] != "article":
            return self._small_word()
        tag, named = self.sentence.tag(noun), self._quoted(noun)
        if not meant:
            if typed in INDEFINITE and tag == "NNS" and noun == self._next:
                return f"{named} is plural, so it takes no {self._typed}."
            if noun == self._next:
                return f"{named} takes no article here, so leave out {self._typed}."
            return self._small_word()
        if meant not in INDEFINITE:
            return f"{named} seems to mean something particular here, so it needs {self._meant}."
        if tag == "NN":
            return f"{named} is singular and can be counted, so it needs {self._meant}."
        return self._small_word()

    def _preposition(self) -> str:
        if not self.edit.meant:
            return f"No preposition is needed {self._where}, so leave out {self._typed}."
        if not self.edit.typed:
            return f"The preposition {self._meant} is needed {self._where}."
        return f"The usual preposition {self._where} is {self._meant}, not {self._typed}."

    def _agreement(self) -> str:
        _, _, number, partner = self.diagnosis
        tag = self.sentence.tag(partner)
        if partner is not None and tag == "PRP":
            return f"{self._quoted(partner)} goes with {self._meant}, not {self._typed}."
        if partner is not None and _TAG_NUMBERS.get(tag) == number:
            return f"{self._quoted(partner)} is {_NUMBER_NAMES[number]}, so use {self._meant}."
        if WORD_CLASSES.get(self.edit.meant.lower(), "auxiliary") == "auxiliary":
            return ""
        return f"{self._typed} must agree with the noun that it refers to, so use {self._meant}."

    def _number(self) -> str:
        number, lexicon = self.diagnosis.number, self.operations.shared.lexicon
        typed, meant = (lexicon[word.lower()].frequency for word in self.edit[1:])
        if number == SINGULAR and meant > _UNCOUNTED * typed:
            return f"{self._meant} is not usually counted, so it takes no plural."
        at = self.sentence.determiner_of(self.edit.at)
        word = self.sentence.word(at)
        shown = SINGULAR if word in INDEFINITE else NUMBERS.get(word)
        if at is not None and shown == number and word not in ("that", "other"):
            return f"{self._quoted(at)} goes with a {_NUMBER_NAMES[number]}, so use {self._meant}."
        if number == PLURAL:
            return f"More than one seems to be meant here, so use the plural {self._meant}."
        return f"The singular {self._meant} is usual here, not the plural {self._typed}."

    def _verb_form(self) -> str:
        at = self.edit.at
        forms = self.operations.paradigms.forms_of(self.edit.meant.lower())
        names = [_FORM_NAMES[form] for form in forms if form in _FORM_NAMES]
        if not follows_auxiliary(at, self.sentence):
            return f"The form that fits {self._where} is {self._meant}, not {self._typed}."
        form = f"the {names[0]}" if len(names) == 1 else "the form"
        return f"After {self._quoted(self.sentence.before(at))}, use {form} {self._meant}."

    def _tense(self) -> str:
        word = self.edit.meant.lower()
        past = word in PAST_OF_BE or "past" in self.operations.paradigms.forms_of(word)
        time = "past" if past else "present"
        return f"The sentence seems to be about the {time}, so use {self._meant}."

    def _punctuation(self) -> str:
        _, typed, meant = self.edit
        if (meant or typed) not in _MARKS:
            owner = f"“{self.sentence.tokens[self.edit.at - 1]}”"
            if meant:
                return f"What follows belongs to {owner}, so add {self._meant}."
            return f"{owner} needs no “{typed}” here."
        if not meant:
            return f"No {_MARKS[typed]} is needed {self._where}."
        if meant == "?":
            return "This is a question, so end it with a question mark."
        if meant == ".":
            return f"A new sentence begins at {self._quoted(self._next)}, so use a full stop."
        if not typed:
            return f"A {_MARKS[meant]} is needed {self._where}, to separate two parts."
        return f"A {_MARKS[meant]} fits {self._where} better than a {_MARKS[typed]}."

    def _capital(self) -> str:
        if self.edit.meant == "I":
            return "The pronoun “I” is always a capital."
        if self.edit.meant.islower():
            return f"{self._meant} is no name here, so it needs no capital."
        if self.edit.at == 0:
            return f"A sentence begins with a capital, so write {self._meant}."
        return f"{self._meant} is a name, or comes from one, so it needs a capital."
