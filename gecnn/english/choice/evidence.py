"""What the context says of each rival: the encoder, KenLM, and the company of words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.english.choice.company import NOUN_STARTS, PREPOSITIONS, Company
from gecnn.english.choice.rivals import N_STANDING, RAREST, Habit, Proposer, Rivals, log_priors
from gecnn.english.choice.screen import LEAST_ODDS, Screen, Watch
from gecnn.english.choice.thesaurus import PARTS, Link, Thesaurus
from gecnn.english.choice.trigrams import Trigrams
from gecnn.english.lexicon import Lexicon
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel

N_EVIDENCE = N_STANDING + 22
KENLM = slice(N_STANDING, N_STANDING + 3)
_MARGIN = 5.0


class Arc(NamedTuple):
    """`words` take the place of `size` tokens."""

    words: tuple[str, ...]
    size: int
    part: str
    lemma: str
    habit: int = -1

    @property
    def is_preposition(self) -> bool:
        return self.size + len(self.words) > 2


class Case(NamedTuple):
    """The rivals of token `at` of sentence number `source`."""

    source: int
    at: int
    arcs: list[Arc]
    evidence: NDArray[np.float64]
    """(arcs, N_EVIDENCE)"""


class Examiner:
    """Sentences are lists of plain tokens."""

    def __init__(
        self,
        encoder: Encoder,
        ngram: NgramModel,
        lexicon: Lexicon,
        thesaurus: Thesaurus,
        company: Company,
        habits: Sequence[Habit],
    ) -> None:
        self.encoder, self.ngram, self.lexicon = encoder, ngram, lexicon
        self.thesaurus, self.company, self.habits = thesaurus, company, habits
        self._proposer = Proposer(thesaurus, encoder, habits)
        self._screen = Screen(encoder, thesaurus, company, habits)
        self._key = lru_cache(maxsize=1 << 16)(lambda token: lexicon.american(token.lower()))
        self._trigrams = Trigrams(ngram, lexicon)
        self._table = lru_cache(maxsize=1 << 13)(self._make_table)

    def asked(
        self,
        sentences: Sequence[Sequence[str]],
        places: Sequence[int],
        parts: str,
        hints: Sequence[Sequence[str]] = (),
    ) -> list[Case]:
        """A case with every rival of the `parts`, for one place in each sentence."""
        reading = self.encoder.read(sentences)
        sizes = np.array([len(tokens) + 1 for tokens in sentences])
        gaps = torch.from_numpy(np.cumsum(sizes) - sizes + places)
        queries = self.encoder.queries(reading.gaps(gaps, gaps + 1))
        keys = [list(map(self._key, tokens)) for tokens in sentences]
        own = queries.dots(
            self.encoder.vectors([k[at] for k, at in zip(keys, places, strict=True)])
        )
        fits = queries.linear(self._proposer.vectors, torch.zeros(1)).double().numpy()
        cases = []
        for source, (tokens, at) in enumerate(zip(sentences, places, strict=True)):
            hinted = map(self._key, hints[source] if hints else ())
            rivals = self._proposer.wide(keys[source][at], parts, fits[source], hinted)
            rows = fits[source][rivals.words], own[source].item()
            cases.append(Case(source, at, *self._rivals(tokens, keys[source], at, rivals, *rows)))
        return cases

    def doubted(self, sentences: Sequence[Sequence[str]]) -> list[Case]:
        """A case for each word that a close rival might beat, with those rivals alone."""
        keys = [list(map(self._key, tokens)) for tokens in sentences]
        places, gaps, first, watch_for = [], [], 0, self._screen.watch
        for source, tokens in enumerate(sentences):
            for at, watch in enumerate(map(watch_for, keys[source])):
                # A capital inside a sentence marks a name or a title.
                if watch and (not at or tokens[at].islower()):
                    places.append((source, at, watch))
                    gaps.append(first + at)
            first += len(tokens) + 1
        if not places:
            return []
        rows = torch.tensor(gaps)
        queries = self.encoder.queries(self.encoder.read(sentences).gaps(rows, rows + 1))
        values, scales = queries.values.numpy(), queries.scales.numpy()
        cases = []
        for number in self._screen.passes(keys, places, queries):
            source, at, watch = places[number]
            table, query, scale = self._table(keys[source][at]), values[number], scales.item(number)
            if table is None:
                continue
            own = keys[source]
            fits = (table.vectors.astype(np.float32) @ query) * table.scales * scale
            odds = fits[1:] - fits[0] + table.priors
            arcs: list[Arc] = []
            evidence = []
            if len(odds) and (odds.max() > LEAST_ODDS or self._is_miscollocation(table, own, at)):
                near = odds > min(odds.max(), 0) - _MARGIN
                rivals = table.rivals.only(near)
                arcs, rows_ = self._rivals(
                    sentences[source], own, at, rivals, fits[1:][near], fits[0]
                )
                evidence.append(rows_)
            for arc, row in self._prepositions(
                sentences[source], own, at, table.verb, watch, fits[0]
            ):
                arcs.append(arc)
                evidence.append(row)
            if arcs:
                cases.append(Case(source, at, arcs, np.vstack(evidence)))
                self._add_excuses(sentences[source], cases[-1], table.forms)
        return cases

    def _add_excuses(self, tokens: Sequence[str], case: Case, forms: Sequence[str]) -> None:
        excuses = self._trigrams.excuses(tokens, case.at, forms)
        case.evidence[:, -4:-1] = excuses
        case.evidence[:, -1] = np.tanh(case.evidence[:, KENLM.start] - max(excuses))

    def _is_miscollocation(self, table: _Table, keys: Sequence[str], at: int) -> bool:
        return any(True for m in table.lemmas for _ in self.company.corrections(m, keys, at))

    def _rivals(
        self,
        tokens: Sequence[str],
        keys: Sequence[str],
        at: int,
        rivals: Rivals,
        fits: NDArray[np.float64],
        own_fit: float,
    ) -> tuple[list[Arc], NDArray[np.float64]]:
        thesaurus, written = self.thesaurus, keys[at]
        arcs = [
            Arc((thesaurus.words[word],), 1, PARTS[thesaurus.parts[e]], thesaurus.lemma(e), habit)
            for word, e, habit in zip(
                *(f.tolist() for f in (rivals.words, rivals.entries, rivals.habits)), strict=True
            )
        ]
        number = thesaurus.ids.get(written, -1)
        attraction = self.company.attraction(np.r_[number, rivals.words], keys, at) / 3
        lemmas = {thesaurus.lemma(entry) for entry, _ in thesaurus.readings(written)}
        wanted = {meant for m in lemmas for meant in self.company.corrections(m, keys, at)}
        own_rate = thesaurus.log_rates[number] if number >= 0 else RAREST
        evidence = np.zeros((len(arcs), N_EVIDENCE))
        evidence[:, :N_STANDING] = self._proposer.standing(written, rivals)
        columns = [
            *self._trigrams.gains(tokens, at, [arc[:2] for arc in arcs]).T,
            fits / 3,
            own_fit / 3,
            (fits - own_fit + thesaurus.log_rates[rivals.words] - own_rate) / 4,
            *attraction[1:].T,
            *attraction[0],
            [2 * (arc.lemma in wanted) for arc in arcs],
            bool(wanted),
            sum(
                not self.lexicon[key].known
                for key in keys[max(at - 2, 0) : at + 3]
                if key.isalpha()
            ),
        ]
        for column, values in enumerate(columns, N_STANDING):
            evidence[:, column] = values
        return arcs, evidence

    def _prepositions(
        self,
        tokens: Sequence[str],
        keys: Sequence[str],
        at: int,
        verb: str,
        watch: Watch,
        own_fit: float,
    ) -> Iterator[tuple[Arc, NDArray[np.float64]]]:
        """A verb with the preposition that it mostly has, or without one that it seldom has."""
        following, after = (*keys[at + 1 : at + 3], "", "")[:2]
        if following in NOUN_STARTS:
            arcs = [(Arc((keys[at], p), 1, "v", verb), p) for p in watch.usual]
        elif following in watch.unusual and after in NOUN_STARTS:
            arcs = [(Arc((keys[at],), 2, "v", verb), following)]
        else:
            return
        if not arcs or "".join(keys[max(at - 1, 0) : at]) in NOUN_STARTS - {"you", "it"}:
            return
        shares = self.company.shares[self.company.stems[self.thesaurus.ids[keys[at]]]]
        gains = self._trigrams.gains(tokens, at, [arc[:2] for arc, _ in arcs])
        for (arc, preposition), gain in zip(arcs, gains, strict=True):
            if gain[0] > 0:
                row = np.zeros(N_EVIDENCE)
                row[KENLM], row[KENLM.stop + 1] = gain, own_fit / 3
                share = shares[PREPOSITIONS.index(preposition)]
                passive = not {"is", "are", "was", "were", "be", "been"}.isdisjoint(
                    keys[max(at - 2, 0) : at]
                )
                row[-9:-4] = (
                    2 - arc.size,
                    arc.size - 1,
                    math.log(share + 1e-3) / 2,
                    math.log(shares[-1] + 1e-3) / 2,
                    passive,
                )
                yield arc, row

    def _make_table(self, key: str) -> _Table | None:
        thesaurus, rivals = self.thesaurus, self._proposer.close(key)
        if rivals is None:
            return None
        vectors = self.encoder.vectors([key, *(thesaurus.words[word] for word in rivals.words)])
        priors = log_priors(rivals.links[:, Link.PRIOR], thesaurus.risks[rivals.sources])
        entries = [entry for entry, _ in thesaurus.readings(key)]
        verb = next((thesaurus.lemma(e) for e in entries if PARTS[thesaurus.parts[e]] == "v"), "")
        return _Table(
            rivals,
            vectors.values.numpy(),
            vectors.scales.double().numpy(),
            np.where(rivals.habits >= 0, 20, priors),
            frozenset(map(thesaurus.lemma, entries)),
            [thesaurus.words[w] for w in np.unique(thesaurus.forms[entries]) if w >= 0],
            verb,
        )


class _Table(NamedTuple):
    """What `check` keeps for a written word. Its own vector comes before its rivals'."""

    rivals: Rivals
    vectors: NDArray[np.int8]
    scales: NDArray[np.float64]
    priors: NDArray[np.float64]
    lemmas: frozenset[str]
    forms: list[str]
    verb: str
