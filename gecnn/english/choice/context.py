"""A batch of sentences as flat columns, so that all of its positions are weighed at once."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.collocations import NOUN_STARTS, PREPOSITIONS, Collocations, ends_phrase
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.english.lexicon import Lexicon
from gecnn.english.vocabulary import ngram_word
from gecnn.scorers.arrays import Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import remembered
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.pieces import EDGE

_FLAGS = np.dtype(
    [
        ("number", np.int32),  # In the thesaurus, or -1.
        ("preposition", np.int8),  # In `PREPOSITIONS`, or -1.
        *((name, bool) for name in ("content", "stop", "unknown", "lower", "noun_start")),
    ]
)
_PACKED = struct.Struct("=ib5?")


@dataclass(frozen=True)
class TokenColumns:
    """A position counts the batch's tokens. An `EDGE` follows each sentence."""

    keys: list[str]
    """In lower case and American spelling."""
    stems: list[str]
    names: list[str]
    """As the n-gram model knows them."""
    flags: NDArray[np.void]
    """The fields of `_FLAGS`."""
    sources: Integers
    """Each position's sentence."""
    firsts: Integers
    """With `lasts`, the positions that each position's sentence lies between."""
    lasts: Integers

    def sentence(self, position: int) -> tuple[list[str], int]:
        """The keys of its sentence, and its position among them."""
        first = self.firsts.item(position)
        return self.keys[first : self.lasts.item(position)], position - first

    def n_unknown(self, positions: Integers, reach: int) -> Integers:
        """Of the words within `reach` of each position."""
        sums = np.append(0, self.flags["unknown"].cumsum())
        low = np.maximum(positions - reach, self.firsts[positions])
        counts: Integers = (
            sums[np.minimum(positions + reach + 1, self.lasts[positions])] - sums[low]
        )
        return counts

    def collocates(self, positions: Integers, n: int) -> tuple[Integers, Integers]:
        """(positions, n) before and after: the nearest content words of its phrase, or -1."""
        stops = self.flags["stop"]
        phrases, content = stops.cumsum(), np.flatnonzero(self.flags["content"] & ~stops)
        words, own = (
            np.pad(column[content], n, constant_values=-1)
            for column in (self.flags["number"].astype(np.int64), phrases)
        )
        before = content.searchsorted(positions)[:, None] + np.arange(n)
        after = content.searchsorted(positions, side="right")[:, None] + n + np.arange(n)
        return (
            np.where(own[before] == (phrases - stops)[positions, None], words[before], -1),
            np.where(own[after] == phrases[positions, None], words[after], -1),
        )


class ColumnMaker:
    def __init__(
        self, lexicon: Lexicon, ngram: NgramModel, thesaurus: Thesaurus, collocations: Collocations
    ) -> None:
        self._lexicon, self._ngram = lexicon, ngram
        self._thesaurus, self._collocations = thesaurus, collocations
        self._token = remembered(self._describe, 1 << 14)

    def of(self, sentences: Sequence[Sequence[str]], reading: Reading) -> TokenColumns:
        types = reading.types
        *texts, flags = zip(*map(self._token, reading.tokens), strict=True)
        keys, stems, names = (np.array(own, object)[types].tolist() for own in texts)
        sizes = np.array([len(tokens) + 1 for tokens in sentences], np.int64)
        sources, ends = np.arange(len(sizes)).repeat(sizes), sizes.cumsum()
        table = np.frombuffer(b"".join(flags), _FLAGS).take(types)
        return TokenColumns(
            keys, stems, names, table, sources, (ends - sizes)[sources], ends[sources] - 1
        )

    def _describe(self, token: str) -> tuple[str, str, str, bytes]:
        """Its key, stem, name and flags."""
        key = self._lexicon.american(token.lower())
        number = self._thesaurus.ids.get(key, -1)
        flags = (
            number,
            PREPOSITIONS.index(key) if key in PREPOSITIONS else -1,
            0 <= number < self._thesaurus.n_open and key not in FUNCTION_WORDS,
            token == EDGE or ends_phrase(key),
            key.isalpha() and not self._lexicon[key].known,
            token.islower(),
            key in NOUN_STARTS,
        )
        name = token and ngram_word(self._lexicon.american(token), self._ngram)
        return key, self._collocations.stem(key), name, _PACKED.pack(*flags)
