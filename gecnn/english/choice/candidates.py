"""The words that may be meant by a written one, with what is known of each before any context."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import AnyStr, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from rapidfuzz.distance import JaroWinkler

from gecnn._native.network import products
from gecnn.english.choice.thesaurus import (
    FORMS,
    FUNCTION_WORDS,
    OPEN_PARTS,
    PARTS,
    USUAL_RISK,
    Link,
    Thesaurus,
)
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.quantised import Quantised

RAREST = -16.0
_MOST_CLOSE, _MOST_GUESSED, _MOST_RESHAPED = 30, 40, 20
_NEGATIONS = ("un", "in", "im", "ir", "il", "dis", "non", "mis")

LemmaPair = tuple[str, str]
"""A user's own confusion: the lemmas written and meant."""


class WordCandidates(NamedTuple):
    """Each field has a row for each candidate."""

    words: NDArray[np.int64]
    entries: NDArray[np.int64]
    sources: NDArray[np.int64]
    """The entry that the written word has if this is meant, or -1 if it has none."""
    links: NDArray[np.float64]
    habits: NDArray[np.int64]

    @classmethod
    def joined(cls, groups: Sequence[WordCandidates]) -> WordCandidates:
        return cls(*map(np.concatenate, zip(*groups, strict=True)))

    def only(self, rows: NDArray[np.int64] | NDArray[np.bool_]) -> WordCandidates:
        return WordCandidates._make(field[rows] for field in self)


