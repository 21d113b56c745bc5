"""Collocation statistics (PMI), pairings known to be wrong, and verbs' prepositions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.pipeline.storage import Arrays, Checkpoint, write_arrays, write_table

FILE, _WRONG = "company.safetensors", "miscollocations.tsv"
PREPOSITIONS = "to for of on in at with about from into".split()
_OF = PREPOSITIONS.index("of")
NOUN_STARTS = frozenset(
    "a an the this these those my your his her its our their me him us them it you some any".split()
)
MOST_COLLOCATES = 3
"""The content words on each side that count as a word's collocates, however far off."""
LEVELS = 25
"""Steps of a stored score in one nat."""
_STOPS = frozenset("and or but if because when while so then".split())
_RELATIVES = frozenset("that which i we you they he she have has had is was were are been".split())
_MOST_TOKENS = 9
_USUAL, _UNUSUAL, _TRANSITIVE = 0.15, 0.02, 0.2
"""Shares of a verb's uses: before its own preposition, before a stray one, before an object."""


def ends_phrase(token: str) -> bool:
    return token in _STOPS or not (token[-1].isalnum() or token in "-\"'")


def odd_prepositions(shares: NDArray[np.float64]) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """(..., prepositions): those that a verb mostly has, and if it takes an object, those that it
    seldom has."""
    own, objects = shares[..., :-1], shares[..., -1:]
    return own > _USUAL, (own < _UNUSUAL) & (objects > _TRANSITIVE)


def own_prepositions(shares: NDArray[np.float64]) -> tuple[list[str], list[str]]:
    """The same for one verb, as words."""
    usual, unusual = odd_prepositions(shares)
    return list(compress(PREPOSITIONS, usual)), list(compress(PREPOSITIONS, unusual))


class Collocations:
    """A stem is the commonest lemma of a word, as a word's number in the thesaurus."""

    def __init__(
        self, thesaurus: Thesaurus, arrays: Arrays, wrong: Sequence[Sequence[str]]
    ) -> None:
        """A row of `wrong` has the written and the meant lemma, a side, and the collocates."""
        self._thesaurus, self._arrays, self.wrong = thesaurus, arrays, wrong
        closed = np.arange(len(arrays["stems"]), len(thesaurus.words))
        self.stems: NDArray[np.int64] = np.append(arrays["stems"], closed)
        self._pairs, self._scores = arrays["pairs"], arrays["scores"]
        self.shares: NDArray[np.float64] = np.pad(
            arrays["shares"], ((0, len(closed)), (0, 0))
        ).astype(np.float64)
        """(stems, prepositions + 1): how often each follows, and last a noun phrase."""
        self._rules: dict[str, list[tuple[str, str, frozenset[str]]]] = {}
        for written, meant, side, collocates in wrong:
            self._rules.setdefault(written, []).append((meant, side, frozenset(collocates.split())))

    @classmethod
    def load(cls, checkpoint: Checkpoint, thesaurus: Thesaurus) -> Collocations:
        return cls(thesaurus, checkpoint.arrays(FILE), checkpoint.table(_WRONG))

    def save(self, folder: Path) -> None:
        write_arrays(folder / FILE, self._arrays)
        write_table(folder / _WRONG, self.wrong)

    def attraction(
        self, words: NDArray[np.int64], before: NDArray[np.int64], after: NDArray[np.int64]
    ) -> NDArray[np.float64]:
        """(words, 2): the strongest and the summed mutual information of each word with its rows
        of words on each side. -1 is no word."""
        own, others = self.stems[words][:, None], np.hstack([before, after])
        present = (others >= 0) & (words >= 0)[:, None]
        keys = np.hstack([self.stems[before] << 16 | own, own << 16 | self.stems[after]])
        keys = keys[present].astype(np.uint32)
        rows = self._pairs.searchsorted(keys).clip(max=len(self._pairs) - 1)
        scores = np.zeros(present.shape)
        scores[present] = np.where(self._pairs[rows] == keys, self._scores[rows], 0)
        return np.column_stack([scores.max(1) / LEVELS, scores.sum(1) / LEVELS])

    def collocates(self, lemmas: Iterable[str]) -> frozenset[str]:
        """Every word with which one of them is a wrong pairing."""
        return frozenset(w for m in lemmas for *_, own in self._rules.get(m, ()) for w in own)

    def corrections(
        self, lemma: str, tokens: Sequence[str], at: int
    ) -> Iterator[tuple[str, float]]:
        """The lemmas that a known wrong pairing asks for in place of this one, each with its
        collocate's tie to the word."""
        partners: dict[str, dict[str, float]] = {}
        for meant, side, collocates in self._rules.get(lemma, ()):
            if side not in partners:
                partners[side] = self._partners(side, tokens, at)
            for collocate in collocates & partners[side].keys():
                yield meant, partners[side][collocate]

    def collocate(self, lemmas: Iterable[str], meant: str, tokens: Sequence[str], at: int) -> str:
        """The word of the sentence for which a known wrong pairing asks for `meant`, or ""."""
        rules = (rule for lemma in lemmas for rule in self._rules.get(lemma, ()))
        for _, side, collocates in (rule for rule in rules if rule[0] == meant):
            found = collocates & self._partners(side, tokens, at).keys()
            if words := [token for token in tokens if found & {token, self.stem(token)}]:
                return words[0]
        return ""

    def tie(self, collocates: frozenset[str], side: str, tokens: Sequence[str], at: int) -> float:
        """Of the word to the closest of these, from 0 to 1."""
        partners = self._partners(side, tokens, at)
        return max((partners[word] for word in collocates & partners.keys()), default=0)

    def _partners(self, side: str, tokens: Sequence[str], at: int) -> dict[str, float]:
        """The neighbour on that side and the head of the phrase there, with their stems, and how
        closely each is tied to the word. A verb's object may also stand before it, as in `the
        mistake that I made`."""
        found: dict[str, float] = {}
        if side == "after":
            found = self._heads_after(tokens, at) | dict.fromkeys(tokens[at + 1 : at + 2], 1.0)
        back = at - 1
        while back > max(at - 5, 0) and tokens[back] in _RELATIVES:
            back -= 1
        has_object = "".join(tokens[at + 1 : at + 2]) in NOUN_STARTS
        fronted = back < at - 1 and not has_object and tokens[back] not in FUNCTION_WORDS
        if back >= 0 and (side == "before" or fronted):
            found[tokens[back]] = 1.0
        return {self.stem(token): tie for token, tie in found.items()} | found

    def _heads_after(self, tokens: Sequence[str], at: int) -> dict[str, float]:
        """The last two words of the first run of content words, of which one is the head. Those
        of a run behind `of` are tied by the share of that head's uses that have `of`, which is high
        for a noun of quantity or kind."""
        found: dict[str, float] = {}
        run: list[str] = []
        tie = 1.0
        for token in tokens[at + 1 : at + 1 + _MOST_TOKENS]:
            if token not in FUNCTION_WORDS and not ends_phrase(token):
                run.append(token)
            elif token == PREPOSITIONS[_OF] and run and run[-1] in self._thesaurus.ids:
                found = dict.fromkeys(run[-2:], tie) | found
                tie *= self.shares.item(self.stems.item(self._thesaurus.ids[run[-1]]), _OF)
                run = []
            elif run or token in PREPOSITIONS or ends_phrase(token):
                break
        return dict.fromkeys(run[-2:], tie) | found

    def stem(self, token: str) -> str:
        number = self._thesaurus.ids.get(token)
        return token if number is None else self._thesaurus.words[self.stems[number]]
