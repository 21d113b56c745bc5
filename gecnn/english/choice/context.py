"""A batch of sentences as flat columns, so that all of its places are weighed at once."""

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

_FACTS = np.dtype(
    [
        ("number", np.int32),  # In the thesaurus, or -1.
        ("preposition", np.int8),  # In `PREPOSITIONS`, or -1.
        *((name, bool) for name in ("content", "stop", "unknown", "lower", "noun_start")),
    ]
)
_PACKED = struct.Struct("=ib5?")


@dataclass(frozen=True)
class TokenColumns:
    """A place is a token's position in the batch. An `EDGE` follows each sentence."""

    keys: list[str]
    """In lower case and American spelling."""
    stems: list[str]
    names: list[str]
    """As the n-gram model knows them."""
    facts: NDArray[np.void]
    """The fields of `_FACTS`."""
    sources: Integers
    """Each place's sentence."""
    firsts: Integers
    """With `lasts`, the places that each place's sentence lies between."""
    lasts: Integers

    def sentence(self, place: int) -> tuple[list[str], int]:
        """The keys of its sentence, and its position among them."""
        first = self.firsts.item(place)
        return self.keys[first : self.lasts.item(place)], place - first

    def n_unknown(self, places: Integers, reach: int) -> Integers:
        """Of the words within `reach` of each place."""
        sums = np.append(0, self.facts["unknown"].cumsum())
        low = np.maximum(places - reach, self.firsts[places])
        counts: Integers = sums[np.minimum(places + reach + 1, self.lasts[places])] - sums[low]
        return counts

    def collocates(self, places: Integers, n: int) -> tuple[Integers, Integers]:
        """(places, n) before and after: the nearest content words of its phrase, or -1."""
        stops = self.facts["stop"]
        phrases, content = stops.cumsum(), np.flatnonzero(self.facts["content"] & ~stops)
        words, own = (
            np.pad(column[content], n, constant_values=-1)
            for column in (self.facts["number"].astype(np.int64), phrases)
        )
        before = content.searchsorted(places)[:, None] + np.arange(n)
        after = content.searchsorted(places, side="right")[:, None] + n + np.arange(n)
        return (
            np.where(own[before] == (phrases - stops)[places, None], words[before], -1),
            np.where(own[after] == phrases[places, None], words[after], -1),
        )


class ColumnMaker:
    def __init__(
        self, lexicon: Lexicon, ngram: NgramModel, thesaurus: Thesaurus, collocations: Collocations
    ) -> None:
        self._lexicon, self._ngram = lexicon, ngram
        self._thesaurus, self._company = thesaurus, collocations
        self._token = remembered(self._describe, 1 << 15)

    def of(self, sentences: Sequence[Sequence[str]], reading: Reading) -> TokenColumns:
        types = reading.types
        *texts, facts = zip(*map(self._token, reading.tokens), strict=True)
        keys, stems, names = (np.array(own, object)[types].tolist() for own in texts)
        sizes = np.array([len(tokens) + 1 for tokens in sentences], np.int64)
        sources, ends = np.arange(len(sizes)).repeat(sizes), sizes.cumsum()
        table = np.frombuffer(b"".join(facts), _FACTS).take(types)
        return TokenColumns(
            keys, stems, names, table, sources, (ends - sizes)[sources], ends[sources] - 1
        )

    def _describe(self, token: str) -> tuple[str, str, str, bytes]:
        """Its key, stem, name and facts."""
        key = self._lexicon.american(token.lower())
        number = self._thesaurus.ids.get(key, -1)
        facts = (
            number,
            PREPOSITIONS.index(key) if key in PREPOSITIONS else -1,
            number >= 0 and key not in FUNCTION_WORDS,
            token == EDGE or ends_phrase(key),
            key.isalpha() and not self._lexicon[key].known,
            token.islower(),
            key in NOUN_STARTS,
        )
        name = token and ngram_word(self._lexicon.american(token), self._ngram)
        return key, self._company.stem(key), name, _PACKED.pack(*facts)