class ChoiceProposer:
    def __init__(
        self,
        thesaurus: Thesaurus,
        encoder: Encoder,
        habits: Sequence[LemmaPair],
        sound: Callable[[str], bytes],
    ) -> None:
        self._thesaurus, self._encoder = thesaurus, encoder
        self._habits: dict[str, dict[str, int]] = {}
        for number, (written, meant) in enumerate(habits):
            self._habits.setdefault(written, {})[meant] = number
        self._likeness_to_all = lru_cache(maxsize=64)(self._cosines_with_all)
        self._in_form = lru_cache(maxsize=None)(self._find_in_form)
        self._sound = lru_cache(maxsize=1 << 12)(sound)
        self._resemblance = lru_cache(maxsize=1 << 13)(self._find_resemblance)
        self._words = np.array(thesaurus.words, object)
        n = len(thesaurus.words)
        self._met = Quantised(np.zeros((n, encoder.width), np.int8), np.zeros(n, "f"))

    def wide(
        self, written: str, parts: str, fits: NDArray[np.float64], hints: Iterable[str]
    ) -> WordCandidates:
        """Every linked word, those that the encoder guesses by `fits` (words,), and the
        neighbours of the word's vector, and `hints`. An unknown word may be any of the `parts`.
        A few come in another form or part of speech than the written word's."""
        thesaurus = self._thesaurus
        readings = [(e, form) for e, form in thesaurus.readings(written) if self._part(e) in parts]
        wanted = [(thesaurus.parts[e], form, e) for e, form in readings] or [
            (PARTS.index(part), form, -1)
            for part in parts
            for form in range(len(FORMS.get(part, ())))
        ]
        likeness = self._likeness_to_all(written)
        scores = fits + thesaurus.log_rates
        searches = [scores + weight * likeness for weight in (4, 18)]
        hinted = [thesaurus.ids[word] for word in hints if word in thesaurus.ids]
        found = []
        for part, form, source in wanted:
            entries, words = self._in_form(part, form)
            n = _MOST_GUESSED // (1 if readings else 4)
            chosen = [entries[_best(own[words], n)] for own in searches]
            chosen.append(entries[np.isin(words, hinted)])
            if source >= 0:
                linked = thesaurus.links(source)[0]
                chosen += [linked[thesaurus.parts[linked] == part], self._habitual(source)]
            found.append(self._candidates(written, source, form, np.unique(np.concatenate(chosen))))
        candidates = WordCandidates.joined(found)
        candidates = candidates.only(_strongest(candidates, candidates.words))
        sources = list(dict.fromkeys(source for *_, source in wanted))
        others = self._reshaped(written, sources, parts, scores, np.mean(searches, 0))
        return WordCandidates.joined(
            [candidates, others.only(~np.isin(others.words, candidates.words))]
        )

    def _reshaped(
        self,
        written: str,
        sources: Sequence[int],
        parts: str,
        scores: NDArray[np.float64],
        search: NDArray[np.float64],
    ) -> WordCandidates:
        """The best words of the `search` and those that real errors stood for, of any of the
        `parts`, each in the form that `scores` best."""
        thesaurus, found = self._thesaurus, []
        words = _best(search, _MOST_RESHAPED).tolist()
        guessed = [e for word in words for e, _ in thesaurus.readings(thesaurus.words[word])]
        for source in sources:
            entries = np.array(guessed, np.int64)
            if source >= 0:
                linked, links = thesaurus.links(source)
                entries = np.append(entries, linked[links[:, [Link.PRIOR, Link.COUNTED]].any(1)])
            entries = np.unique(entries)
            entries = entries[np.isin(thesaurus.parts[entries], list(map(PARTS.index, parts)))]
            forms = thesaurus.forms[entries]
            best = np.where(forms >= 0, scores[forms], -np.inf).argmax(1)
            found.append(self._candidates(written, source, best, entries))
        candidates = WordCandidates.joined(found)
        candidates = candidates.only(_strongest(candidates, candidates.words))
        own = thesaurus.forms[[entry for entry, _ in thesaurus.readings(written)]]
        return candidates.only(~np.isin(candidates.words, own))

    def _find_in_form(self, part: int, form: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The entries of a part of speech that have the form, and their words."""
        thesaurus = self._thesaurus
        entries = np.flatnonzero((thesaurus.parts == part) & (thesaurus.forms[:, form] >= 0))
        return entries, thesaurus.forms[entries, form]

    def close(self) -> tuple[NDArray[np.int64], WordCandidates]:
        """The few that `check` tries, for all words at once: those of the confusion prior, and
        the user's habits. With them comes each one's written word, in order."""
        thesaurus, forms = self._thesaurus, self._thesaurus.forms
        sources, entries, links = thesaurus.listed()
        # One error between unrelated words is more often a rewriting than a confusion.
        attested = links[:, : Link.OPPOSITE].any(1) | (links[:, Link.SUPPORT] > 0)
        parts = thesaurus.parts[sources]
        attested &= (parts == thesaurus.parts[entries]) & (parts < len(OPEN_PARTS))
        sources, entries, links = sources[attested], entries[attested], links[attested]
        strengths = links[:, Link.PRIOR] + links[:, Link.COUNTED]
        order = np.argsort(3 * sources - strengths, kind="stable")
        ranks = np.arange(len(order)) - sources.searchsorted(sources)
        listed = WordCandidates(entries, entries, sources, links, np.full(len(entries), -1))
        listed = listed.only(np.sort(order[ranks < _MOST_CLOSE]))
        lemmas = forms[listed.sources, 0], forms[listed.entries, 0]
        fit = (lemmas[0] != lemmas[1]) & (listed.links[:, Link.OPPOSITE] == 0)
        fit &= ~np.fromiter(map(_negates, *(self._words[side] for side in lemmas)), bool)
        own = [
            (word, e) for word in self._habits for e, form in thesaurus.readings(word) if not form
        ]
        habitual = [self._candidates(word, e, 0, np.unique(self._habitual(e))) for word, e in own]
        pairs = WordCandidates.joined([listed.only(fit), *habitual])

        written, meant = forms[pairs.sources], forms[pairs.entries]
        barred = [thesaurus.ids[word] for word in FUNCTION_WORDS if word in thesaurus.ids]
        both = (written >= 0) & (meant >= 0) & (written != meant) & ~np.isin(written, barred)
        candidates = pairs.only(np.nonzero(both)[0])._replace(words=meant[both])
        rows = _strongest(candidates, written[both] * len(self._words) + candidates.words)
        return written[both][rows], candidates.only(rows)

    def priors(
        self, written: Sequence[str], owners: NDArray[np.int64], candidates: WordCandidates
    ) -> dict[str, ArrayLike]:
        """The features that need no context. `owners` has each candidate's row in `written`."""
        thesaurus, (words, entries, sources, links, _) = self._thesaurus, candidates
        known, lemmas, others = sources >= 0, *thesaurus.forms[[sources, entries], 0]
        vectors = self.vectors_with(np.concatenate([words, lemmas, others]))
        own = self._encoder.vectors(written)
        kinship = _cosines(vectors, lemmas, vectors, others)
        kinship[~known] = _cosines(own, owners[~known], vectors, others[~known])
        names = np.where(known, self._words[lemmas], np.array(written, object)[owners])
        return {
            **{link.name.lower(): 2 * links[:, link] for link in Link if link != Link.OPPOSITE},
            "listed": links[:, Link.PRIOR] > 0,
            "cosine": 3 * _cosines(own, owners, vectors, words),
            "lemma_cosine": 3 * kinship,
            "resemblance": list(map(self._resemblance, names, self._words[others])),
            "log_rate": thesaurus.log_rates[words] / 2 + 5,
            "typed_log_rate": self.log_rates(written)[owners] / 2 + 5,
            "risk": np.where(known, thesaurus.risks[sources], USUAL_RISK) - USUAL_RISK,
            "popularity": thesaurus.popularity[entries] / 2,
            "verb": thesaurus.parts[entries] == PARTS.index("v"),
            "noun": thesaurus.parts[entries] == PARTS.index("n"),
            "counted_risk": known * thesaurus.counted_risks[sources],
            "log_errors": known * thesaurus.log_errors[sources] / 2,
            "counted_popularity": thesaurus.counted_popularity[entries] / 2,
        }

    def shapes(
        self, written: NDArray[np.int64], candidates: WordCandidates
    ) -> dict[str, NDArray[np.bool_]]:
        """The features in which `wide` candidates may differ from `close` ones. `written` has
        each one's written word."""
        thesaurus, (words, entries, sources, *_) = self._thesaurus, candidates
        known, (parts, own) = sources >= 0, thesaurus.parts[[entries, sources]]
        alike = (thesaurus.forms[sources] == written[:, None]) & (
            thesaurus.forms[entries] == words[:, None]
        )
        return {
            "unlisted_word": ~known,
            "other_form": known & (parts == own) & ~alike.any(1),
            "other_part": known & (parts != own),
            "closed": parts >= len(OPEN_PARTS),
            "typed_closed": known & (own >= len(OPEN_PARTS)),
            "modal": known & (parts == own) & (parts == PARTS.index("m")),
        }

    def log_rates(self, words: Sequence[str]) -> NDArray[np.float64]:
        numbers = np.array([self._thesaurus.ids.get(word, -1) for word in words], np.int64)
        return np.where(numbers >= 0, self._thesaurus.log_rates[numbers], RAREST)

    def vectors_with(self, wanted: NDArray[np.int64]) -> Quantised:
        """Like `vectors`, but filled in as rows are `wanted`. Threads write equal rows."""
        values, scales = self._met.arrays
        new = np.unique(wanted[scales[wanted] == 0])
        if len(new):
            values[new], scales[new] = self._encoder.vectors(self._words[new].tolist()).arrays
        return self._met

    def _candidates(
        self, written: str, source: int, form: int | NDArray[np.int64], entries: NDArray[np.int64]
    ) -> WordCandidates:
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
        return WordCandidates(words, entries, np.full(len(entries), source), links, habits).only(
            fit
        )

    def _habitual(self, source: int) -> NDArray[np.int64]:
        meant = self._habits.get(self._thesaurus.lemma(source), ())
        entries = (e for word in meant for e, form in self._thesaurus.readings(word) if not form)
        return np.array([e for e in entries if self._part(e) == self._part(source)], np.int64)

    def _part(self, entry: int) -> str:
        return PARTS[int(self._thesaurus.parts[entry])]

    def _find_resemblance(self, one: str, other: str) -> float:
        return max(_likeness(one, other), _likeness(self._sound(one), self._sound(other)) - 0.4)

    def _cosines_with_all(self, written: str) -> NDArray[np.float32]:
        own = self._encoder.vectors([written])
        length = max(np.linalg.norm(own.dense()), 1e-6)
        cosines: NDArray[np.float32] = own.linear(self.vectors)[0] / self._norms / length
        return cosines

    @cached_property
    def vectors(self) -> Quantised:
        """Of the thesaurus's words."""
        return self._encoder.vectors(self._thesaurus.words)

    @cached_property
    def _norms(self) -> NDArray[np.float32]:
        norms: NDArray[np.float32] = np.linalg.norm(self.vectors.dense(), axis=1)
        return norms


def _best(scores: NDArray[np.float64], n: int) -> NDArray[np.int64]:
    """The rows of the `n` highest, in no order."""
    return (
        np.argpartition(-scores, min(n, len(scores) - 1))[:n]
        if n < len(scores)
        else np.arange(len(scores))
    )


def _strongest(candidates: WordCandidates, keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each distinct key in order, the row with the strongest link."""
    order = np.lexsort(
        (-candidates.links.sum(1), -candidates.links[:, Link.PRIOR], -candidates.habits)
    )
    rows: NDArray[np.int64] = order[np.unique(keys[order], return_index=True)[1]]
    return rows


def _cosines(
    ones: Quantised, rows: NDArray[np.int64], others: Quantised, other_rows: NDArray[np.int64]
) -> NDArray[np.float64]:
    left, right = (ones.arrays[0], rows), (others.arrays[0], other_rows)
    squares = products(*left, *left).astype(np.float64) * products(*right, *right)
    cosines: NDArray[np.float64] = products(*left, *right) / np.sqrt(squares).clip(min=1)
    return cosines


def _likeness(one: AnyStr, other: AnyStr) -> float:
    return max(JaroWinkler.similarity(one, other) - 0.6, 0) * 5


def _negates(one: str, other: str) -> bool:
    short, long = (other, one) if len(other) < len(one) else (one, other)
    if long.endswith(short):
        return long.removesuffix(short) in _NEGATIONS
    return long.endswith("less") and long[:-4] == short.removesuffix("ful")
