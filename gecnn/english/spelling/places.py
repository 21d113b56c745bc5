"""Which tokens of a sentence are open to doubt, and which are left alone."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from gecnn.english.spelling.candidates import Choices, Proposer
from gecnn.english.tokens import CLITICS

N_PLACE_FEATURES = 13
HAVE = frozenset("has have had 've having".split())
BE = frozenset("is are was were am 'm 're be been being".split())
BEFORE_BASE = frozenset("did do does n't to will would can could should must".split())
_NEAR_MISS = 2.0
_CHECKABLE = re.compile(r"(?=.{1,32}$)(?:[A-Z]?[a-z]*|[A-Z]+)(?:'[A-Za-z]+)?(?<=[A-Za-z])")
_TAKES_IS = frozenset("it that there here what who let he she".split())
_UNITS = frozenset(
    "mm cm km nm um dm mg kg ug ng ml dl cl ul mol mmol ms ns ps min mins sec secs hr hrs yr yrs "
    "hz khz mhz ghz kb mb gb tb kib mib gib kbps mbps gbps kph mph kmh rpm fps dpi ppm ppb px pt "
    "em rem kw mw gw kwh mah ma mv kv kj kcal cal kpa mpa hpa psi db oz lb lbs ft yd mi tsp tbsp "
    "am pm m g s h l k v w".split()
)
# Common words of French, Spanish, Portuguese, Italian, German, Dutch and Latin that English lacks.
_FOREIGN = frozenset(
    "je tu il ils elle nous vous le les la une des du au aux et est sont pas ne que qui ce cette "
    "dans pour avec sur mais ou mon moi très suis el los las una del y por para con es está muy "
    "pero como mi su lo se de en um uma não os da dos das com di che della delle gli sono ho è "
    "nel anche der dem ein eine einen und ist sind nicht ich wir sie mit auf für von zu auch "
    "het een ik niet zijn voor quod sed cum sunt".split()
)


@dataclass(frozen=True)
class Sentence:
    tokens: list[str]
    """Plain Penn tokens."""
    frozen: Collection[int] = ()
    """Tokens that must stay as they are."""


class Place(NamedTuple):
    """Tokens `first:last` of a sentence, and what they may stand for."""

    first: int
    last: int
    choices: Choices
    features: tuple[float, ...]
    standing: str
    """If the word is unknown: a `name`, a capital `opening` its sentence, or a likely `typo`."""


class _Word(NamedTuple):
    first: int
    last: int
    lower: str
    choices: Choices | None


class PlaceFinder:
    def __init__(self, proposer: Proposer) -> None:
        self.proposer = proposer
        self._choices = lru_cache(maxsize=1 << 16)(self._checkable)

    def places(self, sentence: Sentence) -> Iterator[Place]:
        tokens = sentence.tokens
        words = list(self._words(sentence))
        strange = [self._is_strange(word) for word in words]
        n_words = sum(word.lower[0].isalpha() for word in words)
        foreign = _foreign(words, strange, n_words) if any(strange) else ()
        share = sum(strange) / (len(words) + 3)
        opening = next((word.first for word in words if word.lower[0].isalnum()), 0)
        for i, word in enumerate(words):
            if word.choices is None or i in foreign:
                continue
            spans, phrase = [(i, word.choices)], word.lower
            for j in range(i + 1, min(i + 3, len(words))):
                if words[j].choices is None:
                    break
                phrase += f" {words[j].lower}"
                if self.proposer.may_join(phrase):
                    written = ("".join(tokens[w.first : w.last]) for w in words[i : j + 1])
                    spans.append((j, self.proposer.choices(" ".join(written))))
            for j, choices in spans:
                if not choices.options:
                    continue
                first, last = word.first, words[j].last
                before = tokens[first - 1] if first else ""
                after = tokens[last] if last < len(tokens) else ""
                capital = tokens[first][0].isupper()
                features = (
                    first == opening,
                    capital and first != opening,
                    capital and before.istitle() and first - 1 != opening,
                    capital and after.istitle() and after != "I",
                    before == "-",
                    after == "-",
                    after == "'s",
                    before in HAVE,
                    before in BE,
                    before in BEFORE_BASE,
                    i > 0 and strange[i - 1],
                    j + 1 < len(words) and strange[j + 1],
                    3 * (share - strange[i] / (len(words) + 3)),
                )
                alone = n_words == 1 or (after.istitle() and after != "I")
                standing = "name" if first != opening or alone else "opening"
                yield Place(first, last, choices, features, standing if capital else "typo")

    def foreign_tokens(self, sentence: Sentence) -> set[int]:
        words = list(self._words(sentence))
        n_words = sum(word.lower[0].isalpha() for word in words)
        return {
            words[i].first for i in _foreign(words, list(map(self._is_strange, words)), n_words)
        }

    def _words(self, sentence: Sentence) -> Iterator[_Word]:
        """A contraction is one word; a possessive ending is no part of its word."""
        tokens, first = sentence.tokens, 0
        while first < len(tokens):
            written, last = tokens[first], first + 1
            clitic = tokens[last].lower() if last < len(tokens) else ""
            if clitic in CLITICS and (clitic != "'s" or written.lower() in _TAKES_IS):
                written, last = written + tokens[last], last + 1
            lower = written.lower()
            unit = lower in _UNITS and first > 0 and tokens[first - 1].endswith("0")
            closed = unit or first in sentence.frozen or lower in CLITICS
            yield _Word(first, last, lower, None if closed else self._choices(written))
            first = last

    def _checkable(self, written: str) -> Choices | None:
        """None for what is not a plain English word: code, numbers, accents, other scripts."""
        is_word = _CHECKABLE.fullmatch(written) and written[0] != "'"
        initial = len(written) == 1 and written.isupper()
        return self.proposer.choices(written) if is_word and not initial else None

    @staticmethod
    def _is_strange(word: _Word) -> bool:
        if word.choices is None:
            return word.lower.isalpha() and not word.lower.isascii()
        return not word.choices.known


def _foreign(words: list[_Word], strange: list[bool], n_words: int) -> set[int]:
    """Words of another language: a sentence mostly so, or a run around its function words.

    One sign proves nothing, as a slip can look like a foreign word; nor do words that are
    plainly misspelt English.
    """
    marks = [
        word.lower in _FOREIGN or (odd and word.choices is None)
        for word, odd in zip(words, strange, strict=True)
    ]
    alien = [mark or odd for mark, odd in zip(marks, strange, strict=True)]
    hopeless = [odd and not _is_near_miss(word) for word, odd in zip(words, strange, strict=True)]
    signs = len({w.lower for w, mark in zip(words, marks, strict=True) if mark})
    if signs > 1 and sum(alien) >= max(3, 0.45 * n_words):
        return set(range(len(words)))
    if sum(alien) >= max(3, 0.7 * n_words) and 2 * sum(hopeless) >= sum(strange):
        return set(range(len(words)))
    found: set[int] = set()
    start = 0
    for i, inside in enumerate([*alien, False]):
        if not inside:
            if sum(marks[start:i]) > (0 if any(hopeless[start:i]) else 1) and i - start > 1:
                found.update(range(start, i))
            start = i + 1
    return found


def _is_near_miss(word: _Word) -> bool:
    options = word.choices.options if word.choices else ()
    return any(option.odds > _NEAR_MISS for option in options[:1])
