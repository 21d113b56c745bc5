"""The words that may be meant by a written one, with what is known of each before any context."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from rapidfuzz.distance import JaroWinkler

from gecnn.english.choice.thesaurus import FORMS, FUNCTION_WORDS, PARTS, Link, Thesaurus
from gecnn.english.sound import sound_key
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.quantised import Quantised

N_STANDING = 16
RAREST = -16.0
USUAL_RISK = -4.6
_MOST_CLOSE, _MOST_GUESSED = 10, 40
_NEGATIONS = ("un", "in", "im", "ir", "il", "dis", "non", "mis")

Habit = tuple[str, str]
"""A user's own confusion: the lemmas written and meant."""


class Rivals(NamedTuple):
    """Each field has a row for each rival."""

    words: NDArray[np.int64]
    entries: NDArray[np.int64]
    sources: NDArray[np.int64]
    """The entry that the written word has if this is meant, or -1 if it has none."""
    links: NDArray[np.float64]
    habits: NDArray[np.int64]

    def only(self, rows: NDArray[np.int64] | NDArray[np.bool_]) -> Rivals:
        return Rivals._make(field[rows] for field in self)


def log_priors(links: NDArray[np.float64], risks: NDArray[np.float64]) -> NDArray[np.float64]:
    """The log-chance that a use of a word stands for another, from `Link.PRIOR` and its risk."""
    priors: NDArray[np.float64] = 2 * np.log(links + 0.02) + risks
    return priors


