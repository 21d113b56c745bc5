"""The quick first look at a batch, which passes the few words that a close rival might beat."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.english.choice.company import NOUN_STARTS, Company, own_prepositions
from gecnn.english.choice.rivals import Habit, log_priors
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, PARTS, Thesaurus
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.quantised import Quantised

LEAST_ODDS = -2.5
"""Of a rival against the written word, by the encoder and the prior."""
_SLACK = 1e-3


class Watch(NamedTuple):
    """What can make a word doubtful."""

    number: int
    habitual: bool
    collocates: frozenset[str]
    usual: list[str]
    unusual: list[str]


class Screen:
    def __init__(
        self, encoder: Encoder, thesaurus: Thesaurus, company: Company, habits: Sequence[Habit]
    ) -> None:
        self._encoder, self._thesaurus, self._company = encoder, thesaurus, company
        self._habitual = {written for written, _ in habits}
        sources, targets, priors = thesaurus.listed()
        written, meant = thesaurus.forms[sources], thesaurus.forms[targets]
        both = (written >= 0) & (meant >= 0) & (written != meant)
        order = np.argsort(written[both], kind="stable")
        self._rivals = meant[both][order]
        self._priors = log_priors(priors, thesaurus.risks[sources])[np.nonzero(both)[0]][order]
        self._starts = written[both][order].searchsorted(np.arange(len(thesaurus.words) + 1))
        self._values = torch.zeros(len(thesaurus.words), encoder.width, dtype=torch.int8)
        self._scales = torch.zeros(len(thesaurus.words))
        self.watch = lru_cache(maxsize=1 << 16)(self._watch)
        self._stem = lru_cache(maxsize=1 << 16)(company.stem)

    def passes(
        self,
        keys: Sequence[Sequence[str]],
        places: Sequence[tuple[int, int, Watch]],
        queries: Quantised,
    ) -> list[int]:
        """The numbers of the places that need a closer look. Each is a sentence and a token."""
        words = np.array([watch.number for *_, watch in places])
        firsts, sizes = self._starts[words], self._starts[words + 1] - self._starts[words]
        owners = np.repeat(np.arange(len(words)), sizes)
        rows = np.arange(len(owners)) + (firsts - np.cumsum(sizes) + sizes)[owners]
        asked = np.r_[words, self._rivals[rows]]
        fits = queries.dots_at(
            torch.from_numpy(np.r_[np.arange(len(words)), owners]),
            self._vectors(asked),
            torch.from_numpy(asked),
        ).numpy()
        odds = fits[len(words) :] - fits[owners] + self._priors[rows]
        beaten = {*owners[odds > LEAST_ODDS - _SLACK].tolist()}
        return [
            number
            for number, (source, at, watch) in enumerate(places)
            if number in beaten or watch.habitual or self._is_odd(watch, keys[source], at)
        ]

    def _is_odd(self, watch: Watch, keys: Sequence[str], at: int) -> bool:
        """Whether a wrong pairing or preposition may stand here."""
        if watch.collocates:
            near = keys[max(at - 5, 0) : at + 10]
            if not watch.collocates.isdisjoint([*near, *map(self._stem, near)]):
                return True
        following, after = (*keys[at + 1 : at + 3], "", "")[:2]
        if following in NOUN_STARTS:
            return bool(watch.usual)
        return following in watch.unusual and after in NOUN_STARTS

    def _vectors(self, wanted: NDArray[np.int64]) -> Quantised:
        """Of the thesaurus's words, filled in as they are needed. Threads write equal rows."""
        new = np.unique(wanted[self._scales.numpy()[wanted] == 0])
        if len(new):
            found = self._encoder.vectors([self._thesaurus.words[word] for word in new.tolist()])
            self._values[new] = found.values
            self._scales[new] = found.scales
        return Quantised(self._values, self._scales)

    def _watch(self, key: str) -> Watch | None:
        thesaurus, number = self._thesaurus, self._thesaurus.ids.get(key)
        if number is None or key in FUNCTION_WORDS:
            return None
        entries = [entry for entry, _ in thesaurus.readings(key)]
        lemmas = {*map(thesaurus.lemma, entries)}
        habitual = not self._habitual.isdisjoint(lemmas)
        if self._starts[number] == self._starts[number + 1] and not habitual:
            return None
        is_verb = any(PARTS[thesaurus.parts[entry]] == "v" for entry in entries)
        shares = self._company.shares[self._company.stems[number]] * is_verb
        return Watch(number, habitual, self._company.collocates(lemmas), *own_prepositions(shares))
