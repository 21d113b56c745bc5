"""`suggest` with the hub encoder: its guesses join the fast ranker's, and both weigh them all."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.cascade.hub import HubEncoder, Slot
from gecnn.documents.sentences import sentences_around
from gecnn.english.choice.check import ChoiceCheck, Ranking
from gecnn.english.choice.thesaurus import Link
from gecnn.english.tokens import cased_like
from gecnn.findings import Query, Suggestion
from gecnn.scorers.batches import batched
from gecnn.scorers.contests import Contests

_BATCH = 128
_WIDE = 50
"""Pieces on each side of the word. Speed matters less here than in checking."""
_GUESSES, _MOST_RANKED, _MOST_LONG = 60, 100, 10


class Mix(NamedTuple):
    """The weight of each opinion of a rival. They are set, not trained: generated errors follow
    the confusion prior, so a head that learns from them trusts it far too much."""

    fast: float
    prior: float
    hub: float
    likeness: float
    pieces: float
    form: float


class Rival(NamedTuple):
    text: str
    origin: str
    """The fast ranker's word, of which this may be another form."""
    fast: float
    prior: float


class Ranker(NamedTuple):
    fast: ChoiceCheck
    hub: HubEncoder
    mix: Mix

    def rank(self, queries: Sequence[Query]) -> Iterator[list[Suggestion]]:
        """Each word once, in its likeliest form."""
        for rivals, opinions in self.opinions(queries):
            contest = Contests(torch.from_numpy(opinions @ self.mix), [len(rivals)])
            (shares,) = contest.marginals(changing=True) if rivals else ([],)
            merged: dict[str, tuple[str, float]] = {}
            for rival, share in sorted(zip(rivals, shares, strict=True), key=lambda p: -p[1]):
                text, total = merged.get(rival.origin, (rival.text, 0.0))
                merged[rival.origin] = text, total + share
            ranked = sorted(merged.values(), key=lambda pair: -pair[1])
            yield [Suggestion(text, round(share, 6)) for text, share in ranked]

    def opinions(
        self, queries: Sequence[Query]
    ) -> Iterator[tuple[list[Rival], NDArray[np.float64]]]:
        """The rivals of each word, and (rivals, len(Mix))."""
        family = self.fast.model.examiner.thesaurus.family
        for batch in batched(queries, lambda _: 1, _BATCH):
            slots = [Slot(text[:a], text[b:], [text[a:b]], _WIDE) for text, a, b in batch]
            guesses = [
                {*map(str.lower, own)} - family(slot.fillers[0].lower())
                for slot, own in zip(
                    slots, self.hub.guesses([s.calmed() for s in slots], _GUESSES), strict=True
                )
            ]
            hints = [sorted(own.union(*map(family, own))) for own in guesses]
            rankings = self.fast.rank([Query(*sentences_around(*query)) for query in batch], hints)
            lists = [list(self._rivals(*pair)) for pair in zip(rankings, guesses, strict=True)]
            filled = [
                slot._replace(fillers=[*slot.fillers, *(rival.text for rival in own)]).calmed()
                for slot, own in zip(slots, lists, strict=True)
            ]
            for own, (scores, _) in zip(lists, self.hub.verdicts(filled, 0), strict=True):
                fast = np.array([(rival.fast, rival.prior) for rival in own]).reshape(-1, 2)
                fit, _, pieces, _, _, likeness = scores[1:].T
                other_form = [rival.text != rival.origin for rival in own]
                yield own, np.column_stack([fast, fit, likeness, pieces > 1, other_form])

    def _rivals(self, ranking: Ranking, guessed: set[str]) -> Iterator[Rival]:
        """The fast ranker keeps the written word's form, which may be wrong too, so the hub may
        guess another. Each further piece costs a pass, so only likely words may have several."""
        family = self.fast.model.examiner.thesaurus.family
        unused = guessed - {suggestion.text.lower() for suggestion, _ in ranking}
        for rank, (suggestion, row) in enumerate(ranking):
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
            yield from (Rival(text, word, fast, row[Link.PRIOR]) for text in texts)