class Proposer:
    def __init__(self, thesaurus: Thesaurus, encoder: Encoder, habits: Sequence[Habit]) -> None:
        self._thesaurus, self._encoder = thesaurus, encoder
        self._habits: dict[str, dict[str, int]] = {}
        for number, (written, meant) in enumerate(habits):
            self._habits.setdefault(written, {})[meant] = number
        self.close = lru_cache(maxsize=1 << 15)(self._close)
        self._unit = lru_cache(maxsize=1 << 14)(self._make_unit)
        self._likeness_to_all = lru_cache(maxsize=64)(self._cosines_with_all)
        self._sound = lru_cache(maxsize=1 << 15)(sound_key)

    def wide(
        self, written: str, parts: str, fits: NDArray[np.float64], hints: Iterable[str]
    ) -> Rivals:
        """Every linked word, those that the encoder guesses by `fits` (words,), and the
        neighbours of the word's vector, and `hints`. An unknown word may be any of the `parts`."""
        thesaurus = self._thesaurus
        readings = [(e, form) for e, form in thesaurus.readings(written) if self._part(e) in parts]
        wanted = [(thesaurus.parts[e], form, e) for e, form in readings] or [
            (PARTS.index(part), form, -1) for part in parts for form in range(len(FORMS[part]))
        ]
        likeness = self._likeness_to_all(written)
        scores = fits + thesaurus.log_rates
        hinted = [thesaurus.ids[word] for word in hints if word in thesaurus.ids]
        found = []
        for part, form, source in wanted:
            entries = np.flatnonzero((thesaurus.parts == part) & (thesaurus.forms[:, form] >= 0))
            words = thesaurus.forms[entries, form]
            n = _MOST_GUESSED // (1 if readings else 4)
            chosen = [
                entries[
                    np.argpartition(-(scores + w * likeness)[words], min(n, len(words) - 1))[:n]
                ]
                for w in (4, 18)
            ]
            chosen.append(entries[np.isin(words, hinted)])
            if source >= 0:
                chosen += [thesaurus.links(source)[0], self._habitual(source)]
            found.append(self._rivals(written, source, form, np.unique(np.concatenate(chosen))))
        return _joined(found)

    def standing(self, written: str, rivals: Rivals) -> NDArray[np.float64]:
        """(rivals, N_STANDING)"""
        thesaurus, (words, entries, sources, links, _) = self._thesaurus, rivals
        meant, known = [thesaurus.words[word] for word in words], sources >= 0
        lemmas = [thesaurus.lemma(s) if s >= 0 else written for s in sources]
        others = list(map(thesaurus.lemma, entries))
        own_rate = (
            thesaurus.log_rates[thesaurus.ids[written]] if written in thesaurus.ids else RAREST
        )
        columns = [
            *links[:, : Link.OPPOSITE].T * 2,
            links[:, Link.PRIOR] > 0,
            3 * self._cosines(meant, [written]),
            3 * self._cosines(others, lemmas),
            [
                max(_likeness(a, b), _likeness(self._sound(a), self._sound(b)) - 0.4)
                for a, b in zip(lemmas, others, strict=True)
            ],
            thesaurus.log_rates[words] / 2 + 5,
            np.full(len(words), own_rate / 2 + 5),
            np.where(known, thesaurus.risks[sources], USUAL_RISK) - USUAL_RISK,
            thesaurus.popularity[entries] / 2,
            *(thesaurus.parts[entries] == PARTS.index(part) for part in "vn"),
        ]
        return np.column_stack(columns)

    def _close(self, written: str) -> Rivals | None:
        """The few that `check` tries: those of the confusion prior, and the user's habits."""
        found = []
        for source, form in () if written in FUNCTION_WORDS else self._thesaurus.readings(written):
            targets, links = self._thesaurus.links(source)
            order = np.argsort(-links[:, Link.PRIOR], kind="stable")
            listed = targets[order[links[order, Link.PRIOR] > 0]]
            entries = np.union1d(listed[: 3 * _MOST_CLOSE], self._habitual(source))
            found.append(self._rivals(written, source, form, entries))
        rivals = _joined(found) if found else None
        return rivals if rivals and len(rivals.words) else None

    def _rivals(self, written: str, source: int, form: int, entries: NDArray[np.int64]) -> Rivals:
        thesaurus = self._thesaurus
        links = np.zeros((len(entries), len(Link)))
        lemma = thesaurus.lemma(source) if source >= 0 else written
        if source >= 0:
            targets, known = thesaurus.links(source)
            _, rows, columns = np.intersect1d(entries, targets, True, True)
            links[rows] = known[columns]
        words, lemmas = thesaurus.forms[entries, form], list(map(thesaurus.lemma, entries))
        habits = np.array([self._habits.get(lemma, {}).get(m, -1) for m in lemmas], np.int64)
        fit = np.array([m != lemma and not _negates(lemma, m) for m in lemmas], bool)
        fit &= (words >= 0) & (words != thesaurus.ids.get(written, -1))
        fit &= (links[:, Link.OPPOSITE] == 0) | (habits >= 0)
        return Rivals(words, entries, np.full(len(entries), source), links, habits).only(fit)

    def _habitual(self, source: int) -> NDArray[np.int64]:
        meant = self._habits.get(self._thesaurus.lemma(source), ())
        entries = (e for word in meant for e, form in self._thesaurus.readings(word) if not form)
        return np.array([e for e in entries if self._part(e) == self._part(source)], np.int64)

    def _part(self, entry: int) -> str:
        return PARTS[int(self._thesaurus.parts[entry])]

    def _cosines(self, ones: Sequence[str], others: Sequence[str]) -> NDArray[np.float64]:
        """Of each pair, or of one word with all the others."""
        cosines: NDArray[np.float64] = np.einsum(
            "...i,...i", *(np.array(list(map(self._unit, words))) for words in (ones, others))
        )
        return cosines

    def _make_unit(self, word: str) -> NDArray[np.float64]:
        vector: NDArray[np.float64] = self._encoder.vectors([word]).values[0].double().numpy()
        return vector / max(float(np.linalg.norm(vector)), 1.0)

    def _cosines_with_all(self, written: str) -> NDArray[np.float32]:
        products = self._encoder.vectors([written]).linear(self.vectors, torch.zeros(1))[0]
        own = self._encoder.vectors([written]).dense().norm().clamp(min=1e-6)
        cosines: NDArray[np.float32] = (products / self._norms / own).numpy()
        return cosines

    @cached_property
    def vectors(self) -> Quantised:
        """Of the thesaurus's words."""
        return self._encoder.vectors(self._thesaurus.words)

    @cached_property
    def _norms(self) -> torch.Tensor:
        norms: torch.Tensor = self.vectors.dense().norm(dim=1)
        return norms


def _joined(groups: Sequence[Rivals]) -> Rivals:
    """Each word once, by its strongest link."""
    rivals = Rivals(*map(np.concatenate, zip(*groups, strict=True)))
    order = np.lexsort((-rivals.links.sum(1), -rivals.links[:, Link.PRIOR], -rivals.habits))
    return rivals.only(order[np.unique(rivals.words[order], return_index=True)[1]])


def _likeness(one: str, other: str) -> float:
    return max(JaroWinkler.similarity(one, other) - 0.6, 0) * 5


def _negates(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    prefixed = long.endswith(short) and long.removesuffix(short) in _NEGATIONS
    return prefixed or long == short.removesuffix("ful") + "less"
