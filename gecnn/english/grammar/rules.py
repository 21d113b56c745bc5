"""The rule that a candidate edit falls under, and the edits that exclude each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.forms import NOUN_FORMS, Paradigms
from gecnn.english.grammar.operations import WORD_CLASSES
from gecnn.english.grammar.syntax import NOUNS, TaggedSentence

SINGULAR, PLURAL = 1, -1
_PAIRS = (
    "is/are am/are was/were this/these that/those much/many another/other it/they it/them its/their"
)
NUMBERS = {
    word: number
    for pair in _PAIRS.split()
    for word, number in zip(pair.split("/"), (SINGULAR, PLURAL), strict=True)
}
AGREEING = {frozenset(pair.split("/")) for pair in (*_PAIRS.split(), "am/is")}
PAST_OF_BE, _PRESENT_OF_BE = ("was", "were"), ("is", "are", "am")
_FINITE = {"base", "third", "past"}
_FORM_RULES = ("agreement", "verb-form", "tense", "number")
_GOVERNING_RULES = ("preposition", "missing", "extra", "verb-form", "number")
_CLASS_RULES = {
    "article": "article",
    "determiner": "article",
    "preposition": "preposition",
    "punctuation": "punctuation",
    "possessive": "punctuation",
}


class GrammarEdit(NamedTuple):
    """`meant` takes the place of token `at`, or stands before it if nothing is `typed`."""

    at: int
    typed: str
    meant: str

    @property
    def position(self) -> int:
        """In a lattice, where gaps and tokens take turns."""
        return 2 * self.at + bool(self.typed)


class Diagnosis(NamedTuple):
    rule: str
    kind: str
    """The group in which it is calibrated."""
    number: int = 0
    """Whether it makes its phrase `SINGULAR` or `PLURAL`."""
    partner: int | None = None
    """The noun or pronoun that it must agree with."""


class Diagnosed(NamedTuple):
    """The candidates of sentence `number`, which are `rows` of their batch."""

    number: int
    sentence: TaggedSentence
    rows: list[int]
    edits: list[GrammarEdit]
    diagnoses: list[Diagnosis]


def diagnose(edit: GrammarEdit, sentence: TaggedSentence, paradigms: Paradigms) -> Diagnosis:
    at, typed, meant = edit.at, edit.typed.lower(), edit.meant.lower()
    if typed == meant:
        kind = "lone i" if edit.meant == "I" else "name" if at else "first word"
        return Diagnosis("capital", f"capital, {'lower' if edit.meant == meant else kind}")
    if not meant and typed == sentence.word(at - 1):
        return Diagnosis("doubled", "doubled" if typed in WORD_CLASSES else "doubled, long word")
    if not (typed and meant):
        return _added_or_dropped(edit, sentence)
    if {typed, meant} == {*INDEFINITE}:
        return Diagnosis("article", "a or an")
    if meant in paradigms.others(typed):
        return _inflected(edit, sentence, paradigms)
    own = WORD_CLASSES[meant]
    if frozenset((typed, meant)) in AGREEING:
        partner = sentence.subject_of(at) if own == "auxiliary" else None
        partner = (
            sentence.noun_from(at + 1)
            if own == "determiner" and meant not in ("its", "their")
            else partner
        )
        return Diagnosis("agreement", f"agreement, {own}", NUMBERS[meant], partner)
    if own == "auxiliary":
        rule = "tense" if {typed, meant} <= {*PAST_OF_BE, *_PRESENT_OF_BE} else "verb-form"
        return Diagnosis(rule, f"{rule}, auxiliary")
    rule = _CLASS_RULES.get(own, "pronoun")
    return Diagnosis(rule, f"{rule}, wrong" + f" for {meant}" * (own == "punctuation"))


def exclusions(
    edits: Sequence[GrammarEdit], diagnoses: Sequence[Diagnosis]
) -> Iterator[tuple[int, int]]:
    """Pairs of a sentence's edits that mend one error from both ends, and so together would leave
    it: a noun's number and its verb's or determiner's, or a word's form and the word before it."""
    for i, own in enumerate(diagnoses):
        governed = own.rule in _FORM_RULES
        for k, other in enumerate(diagnoses if governed or own.partner is not None else ()):
            opposed = edits[k].at == own.partner and other.number == -own.number != 0
            governs = governed and 0 < edits[i].position - edits[k].position <= 2
            agree = other.number == own.number != 0 and own.rule != other.rule
            if (opposed and edits[k].typed) or (
                governs and other.rule in _GOVERNING_RULES and not agree
            ):
                yield i, k


def follows_auxiliary(at: int, sentence: TaggedSentence) -> bool:
    """Whether the word before this verb decides its form."""
    before = sentence.before(at)
    own = WORD_CLASSES.get(sentence.word(before))
    return own in ("auxiliary", "preposition") or sentence.tag(before) in ("MD", "TO")


def _added_or_dropped(edit: GrammarEdit, sentence: TaggedSentence) -> Diagnosis:
    word, how = (edit.typed or edit.meant).lower(), "extra" if edit.typed else "missing"
    following = edit.at + bool(edit.typed)
    rule = _CLASS_RULES.get(WORD_CLASSES[word], how)
    marks_clause = word == "to" and sentence.tag(following) in ("VB", "VBP")
    if marks_clause or (WORD_CLASSES[word] == "determiner" and word == "that") or rule == how:
        return Diagnosis(how, how)
    if word in INDEFINITE:
        number = PLURAL if edit.typed else SINGULAR
        return Diagnosis(rule, f"{rule}, {how} a", number, sentence.noun_from(following))
    return Diagnosis(rule, f"{rule}, {how}" + f" {word}" * (rule == "punctuation"))


def _inflected(edit: GrammarEdit, sentence: TaggedSentence, paradigms: Paradigms) -> Diagnosis:
    old, new = (set(paradigms.forms_of(word.lower())) for word in edit[1:])
    nominal = bool(old & {*NOUN_FORMS} and new & {*NOUN_FORMS})
    verbal = bool(old - {*NOUN_FORMS} and new - {*NOUN_FORMS})
    # A verb that disagrees looks like a noun, but no noun follows a subject pronoun.
    after_subject = sentence.tag(sentence.before(edit.at)) in ("PRP", "WP", "WDT", "MD")
    if nominal and (not verbal or (sentence.tag(edit.at) in (*NOUNS, "JJ") and not after_subject)):
        plural = "plural" in new
        return Diagnosis("number", f"number, {NOUN_FORMS[plural]}", PLURAL if plural else SINGULAR)
    if not edit.at or follows_auxiliary(edit.at, sentence) or not (old & _FINITE and new & _FINITE):
        return Diagnosis("verb-form", "verb-form")
    if old & {"base", "third"} and new & {"base", "third"}:
        number = SINGULAR if "third" in new else PLURAL
        return Diagnosis("agreement", "agreement, verb", number, sentence.subject_of(edit.at))
    # Without a subject before it, or in a question, the form need not show a tense.
    subject = sentence.subject_of(edit.at)
    finite = subject is not None and not follows_auxiliary(subject, sentence)
    rule = "tense" if finite else "verb-form"
    return Diagnosis(rule, rule)
