"""Which tokens of a sentence are open to doubt, and which are left alone."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.spelling.candidates import REMEMBERED_WORDS, Choices, Proposer
from gecnn.english.tokens import CLITICS
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import Memo, remembered
from gecnn.scorers.pieces import EDGE, numbered
from gecnn.scorers.word_arcs import Integers

N_PLACE_FEATURES = 13
HAVE = frozenset("has have had 've having".split())
BE = frozenset("is are was were am 'm 're be been being".split())
BEFORE_BASE = frozenset("did do does n't to will would can could should must".split())
_NEAR_MISS = 2.0
STANDINGS = ("typo", "opening", "name")
_LONGEST_RUN = 3
_NO_CHOICES = Choices("", True)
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
    standing: str
    """If the word is unknown: a `name`, a capital `opening` its sentence, or a likely `typo`."""


@dataclass(frozen=True)
class Places:
    """The places of a batch, in order. Every array has a row for each."""

    begins: Integers
    """With `ends`, the batch's boundaries around it."""
    ends: Integers
    offsets: Integers
    """The first boundary of its sentence."""
    choices: list[Choices]
    kinds: Integers
    """Its index in `choices`."""
    features: NDArray[np.float64]
    standings: Integers

    def __getitem__(self, row: int) -> Place:
        first, last = (side.item(row) - self.offsets.item(row) for side in (self.begins, self.ends))
        standing = STANDINGS[self.standings.item(row)]
        return Place(first, last, self.choices[self.kinds.item(row)], standing)


class _Token(NamedTuple):
    """What is true of a token. Made of arrays, of each token of a batch."""

    clitic: Any
    is_or_possessive: Any
    takes_is: Any
    number: Any
    capital: Any
    title: Any
    pronoun_i: Any
    hyphen: Any
    possessive: Any
    have: Any
    be: Any
    before_base: Any


class _Word(NamedTuple):
    """The same for a word."""

    checkable: Any
    unit: Any
    unknown: Any
    has_options: Any
    near_miss: Any
    exotic: Any
    foreign: Any
    alphabetic: Any
    alphanumeric: Any


class _Words:
    """A batch's words, each sentence's followed by an edge. A contraction is one word; a
    possessive ending is no part of its word."""

    def __init__(
        self,
        sentences: Sequence[Sentence],
        facts: Memo[str, tuple[Choices, bytes]],
        reading: Reading | None = None,
    ) -> None:
        sizes = np.array([len(sentence.tokens) + 1 for sentence in sentences], np.int64)
        self.offsets = np.cumsum(sizes) - sizes
        if reading:
            self.written, types = list(reading.tokens), reading.types.numpy().copy()
        else:
            self.written, types = numbered([t for own in sentences for t in (*own.tokens, EDGE)])
        self.tokens = tokens = _Token(
            *_columns(map(_kept_token_facts, self.written), _Token, types)
        )
        starts = np.ones(len(types), bool)
        for i in np.flatnonzero(tokens.clitic).tolist():
            if (
                (before := self.written[types[i - 1]])
                and starts[i - 1]
                and (not tokens.is_or_possessive[i] or tokens.takes_is[i - 1])
            ):
                starts[i], types[i - 1] = False, len(self.written)
                self.written.append(before + self.written[types[i]])
        self.firsts = np.flatnonzero(starts)
        self.lasts = np.append(self.firsts[1:], len(types))
        self.types, self.owners = types[starts], np.arange(len(sizes)).repeat(sizes)[starts]
        self.bounds = np.append(self.firsts.searchsorted(self.offsets), len(self.firsts))

        known = facts(self.written)
        self.choices = [choices for choices, _ in known]
        self.facts = own = _Word(*_columns((row for _, row in known), _Word, self.types))
        frozen = np.zeros(len(types), bool)
        for offset, sentence in zip(self.offsets.tolist(), sentences, strict=True):
            for i in sentence.frozen:
                frozen[offset + i] = True
        self.open = own.checkable & ~frozen[starts] & ~(own.unit & tokens.number[self.firsts - 1])
        self.strange = np.where(self.open, own.unknown, own.exotic)
        self.n_alphabetic = self.count(own.alphabetic)

    def count(self, marked: NDArray[np.bool_]) -> Integers:
        """(sentences,)"""
        return np.bincount(self.owners[marked], minlength=len(self.offsets))

    def foreign(self) -> NDArray[np.bool_]:
        marks = self.facts.foreign | (self.strange & ~self.open)
        hopeless = self.strange & ~(self.open & self.facts.near_miss)
        n_strange, found = self.count(self.strange), np.zeros(len(marks), bool)
        for i in np.flatnonzero(n_strange + self.count(marks) > 1).tolist():
            own = slice(self.bounds[i], self.bounds[i + 1] - 1)
            signs = {self.written[row].lower() for row in self.types[own][marks[own]].tolist()}
            columns = marks[own].tolist(), self.strange[own].tolist(), hopeless[own].tolist()
            found[own][_foreign(*columns, len(signs), self.n_alphabetic[i])] = True
        return found


