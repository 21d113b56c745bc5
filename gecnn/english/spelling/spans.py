"""Which tokens of a sentence are open to doubt, and which are left alone."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from gecnn.english.passages import Sentence
from gecnn.english.spelling.candidates import REMEMBERED_WORDS, Shortlist, SpellingProposer
from gecnn.english.spelling.words import Words, word_flags
from gecnn.scorers.arrays import Columns, Floats, Integers, Mask
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import Memo

SPAN_FEATURES = Columns(
    "opens capital_inside name_before name_after hyphen_before hyphen_after possessive after_have "
    "after_be wants_base strange_before strange_after strange_share"
)
STANDINGS = ("typo", "opening", "name")
"""If a word is unknown: a likely typo, a capital that opens its sentence, or a name."""
_LONGEST_RUN = 3


@dataclass(frozen=True)
class Spans:
    """The spans of a batch, in order. Every array has a row for each."""

    begins: Integers
    """With `ends`, the batch's boundaries around it."""
    ends: Integers
    offsets: Integers
    """The first boundary of its sentence."""
    shortlists: list[Shortlist]
    kinds: Integers
    """Its index in `shortlists`."""
    features: Floats
    standings: Integers
    code_near: Mask
    """Whether its sentence holds code."""


class SpanFinder:
    def __init__(self, proposer: SpellingProposer) -> None:
        self.proposer = proposer
        self._flags = Memo(partial(word_flags, proposer), REMEMBERED_WORDS)
        self._run_shortlists = Memo(proposer.shortlists, REMEMBERED_WORDS // 8)

    def spans(self, sentences: Sequence[Sentence], reading: Reading | None = None) -> Spans:
        """The encoder's `reading` of the same sentences spares numbering their tokens again."""
        words = Words(sentences, self._flags, reading)
        n_strange = words.count(words.strange)
        doubted = words.open & ~(words.foreign() & (n_strange > 0)[words.owners])
        i, j, kinds, shortlists = self._runs(words, doubted)

        tokens, owners, first, after = (
            words.tokens,
            words.owners[i],
            words.firsts[i],
            words.lasts[j],
        )
        # Without a word that can open it, a sentence has no spans.
        openers = words.firsts[words.flags.alphanumeric]
        opening = openers[openers.searchsorted(words.offsets[owners])]
        before, capital, inside = first - 1, tokens.capital[first], first != opening
        name_follows = tokens.title[after] & ~tokens.pronoun_i[after]
        size = np.diff(words.bounds)[owners] + 2
        features = SPAN_FEATURES.table(
            len(i),
            opens=~inside,
            capital_inside=capital & inside,
            name_before=capital & tokens.title[before] & (before != opening),
            name_after=capital & name_follows,
            hyphen_before=tokens.hyphen[before],
            hyphen_after=tokens.hyphen[after],
            possessive=tokens.possessive[after],
            after_have=tokens.have[before],
            after_be=tokens.be[before],
            wants_base=tokens.before_base[before],
            strange_before=words.strange[i - 1],
            strange_after=words.strange[j + 1],
            strange_share=3 * (n_strange[owners] / size - words.strange[i] / size),
        )
        named = inside | name_follows | (words.n_alphabetic[owners] == 1)
        standings = capital * (1 + named)
        coded = words.count(tokens.code[words.firsts])[owners] > 0
        return Spans(
            first, after, words.offsets[owners], shortlists, kinds, features, standings, coded
        )

    def foreign_tokens(self, sentence: Sentence) -> set[int]:
        words = Words([sentence], self._flags)
        return set(words.firsts[words.foreign()].tolist())

    def _runs(
        self, words: Words, doubted: NDArray[np.bool_]
    ) -> tuple[Integers, Integers, Integers, list[Shortlist]]:
        """Each span's first and last word and its index in the shortlists, which come last."""
        shortlists, lower = list(words.shortlists), [written.lower() for written in words.written]
        kinds = np.full((len(doubted), _LONGEST_RUN), -1)
        kinds[:, 0] = np.where(doubted & words.flags.has_candidates, words.types, -1)
        starts = np.flatnonzero(doubted)
        for size in range(2, _LONGEST_RUN + 1):
            starts = starts[words.open[starts + size - 1]]
            runs = words.types[starts[:, None] + np.arange(size)]
            joins = self.proposer.may_join(lower, runs)
            texts = [" ".join([words.written[row] for row in run]) for run in runs[joins].tolist()]
            for start, own in zip(starts[joins].tolist(), self._run_shortlists(texts), strict=True):
                if own.prices:
                    kinds[start, size - 1] = len(shortlists)
                    shortlists.append(own)
        firsts, more = np.nonzero(kinds >= 0)
        return firsts, firsts + more, kinds[firsts, more], shortlists
