"""Phrases (bunsetsu): a content word or compound, with the endings and signs that follow it."""

from __future__ import annotations

from collections.abc import Container, Sequence
from enum import IntEnum, auto
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

from gecnn.japanese.analysis import Word


class Phrase(NamedTuple):
    """Words `first:last`."""

    first: int
    last: int
    nominal: bool
    """A noun heads it, or a predicate that a particle has made one."""
    adnominal: bool
    """It ends in a form that can qualify a noun, and no sign follows."""
    passive: bool
    """It holds a passive or causative ending."""


class _Role(IntEnum):
    OPENING = auto()
    COMMA = auto()
    STOP = auto()
    CLOSING = auto()
    SIGN = auto()
    PREFIX = auto()
    NOUN = auto()
    VERBAL_NOUN = auto()
    ADJECTIVAL_NOUN = auto()
    ADVERBIAL_NOUN = auto()
    PRONOUN = auto()
    NUMBER = auto()
    FORMAL_NOUN = auto()
    SUFFIX = auto()
    NOMINALISER = auto()
    VERB = auto()
    LIGHT_VERB = auto()
    HELPING_VERB = auto()
    ADJECTIVE = auto()
    VOICE = auto()
    ENDING = auto()
    TE = auto()
    PARTICLE = auto()
    ADVERB = auto()
    OTHER = auto()


class _Kind(NamedTuple):
    """All that phrases need to know of a word."""

    role: _Role
    acts_as: _Role
    """Its role towards the next word."""
    stem: bool
    adnominal: bool
    native: bool
    """An adjectival noun that ends in kana, which makes compounds less freely than 可能 does."""


_R = _Role
_SIGNS = frozenset({_R.OPENING, _R.COMMA, _R.STOP, _R.CLOSING, _R.SIGN})
_NOUNS = frozenset(role for role in _R if _R.NOUN <= role <= _R.NOMINALISER)
_PREDICATES = frozenset({_R.VERB, _R.LIGHT_VERB, _R.HELPING_VERB, _R.ADJECTIVE})
_BOUND = frozenset({_R.SUFFIX, _R.NOMINALISER, _R.VOICE, _R.ENDING, _R.TE, _R.PARTICLE})
_NOUN_ROLES = {
    "サ変接続": _R.VERBAL_NOUN,
    "形容動詞語幹": _R.ADJECTIVAL_NOUN,
    "副詞可能": _R.ADVERBIAL_NOUN,
    "代名詞": _R.PRONOUN,
    "数": _R.NUMBER,
    "非自立": _R.FORMAL_NOUN,
    "接尾": _R.SUFFIX,
    "特殊": _R.ENDING,
    "動詞非自立的": _R.ENDING,
}
_OTHER_ROLES = {"助動詞": _R.ENDING, "接頭詞": _R.PREFIX, "副詞": _R.ADVERB}
_ADNOMINAL_ENDS = ("の", "る", "う", "た")
_MARKS_NOUN = frozenset("が を の は も や に で と へ から".split())
_JOINS, _JOINS_IF_LISTED, _PARTS = range(3)


@cache
def listed_compounds() -> frozenset[str]:
    lines = files("gecnn.japanese").joinpath("compounds.txt").read_text("utf-8").splitlines()
    return frozenset(word for line in lines for word in line.partition("#")[0].split())


def find_phrases(words: Sequence[Word], compounds: Container[str] | None = None) -> list[Phrase]:
    """`compounds` stands in for the list of words that join the phrase before them."""
    listed = listed_compounds() if compounds is None else compounds
    phrases: list[Phrase] = []
    first, nominal, passive = 0, False, False
    before = _START
    for i, kind in enumerate(map(_kind, words)):
        bond = _bond(before, kind)
        if bond == _PARTS or (bond == _JOINS_IF_LISTED and words[i].lemma not in listed):
            phrases.append(Phrase(first, i, nominal, before.adnominal, passive))
            first, nominal, passive = i, False, False
        role = kind.role
        if role in _NOUNS:
            nominal = kind.acts_as is not _ADJECTIVAL
        elif role in _PREDICATES:
            nominal = False
        elif role is _VOICE:
            passive = True
        elif not nominal and words[i].surface in _MARKS_NOUN and role is _PARTICLE:
            adjectival = before.acts_as is _ADJECTIVAL and words[i].surface != "に"
            nominal = adjectival or (before.stem and before.role is _VERB)
        before = kind
    if words:
        phrases.append(Phrase(first, len(words), nominal, before.adnominal, passive))
    return phrases