class PlaceFinder:
    def __init__(self, proposer: Proposer) -> None:
        self.proposer = proposer
        self._facts = Memo(self._word_facts, REMEMBERED_WORDS)
        self._run_choices = Memo(proposer.choices, REMEMBERED_WORDS // 8)

    def places(self, sentences: Sequence[Sentence], reading: Reading | None = None) -> Places:
        """The encoder's `reading` of the same sentences spares numbering their tokens again."""
        words = _Words(sentences, self._facts, reading)
        n_strange = words.count(words.strange)
        doubted = words.open & ~(words.foreign() & (n_strange > 0)[words.owners])
        i, j, kinds, choices = self._spans(words, doubted)

        tokens, owners, first, after = (
            words.tokens,
            words.owners[i],
            words.firsts[i],
            words.lasts[j],
        )
        # Without a word that can open it, a sentence has no places.
        openers = words.firsts[words.facts.alphanumeric]
        opening = openers[openers.searchsorted(words.offsets[owners])]
        before, capital, inside = first - 1, tokens.capital[first], first != opening
        name_follows = tokens.title[after] & ~tokens.pronoun_i[after]
        size = np.diff(words.bounds)[owners] + 2
        columns = (
            ~inside,
            capital & inside,
            capital & tokens.title[before] & (before != opening),
            capital & name_follows,
            tokens.hyphen[before],
            tokens.hyphen[after],
            tokens.possessive[after],
            tokens.have[before],
            tokens.be[before],
            tokens.before_base[before],
            words.strange[i - 1],
            words.strange[j + 1],
            3 * (n_strange[owners] / size - words.strange[i] / size),
        )
        named = inside | name_follows | (words.n_alphabetic[owners] == 1)
        features, standings = np.array(columns).T, capital * (1 + named)
        return Places(first, after, words.offsets[owners], choices, kinds, features, standings)

    def foreign_tokens(self, sentence: Sentence) -> set[int]:
        words = _Words([sentence], self._facts)
        return set(words.firsts[words.foreign()].tolist())

    def _spans(
        self, words: _Words, doubted: NDArray[np.bool_]
    ) -> tuple[Integers, Integers, Integers, list[Choices]]:
        """Each place's first and last word and its index in the choices, which come last."""
        choices, lower = list(words.choices), [written.lower() for written in words.written]
        kinds = np.full((len(doubted), _LONGEST_RUN), -1)
        kinds[:, 0] = np.where(doubted & words.facts.has_options, words.types, -1)
        starts = np.flatnonzero(doubted)
        for size in range(2, _LONGEST_RUN + 1):
            starts = starts[words.open[starts + size - 1]]
            runs = words.types[starts[:, None] + np.arange(size)]
            joins = self.proposer.may_join(lower, runs)
            texts = [" ".join([words.written[row] for row in run]) for run in runs[joins].tolist()]
            for start, own in zip(starts[joins].tolist(), self._run_choices(texts), strict=True):
                if own.prices:
                    kinds[start, size - 1] = len(choices)
                    choices.append(own)
        firsts, more = np.nonzero(kinds >= 0)
        return firsts, firsts + more, kinds[firsts, more], choices

    def _word_facts(self, words: list[str]) -> list[tuple[Choices, bytes]]:
        checkable = list(filter(_is_checkable, words))
        found = dict(zip(checkable, self.proposer.choices(checkable), strict=True))
        return [(found.get(word, _NO_CHOICES), _facts(word, found.get(word))) for word in words]


def _is_checkable(written: str) -> bool:
    """Code, numbers, accents and other scripts are not."""
    return bool(_CHECKABLE.fullmatch(written)) and not (
        written[0] == "'" or (len(written) == 1 and written.isupper()) or written.lower() in CLITICS
    )


def _facts(written: str, choices: Choices | None) -> bytes:
    """Only a checkable word has `choices`."""
    lower, own = written.lower(), choices or _NO_CHOICES
    facts = _Word(
        checkable=choices is not None,
        unit=lower in _UNITS,
        unknown=not own.known,
        has_options=bool(own.prices),
        near_miss=own.first_odds > _NEAR_MISS,
        exotic=lower.isalpha() and not lower.isascii(),
        foreign=lower in _FOREIGN,
        alphabetic=lower[:1].isalpha(),
        alphanumeric=lower[:1].isalnum(),
    )
    return bytes(facts)


def _token_facts(token: str) -> bytes:
    lower = token.lower()
    facts = _Token(
        clitic=lower in CLITICS,
        is_or_possessive=lower == "'s",
        takes_is=lower in _TAKES_IS,
        number=token.endswith("0"),
        capital=token[:1].isupper(),
        title=token.istitle(),
        pronoun_i=token == "I",
        hyphen=token == "-",
        possessive=token == "'s",
        have=token in HAVE,
        be=token in BE,
        before_base=token in BEFORE_BASE,
    )
    return bytes(facts)


_kept_token_facts = remembered(_token_facts, REMEMBERED_WORDS)


def _columns(rows: Iterable[bytes], kind: type[_Token | _Word], at: Integers) -> NDArray[np.bool_]:
    return np.frombuffer(b"".join(rows), bool).reshape(-1, len(kind._fields)).take(at, 0).T


def _foreign(
    marks: list[bool], strange: list[bool], hopeless: list[bool], n_signs: int, n_words: int
) -> list[int]:
    """Words of another language: a sentence mostly so, or a run around its function words.

    One sign proves nothing, as a slip can look like a foreign word; nor do words that are
    plainly misspelt English.
    """
    alien = [mark or odd for mark, odd in zip(marks, strange, strict=True)]
    if n_signs > 1 and sum(alien) >= max(3, 0.45 * n_words):
        return list(range(len(marks)))
    if sum(alien) >= max(3, 0.7 * n_words) and 2 * sum(hopeless) >= sum(strange):
        return list(range(len(marks)))
    found: list[int] = []
    start = 0
    for i, inside in enumerate([*alien, False] if n_signs else ()):
        if not inside:
            if i - start > 1 and sum(marks[start:i]) > (0 if any(hopeless[start:i]) else 1):
                found += range(start, i)
            start = i + 1
    return found
