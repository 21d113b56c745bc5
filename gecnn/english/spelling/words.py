"""A batch's words, with what is true of each as columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.passages import Sentence
from gecnn.english.spelling.candidates import REMEMBERED_WORDS, Shortlist, SpellingProposer
from gecnn.english.spelling.foreign import FOREIGN, foreign_words
from gecnn.english.tokens import CLITICS
from gecnn.scorers.arrays import Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import Memo, remembered
from gecnn.scorers.pieces import EDGE, numbered

HAVE = frozenset("has have had 've having".split())
BE = frozenset("is are was were am 'm 're be been being".split())
BEFORE_BASE = frozenset("did do does n't to will would can could should must".split())
_NEAR_MISS = 2.0
_NO_CANDIDATES = Shortlist("", True)
_CHECKABLE = re.compile(r"(?=.{1,32}$)(?:[A-Z]?[a-z]*|[A-Z]+)(?:'[A-Za-z]+)?(?<=[A-Za-z])")
_CODE = re.compile(r"^'.+'$|\w_\w|[a-z][A-Z]|\(\)$")
"""Inline code, whose backticks `plain` has straightened, and identifiers."""
TAKES_IS = frozenset("it that there here what who let he she".split())
_UNITS = frozenset(
    "mm cm km nm um dm mg kg ug ng ml dl cl ul mol mmol ms ns ps min mins sec secs hr hrs yr yrs "
    "hz khz mhz ghz kb mb gb tb kib mib gib kbps mbps gbps kph mph kmh rpm fps dpi ppm ppb px pt "
    "em rem kw mw gw kwh mah ma mv kv kj kcal cal kpa mpa hpa psi db oz lb lbs ft yd mi tsp tbsp "
    "am pm m g s h l k v w".split()
)


class _TokenFlags(NamedTuple):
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
    code: Any


class _WordFlags(NamedTuple):
    """The same for a word."""

    checkable: Any
    unit: Any
    unknown: Any
    has_candidates: Any
    near_miss: Any
    exotic: Any
    foreign: Any
    alphabetic: Any
    alphanumeric: Any


class Words:
    """A batch's words, each sentence's followed by an edge. A contraction is one word; a
    possessive ending is no part of its word."""

    def __init__(
        self,
        sentences: Sequence[Sentence],
        flags: Memo[str, tuple[Shortlist, bytes]],
        reading: Reading | None = None,
    ) -> None:
        sizes = np.array([len(sentence.tokens) + 1 for sentence in sentences], np.int64)
        self.offsets = np.cumsum(sizes) - sizes
        if reading:
            self.written, types = list(reading.tokens), reading.types.copy()
        else:
            self.written, types = numbered([t for own in sentences for t in (*own.tokens, EDGE)])
        self.tokens = tokens = _TokenFlags(
            *_columns(map(_kept_token_flags, self.written), _TokenFlags, types)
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

        known = flags(self.written)
        self.shortlists = [shortlist for shortlist, _ in known]
        self.flags = own = _WordFlags(*_columns((row for _, row in known), _WordFlags, self.types))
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
        marks = self.flags.foreign | (self.strange & ~self.open)
        hopeless = self.strange & ~(self.open & self.flags.near_miss)
        n_strange, found = self.count(self.strange), np.zeros(len(marks), bool)
        for i in np.flatnonzero(n_strange + self.count(marks) > 1).tolist():
            own = slice(self.bounds[i], self.bounds[i + 1] - 1)
            signs = {self.written[row].lower() for row in self.types[own][marks[own]].tolist()}
            columns = marks[own].tolist(), self.strange[own].tolist(), hopeless[own].tolist()
            found[own][foreign_words(*columns, len(signs), self.n_alphabetic[i])] = True
        return found


def word_flags(proposer: SpellingProposer, words: list[str]) -> list[tuple[Shortlist, bytes]]:
    checkable = list(filter(_is_checkable, words))
    found = dict(zip(checkable, proposer.shortlists(checkable), strict=True))
    return [(found.get(word, _NO_CANDIDATES), _flags(word, found.get(word))) for word in words]


def _is_checkable(written: str) -> bool:
    """Code, numbers, accents and other scripts are not."""
    return bool(_CHECKABLE.fullmatch(written)) and not (
        written[0] == "'" or (len(written) == 1 and written.isupper()) or written.lower() in CLITICS
    )


def _flags(written: str, shortlist: Shortlist | None) -> bytes:
    """Only a checkable word has a `shortlist`."""
    lower, own = written.lower(), shortlist or _NO_CANDIDATES
    flags = _WordFlags(
        checkable=shortlist is not None,
        unit=lower in _UNITS,
        unknown=not own.known,
        has_candidates=bool(own.prices),
        near_miss=own.first_odds > _NEAR_MISS,
        exotic=lower.isalpha() and not lower.isascii(),
        foreign=lower in FOREIGN,
        alphabetic=lower[:1].isalpha(),
        alphanumeric=lower[:1].isalnum(),
    )
    return bytes(flags)


def _token_flags(token: str) -> bytes:
    lower = token.lower()
    flags = _TokenFlags(
        clitic=lower in CLITICS,
        is_or_possessive=lower == "'s",
        takes_is=lower in TAKES_IS,
        number=token.endswith("0"),
        capital=token[:1].isupper(),
        title=token.istitle(),
        pronoun_i=token == "I",
        hyphen=token == "-",
        possessive=token == "'s",
        have=token in HAVE,
        be=token in BE,
        before_base=token in BEFORE_BASE,
        code=bool(_CODE.search(token)),
    )
    return bytes(flags)


_kept_token_flags = remembered(_token_flags, REMEMBERED_WORDS)


def _columns(
    rows: Iterable[bytes], kind: type[_TokenFlags | _WordFlags], at: Integers
) -> NDArray[np.bool_]:
    return np.frombuffer(b"".join(rows), bool).reshape(-1, len(kind._fields)).take(at, 0).T