_START = _Kind(_R.OPENING, _R.OPENING, False, False, False)
_ADJECTIVAL, _VERB, _VOICE, _PARTICLE = _R.ADJECTIVAL_NOUN, _R.VERB, _R.VOICE, _R.PARTICLE


@cache
def _bond(before: _Kind, kind: _Kind) -> int:
    left, role = before.acts_as, kind.role
    if left is _R.OPENING or role in (_R.COMMA, _R.STOP, _R.CLOSING):
        return _JOINS
    if left is _R.STOP:
        return _PARTS
    if left is _R.PREFIX or role in _BOUND:
        return _JOINS
    if role is _R.OPENING or left is _R.COMMA:
        return _PARTS
    if role is _R.SIGN:
        return _JOINS if left in _NOUNS or left in _SIGNS else _PARTS
    if left is _R.SIGN:
        return _JOINS
    if role in _PREDICATES:
        if role is _R.LIGHT_VERB and left in (_R.VERBAL_NOUN, _R.ADJECTIVAL_NOUN, _R.CLOSING):
            return _JOINS
        if role is _R.HELPING_VERB and left is _R.TE:
            return _JOINS
        after_noun = left is _R.VERBAL_NOUN or (left in _NOUNS and role is not _R.VERB)
        return _JOINS_IF_LISTED if before.stem or after_noun else _PARTS
    if role in _NOUNS or role is _R.PREFIX:
        if left in (_R.ADVERBIAL_NOUN, _R.FORMAL_NOUN, _R.PRONOUN, _R.NOMINALISER):
            return _PARTS
        if left in _NOUNS and role is not _R.PRONOUN:
            return _JOINS_IF_LISTED if kind.native else _JOINS
    return _PARTS


@lru_cache(maxsize=1 << 16)
def _kind(word: Word) -> _Kind:
    role = acts_as = _role(word)
    if role is _R.SUFFIX:
        acts_as = _NOUN_ROLES.get(word.subclass, _R.NOUN)
    elif role is _R.NOUN and word.surface[-1] < "一":
        acts_as = _R.VERBAL_NOUN  # Any loanword may take する.
    adnominal = (
        word.pos == "連体詞"
        or word.form in ("基本形", "体言接続")
        or word.detail == "連体化"
        or (word.subclass == "連語" and word.surface.endswith(_ADNOMINAL_ENDS))
    )
    stem = word.form.startswith("連用") or word.form == "ガル接続"
    native = role is _R.ADJECTIVAL_NOUN and "ぁ" <= word.surface[-1] <= "ん"
    return _Kind(role, acts_as, stem, adnominal, native)


def _role(word: Word) -> _Role:
    if word.pos == "名詞" and any(map(str.isalnum, word.surface)):
        if word.detail == "非自立" and (word.surface in "のん" or word.subclass.endswith("語幹")):
            return _R.NOMINALISER if word.surface in "のん" else _R.ENDING
        return _NOUN_ROLES.get(word.detail, _R.NOUN)
    if word.pos in ("記号", "名詞"):
        return _sign_role(word)
    if word.pos == "助詞":
        return _R.TE if word.detail == "接続助詞" and word.surface in "てで" else _R.PARTICLE
    if word.pos in ("動詞", "形容詞"):
        if word.detail == "接尾":
            return _R.VOICE if word.pos == "動詞" and word.lemma != "がる" else _R.ENDING
        if word.lemma in ("する", "できる", "出来る"):
            return _R.LIGHT_VERB
        if word.detail == "非自立":
            return _R.HELPING_VERB
        return _R.VERB if word.pos == "動詞" else _R.ADJECTIVE
    return _OTHER_ROLES.get(word.pos, _R.OTHER)


def _sign_role(word: Word) -> _Role:
    """IPAdic names only the full-width signs, which NFKC has narrowed."""
    if word.detail == "括弧開" or word.surface[-1] in "([{":
        return _R.OPENING
    if word.detail == "句点" or word.surface[-1] in "!?。":
        return _R.STOP
    if word.detail == "読点" or word.surface[-1] in ",、":
        return _R.COMMA
    if word.detail == "括弧閉" or word.surface[-1] in ")]}」』":
        return _R.CLOSING
    return _R.NOUN if word.detail == "アルファベット" else _R.SIGN
