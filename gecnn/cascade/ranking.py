"""`suggest` with the hub encoder: its guesses join the fast ranker's, and both weigh them all."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from gecnn.cascade.hub import HubEncoder, HubGap
from gecnn.documents.sentences import sentences_around
from gecnn.english.tokens import cased_like
from gecnn.findings import Query, Suggestion
from gecnn.pipeline.lattices import shares_given_error
from gecnn.scorers.batches import batched

_BATCH = 128
_WIDE = 50
"""Pieces on each side of the word. Speed matters less here than in checking."""
_GUESSES, _MOST_RANKED, _MOST_LONG = 60, 100, 10


Ranking = list[tuple[Suggestion, float]]


class FastRanker(Protocol):
    """The model of a check whose spec `ranks`."""

    def rank(self, queries: Sequence[Query], hints: Sequence[Sequence[str]]) -> list[Ranking]:
        """Every candidate with its weight in the confusion prior. `hints` compete too."""

    def family(self, word: str) -> set[str]:
        """Its forms."""

    def in_dialect(self, words: list[Suggestion], lang: str) -> list[Suggestion]: ...


class Mix(NamedTuple):
    """The weight of each feature of a candidate. `gecnn.training.mixing` learns them from real
    errors alone: generated ones follow the confusion prior, and would teach to overtrust it."""

    fast: float
    prior: float
    hub: float
    likeness: float
    pieces: float
    form: float
    tuned: float = 0.0


class RankedWord(NamedTuple):
    text: str
    origin: str
    """The fast ranker's word, of which this may be another form."""
    fast: float
    prior: float


class HubRanker(NamedTuple):
    fast: FastRanker
    hub: HubEncoder
    mix: Mix
    tuned: Callable[[Query, Sequence[str]], Sequence[float]] = lambda _, words: [0] * len(words)
    """The tuned encoder's log-probability of each word, if there is such an encoder."""

    def rank(self, queries: Sequence[Query]) -> Iterator[list[Suggestion]]:
        """Each word once, in its likeliest form."""
        for candidates, features in self.features(queries):
            (shares,) = shares_given_error(features @ self.mix, [len(candidates)])
            merged: dict[str, tuple[str, float]] = {}
            for candidate, share in sorted(
                zip(candidates, shares, strict=True), key=lambda p: -p[1]
            ):
                text, total = merged.get(candidate.origin, (candidate.text, 0.0))
                merged[candidate.origin] = text, total + share
            ranked = sorted(merged.values(), key=lambda pair: -pair[1])
            yield [Suggestion(text, round(share, 6)) for text, share in ranked]

    def widened(self, query: Query, shares: dict[str, float], lang: str) -> dict[str, float]:
        """The mean of the `shares` and of `rank`, which is not bound to known confusions."""
        (ranked,) = self.rank([query])
        others = {s.text: s.score for s in self.fast.in_dialect(ranked, lang)} or shares
        return {word: (shares.get(word, 0) + others.get(word, 0)) / 2 for word in shares | others}

    def features(
        self, queries: Sequence[Query]
    ) -> Iterator[tuple[list[RankedWord], NDArray[np.float64]]]:
        """The candidates of each word, and (candidates, len(Mix))."""
        family = self.fast.family
        for batch in batched(queries, lambda _: 1, _BATCH):
            gaps = [HubGap(text[:a], text[b:], [text[a:b]], _WIDE) for text, a, b in batch]
            guesses = [
                {*map(str.lower, own)} - family(gap.fillers[0].lower())
                for gap, own in zip(
                    gaps, self.hub.guesses([s.calmed() for s in gaps], _GUESSES), strict=True
                )
            ]
            hints = [sorted(own.union(*map(family, own))) for own in guesses]
            sentences = [Query(*sentences_around(*query)) for query in batch]
            rankings = self.fast.rank(sentences, hints)
            lists = [list(self._candidates(*pair)) for pair in zip(rankings, guesses, strict=True)]
            filled = [
                gap._replace(
                    fillers=[*gap.fillers, *(candidate.text for candidate in own)]
                ).calmed()
                for gap, own in zip(gaps, lists, strict=True)
            ]
            verdicts = self.hub.verdicts(filled, 0)
            for query, own, (scores, _) in zip(sentences, lists, verdicts, strict=True):
                fast = np.array([(candidate.fast, candidate.prior) for candidate in own]).reshape(
                    -1, 2
                )
                fit, _, pieces, _, _, likeness = scores[1:].T
                other_form = [candidate.text != candidate.origin for candidate in own]
                tuned = self.tuned(query, [candidate.text for candidate in own])
                yield own, np.column_stack([fast, fit, likeness, pieces > 1, other_form, tuned])

    def _candidates(self, ranking: Ranking, guessed: set[str]) -> Iterator[RankedWord]:
        """The fast ranker keeps the written word's form, which may be wrong too, so the hub may
        guess another. Each further piece costs a pass, so only likely words may have several."""
        family = self.fast.family
        unused = guessed - {suggestion.text.lower() for suggestion, _ in ranking}
        for rank, (suggestion, prior) in enumerate(ranking):
            word, lower = suggestion.text, suggestion.text.lower()
            forms = unused & family(lower)
            unused -= forms
            texts = [cased_like(form, word) for form in sorted(forms)]
            if (
                rank < _MOST_LONG
                or lower in guessed
                or (rank < _MOST_RANKED and self.hub.is_piece(lower))
            ):
                texts.append(word)
            fast = math.log(suggestion.score + 1e-6)
            yield from (RankedWord(text, word, fast, prior) for text in texts)
