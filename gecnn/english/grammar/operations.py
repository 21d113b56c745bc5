"""What the tagger can do to a token, and to the gap before it.

As in GECToR (Omelianchuk et al., 2020), an inflection is a transformation, so that one operation
serves every word. Several can give the same word: `uses` is a plural and a third person.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.grammar.forms import FORMS, Paradigms
from gecnn.english.parts import EnglishParts
from gecnn.scorers.arrays import Floats, Integers, Mask
from gecnn.scorers.memo import Memo, remembered
from gecnn.scorers.pieces import BAG_SIZE, shape

_LISTS = files("gecnn.english.grammar").joinpath("small_words.txt").read_text("utf-8")
WORD_CLASSES = {
    word: name for name, *words in map(str.split, _LISTS.splitlines()[1:]) for word in words
}
SMALL_WORDS = tuple(WORD_CLASSES)
SMALL_IDS = {word: number for number, word in enumerate(SMALL_WORDS)}
VARIANTS = (*FORMS, "upper", "lower")

KEEP, DELETE, TRANSFORM = 0, 1, 2
REPLACE = TRANSFORM + len(VARIANTS)
NO_INSERTION = REPLACE + len(SMALL_WORDS)
INSERT = NO_INSERTION + 1
N_OPERATIONS = INSERT + len(SMALL_WORDS)
"""Those before `NO_INSERTION` are one choice, for a token; the rest are another, for its gap."""

_N_SHAPES, _N_FORM_SETS = 9, 1 << len(FORMS)
N_CLASSES = len(SMALL_WORDS) + _N_FORM_SETS * 4
N_TRAITS = N_CLASSES + _N_SHAPES
CODE = N_TRAITS - 1
"""The shape of inline code, and of what stands for maths."""
_MARKS = np.array([WORD_CLASSES[word] == "punctuation" for word in SMALL_WORDS])
_ENTRY = np.dtype(
    [
        ("traits", np.int64, 2),
        ("possible", np.bool_, NO_INSERTION),
        ("priors", np.float32, 1 + len(VARIANTS)),
        ("bags", np.int32, (len(VARIANTS), BAG_SIZE)),
    ]
)


class WordTypes(NamedTuple):
    """What is known of each distinct token of a batch."""

    traits: Integers
    """(types, 2): its class, in which a small word is alone, and its shape."""
    possible: Mask
    """(types, NO_INSERTION): the operations that apply to it."""
    priors: Floats
    """(types, 1 + variants): the log-probability of the token and of each variant."""
    bags: NDArray[np.int32]
    """(types, variants, BAG_SIZE)"""


def capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


class Operations:
    def __init__(self, shared: EnglishParts, paradigms: Paradigms) -> None:
        self.shared, self.paradigms = shared, paradigms
        self.variants = remembered(self._variants, 1 << 12)
        self.prior = remembered(self._prior, 1 << 13)
        self._entries = Memo(self._make_entries, 1 << 14)

    def types(self, tokens: Sequence[str]) -> WordTypes:
        table = np.frombuffer(b"".join(self._entries(tokens)), _ENTRY)
        return WordTypes(*(table[name] for name in WordTypes._fields))

    def result(self, token: str, operation: int) -> str:
        """The word that an operation writes in place of the token, or before it."""
        if operation >= INSERT:
            return SMALL_WORDS[operation - INSERT]
        if operation >= REPLACE:
            word = SMALL_WORDS[operation - REPLACE]
            return capitalised(word) if token[0].isupper() and token != "I" else word
        return self.variants(token)[operation - TRANSFORM] if operation >= TRANSFORM else ""

    def between(self, typed: str, meant: str) -> list[int]:
        """The operations that turn one token into the other. Either may be empty."""
        number = SMALL_IDS.get(meant.lower())
        if not typed:
            return [] if number is None else [INSERT + number]
        if not meant:
            return [DELETE] if typed.lower() in SMALL_IDS else []
        found = [TRANSFORM + i for i, word in enumerate(self.variants(typed)) if word == meant]
        own = SMALL_IDS.get(typed.lower())
        if number is not None and own not in (None, number) and _MARKS[own] == _MARKS[number]:
            found.append(REPLACE + number)
        return found

    def _prior(self, token: str) -> float:
        """Its log-probability without context. The encoder's scores are relative to that."""
        word, lexicon = token.lower(), self.shared.lexicon
        if not word.isalpha():
            return self.shared.ngram.score(self.shared.ngram_word(word)) if word else -3.0
        entry = lexicon[word]
        share = entry.capitals if token != word else 1 - entry.capitals
        return math.log(entry.frequency * max(share, 0.05) + 1) - lexicon.log_total

    def _variants(self, token: str) -> tuple[str, ...]:
        word = token.lower()
        if not (word.isalpha() and word.isascii()) or token not in (word, capitalised(word)):
            return ("",) * len(VARIANTS)
        forms = self.paradigms.others(word)
        if token == word:
            return *forms, capitalised(word), ""
        return *map(capitalised, forms), "", word

    def _make_entries(self, tokens: list[str]) -> Iterator[bytes]:
        table, variants = np.zeros(len(tokens), _ENTRY), list(map(self.variants, tokens))
        present = np.array([[*map(bool, own)] for own in variants])
        words = [word for own in variants for word in own if word]
        table["traits"] = list(map(self._traits, tokens))
        table["bags"][present] = self.shared.encoder.pieces.bags(words)
        table["priors"][:, 0] = list(map(self.prior, tokens))
        table["priors"][:, 1:][present] = list(map(self.prior, words))
        possible, classes = table["possible"], table["traits"][:, 0]
        small = np.flatnonzero(classes < len(SMALL_WORDS))
        possible[:, KEEP], possible[:, TRANSFORM:REPLACE] = True, present
        possible[small, DELETE] = True
        possible[small, REPLACE:] = _MARKS[classes[small], None] == _MARKS
        possible[small, REPLACE + classes[small]] = False
        return (row.tobytes() for row in table)

    def _traits(self, token: str) -> tuple[int, int]:
        word = token.lower()
        is_code = len(token) > 2 and token[0] == token[-1] == "'"
        form = CODE if is_code else N_CLASSES + shape(token)
        if word in SMALL_IDS:
            return SMALL_IDS[word], form
        entry = self.shared.lexicon[word]
        forms = sum(1 << FORMS.index(name) for name in self.paradigms.forms_of(word))
        modifier = entry.can_be("JJ") + 2 * entry.can_be("RB")
        return len(SMALL_WORDS) + forms + _N_FORM_SETS * modifier, form
