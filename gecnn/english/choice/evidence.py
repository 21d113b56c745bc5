"""What the context says of each rival: the encoder, KenLM, and the company of words."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.english.choice.company import (
    MOST_COLLOCATES,
    NOUN_STARTS,
    PREPOSITIONS,
    Company,
    odd_prepositions,
)
from gecnn.english.choice.context import Context, Contexts
from gecnn.english.choice.rivals import N_STANDING, Habit, Proposer, Rivals
from gecnn.english.choice.screen import Field, Screen
from gecnn.english.choice.thesaurus import PARTS, Thesaurus
from gecnn.english.choice.trigrams import Trigrams
from gecnn.english.lexicon import Lexicon
from gecnn.scorers.encoder import Encoder, Reading
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.quantised import Quantised
from gecnn.scorers.word_arcs import Integers

N_EVIDENCE = N_STANDING + 22
KENLM = slice(N_STANDING, N_STANDING + 3)
_CONTEXT, _PREPOSITION, _EXCUSES = slice(KENLM.stop, -9), slice(-9, -4), slice(-4, -1)
_DETERMINERS = NOUN_STARTS - {"you", "it"}
_ARC = np.dtype([(name, np.int64) for name in ("word", "added", "size", "part", "lemma", "habit")])
"""An `Arc` in numbers. `added` is in `PREPOSITIONS`, or -1."""
_ADDED = [*((preposition,) for preposition in PREPOSITIONS), ()]
_BE = frozenset("is are was were be been".split())
_MODALS = "can could may might must shall should will would".split()
_ALSO_NOUNS = ("can", "may", "will")
_AFTER_MODALS = frozenset("i you he she it we they not be also only just".split())
_BEFORE_NOUNS = frozenset("a the my your his her its our their own free good".split())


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


class Draft(NamedTuple):
    """A batch's doubted arcs, in order of place, with all evidence but the costly excuses."""

    context: Context
    spots: Integers
    arcs: NDArray[np.void]
    """The fields of `_ARC`."""
    evidence: NDArray[np.float64]

    def excused(self, excuses: Sequence[float]) -> NDArray[np.float64]:
        """The evidence if every place had these."""
        return _excused(self.evidence, excuses)


class _Word(NamedTuple):
    """What the thesaurus says of a written word."""

    lemmas: frozenset[str]
    collocates: frozenset[str]
    """Those with which it may be a wrong pairing."""
    verb: int
    """Its lemma as one, or -1."""
    forms: list[str]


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
        self._proposer = Proposer(thesaurus, encoder, habits, lexicon.sound)
        self._screen = Screen(thesaurus, self._proposer)
        self._contexts = Contexts(lexicon, ngram, thesaurus, company)
        self._trigrams = Trigrams(ngram, lexicon)
        self._word = lru_cache(maxsize=1 << 13)(self._look_up)
        self._paired = thesaurus.forms_of(written for written, *_ in company.wrong)

    def asked(
        self,
        sentences: Sequence[Sequence[str]],
        places: Sequence[int],
        parts: str,
        hints: Sequence[Sequence[str]] = (),
    ) -> list[Case]:
        """A case with every rival of the `parts`, for one place in each sentence."""
        reading = self.encoder.read(sentences)
        context = self._contexts.of(sentences, reading)
        spots = np.unique(context.firsts) + places
        queries, written = self._queries(reading, spots), [context.keys[spot] for spot in spots]
        own = queries.dots(self.encoder.vectors(written)).double().numpy()
        fits = queries.linear(self._proposer.vectors, torch.zeros(1)).double().numpy()
        groups = [
            self._proposer.wide(
                word, parts, row, (self.lexicon.american(h.lower()) for h in hinted)
            )
            for word, row, hinted in zip(written, fits, hints or [()] * len(written), strict=True)
        ]
        rivals, sizes = Rivals.joined(groups), [len(group.words) for group in groups]
        owners = np.arange(len(groups)).repeat(sizes)
        field = Field(owners, rivals, fits[owners, rivals.words])
        evidence = self._evidence(context, spots, field, own, self._wanted(context, spots))
        evidence[:, KENLM] = self._gains(context, spots, field)
        arcs = self._arcs(self._numbered(rivals))
        bounds = pairwise([0, *np.cumsum(sizes).tolist()])
        return [
            Case(source, at, arcs[a:b], evidence[a:b])
            for source, (at, (a, b)) in enumerate(zip(places, bounds, strict=True))
        ]

    def modals(self, tokens: Sequence[str], at: int) -> dict[str, float]:
        """If the word is a modal verb, the chance of each other one. The thesaurus has none."""
        written = tokens[at].lower()
        if written not in _MODALS or (written in _ALSO_NOUNS and not self._governs(tokens, at)):
            return {}
        others, reading = [m for m in _MODALS if m != written], self.encoder.read([tokens])
        query, names = (
            self._queries(reading, np.array([at])),
            self._contexts.of([tokens], reading).names,
        )
        fits = self.encoder.vectors(others).dots(query).double()
        gains = self._trigrams.gains(names, [at] * len(others), ([m] for m in others), 1)[:, 0]
        scores = fits / 2 + 2 * torch.from_numpy(gains)
        return dict(zip(others, scores.softmax(0).tolist(), strict=True))

    def _governs(self, tokens: Sequence[str], at: int) -> bool:
        """Whether a bare verb, an adverb or a subject follows the word, as one follows a modal."""
        following = "".join(tokens[at + 1 : at + 2])
        bare = (e for e, form in self.thesaurus.readings(following.lower()) if not form)
        opens = any(PARTS[self.thesaurus.parts[entry]] in "vr" for entry in bare)
        named = following.istitle() or (at > 0 and tokens[at - 1].lower() in _BEFORE_NOUNS)
        return following.lower() in _AFTER_MODALS or (opens and not named)

    def doubted(self, sentences: Sequence[Sequence[str]]) -> list[Case]:
        """A case for each word that a close rival might beat, with those rivals alone."""
        draft = self.draft(sentences)
        return self.cases(draft, np.unique(draft.spots))

    def draft(self, sentences: Sequence[Sequence[str]]) -> Draft:
        reading = self.encoder.read(sentences)
        context = self._contexts.of(sentences, reading)
        facts = context.facts
        # A capital inside a sentence marks a name or a title.
        ordinary = facts["lower"] | (context.firsts == np.arange(len(facts)))
        spots = np.flatnonzero(self._screen.watches(facts["number"]) & ordinary)
        wanted, forced = self._wanted(context, spots), np.zeros(len(spots), bool)
        forced[list(wanted)] = True
        words, queries = facts["number"][spots].astype(np.int64), self._queries(reading, spots)
        field, own = self._screen.passes(words, queries, forced)
        evidence = self._evidence(context, spots, field, own, wanted)
        evidence[:, KENLM] = self._gains(context, spots, field)
        more_owners, more_arcs, more = self._prepositions(context, spots, own)
        spots = spots[np.append(field.owners, more_owners)]
        arcs, rows = (
            np.append(self._numbered(field.rivals), more_arcs),
            spots.argsort(kind="stable"),
        )
        return Draft(context, spots[rows], arcs[rows], np.vstack([evidence, more])[rows])

    def cases(self, draft: Draft, spots: Integers) -> list[Case]:
        """Of some of the draft's places."""
        context, found = draft.context, []
        sides = (draft.spots.searchsorted(spots + n).tolist() for n in (0, 1))
        for spot, rows in zip(spots.tolist(), map(slice, *sides), strict=True):
            forms = self._word(context.keys[spot]).forms
            excuses = self._trigrams.excuses(context.names, spot, forms)
            place = context.sources.item(spot), spot - context.firsts.item(spot)
            evidence = _excused(draft.evidence[rows], excuses)
            found.append(Case(*place, self._arcs(draft.arcs[rows]), evidence))
        return found

    def _queries(self, reading: Reading, spots: Integers) -> Quantised:
        gaps = torch.from_numpy(spots)
        return self.encoder.queries(reading.gaps(gaps, gaps + 1))

    def _wanted(self, context: Context, spots: Integers) -> dict[int, set[str]]:
        """For those of the places that hold a known wrong pairing, the lemmas that it asks for."""
        found, keys, stems = {}, context.keys, context.stems
        owners = np.flatnonzero(np.isin(context.facts["number"][spots], self._paired))
        for owner, spot in zip(owners.tolist(), spots[owners].tolist(), strict=True):
            word, near = self._word(keys[spot]), slice(max(spot - 5, 0), spot + 10)
            if word.collocates.isdisjoint(keys[near]) and word.collocates.isdisjoint(stems[near]):
                continue
            place = context.sentence(spot)
            if meant := {m for own in word.lemmas for m in self.company.corrections(own, *place)}:
                found[owner] = meant
        return found

    def _evidence(
        self,
        context: Context,
        spots: Integers,
        field: Field,
        own_fits: NDArray[np.float64],
        wanted: dict[int, set[str]],
    ) -> NDArray[np.float64]:
        """(rivals, N_EVIDENCE), but for KenLM's columns."""
        thesaurus, rivals = self.thesaurus, field.rivals
        used, owners = np.unique(field.owners, return_inverse=True)
        spots, own_fits = spots[used], own_fits[field.owners]
        written = [context.keys[spot] for spot in spots.tolist()]
        before, after = context.collocates(spots, MOST_COLLOCATES)
        asked, paired = np.zeros((2, len(owners)))
        for owner, lemmas in wanted.items():
            rows = slice(*field.owners.searchsorted([owner, owner + 1]))
            asked[rows], paired[rows] = (
                [thesaurus.lemma(e) in lemmas for e in rivals.entries[rows]],
                1,
            )
        rates = thesaurus.log_rates[rivals.words] - self._proposer.log_rates(written)[owners]
        columns = [
            field.fits / 3,
            own_fits / 3,
            (field.fits - own_fits + rates) / 4,
            self.company.attraction(rivals.words, before[owners], after[owners]) / 3,
            self.company.attraction(context.facts["number"][spots], before, after)[owners] / 3,
            2 * asked,
            paired,
            context.n_unknown(spots, 2)[owners],
        ]
        evidence = np.zeros((len(owners), N_EVIDENCE))
        evidence[:, :N_STANDING] = self._proposer.standing(written, owners, rivals)
        evidence[:, _CONTEXT] = np.column_stack(columns)
        return evidence

    def _gains(self, context: Context, spots: Integers, field: Field) -> NDArray[np.float64]:
        changes = [(self.thesaurus.words[word],) for word in field.rivals.words.tolist()]
        return self._trigrams.gains(context.names, spots[field.owners].tolist(), changes, 1)

    def _numbered(self, rivals: Rivals) -> NDArray[np.void]:
        arcs = np.empty(len(rivals.words), _ARC)
        arcs["word"], arcs["added"], arcs["size"], arcs["habit"] = (
            rivals.words,
            -1,
            1,
            rivals.habits,
        )
        arcs["part"] = self.thesaurus.parts[rivals.entries]
        arcs["lemma"] = self.thesaurus.forms[rivals.entries, 0]
        return arcs

    def _arcs(self, arcs: NDArray[np.void]) -> list[Arc]:
        words = self.thesaurus.words
        return [
            Arc((words[word], *_ADDED[added]), size, PARTS[part], words[lemma], habit)
            for word, added, size, part, lemma, habit in arcs.tolist()
        ]

    def _prepositions(
        self, context: Context, spots: Integers, own_fits: NDArray[np.float64]
    ) -> tuple[Integers, NDArray[np.void], NDArray[np.float64]]:
        """A verb with the preposition that it mostly has, or without one that it seldom has: the
        arcs' rows in `spots`, the arcs, and their evidence."""
        keys, facts = context.keys, context.facts
        following, after = facts[spots + 1], facts.take(spots + 2, mode="clip")
        shares = self.company.shares[self.company.stems[facts["number"][spots]]]
        usual, unusual = odd_prepositions(shares)
        written = following["preposition"][:, None] == np.arange(len(PREPOSITIONS))
        added = usual & following["noun_start"][:, None]
        dropped = unusual & written & after["noun_start"][:, None]
        owners, arcs, rows = [], [], []
        for size, odd in enumerate((added, dropped), 1):
            found = [
                (owner, column, spot)
                for owner, column in np.argwhere(odd).tolist()
                if keys[(spot := spots.item(owner)) - 1] not in _DETERMINERS
                and self._word(keys[spot]).verb >= 0
            ]
            changes = [(keys[spot], PREPOSITIONS[column])[: 3 - size] for _, column, spot in found]
            gains = self._trigrams.gains(context.names, [spot for *_, spot in found], changes, size)
            for i in np.flatnonzero(gains[:, 0] > 0).tolist():
                (owner, column, spot), row = found[i], np.zeros(N_EVIDENCE)
                passive = not _BE.isdisjoint(keys[max(spot - 2, context.firsts[spot]) : spot])
                row[KENLM], row[KENLM.stop + 1] = gains[i], own_fits[owner] / 3
                logs = np.log(shares[owner, [column, -1]] + 1e-3) / 2
                row[_PREPOSITION] = 2 - size, size - 1, *logs, passive
                owners.append(owner)
                word, verb = facts["number"][spot], self._word(keys[spot]).verb
                arcs.append((word, column if size == 1 else -1, size, PARTS.index("v"), verb, -1))
                rows.append(row)
        return (
            np.array(owners, np.int64),
            np.array(arcs, _ARC),
            np.array(rows).reshape(-1, N_EVIDENCE),
        )

    def _look_up(self, key: str) -> _Word:
        thesaurus = self.thesaurus
        entries = [entry for entry, _ in thesaurus.readings(key)]
        lemmas = frozenset(map(thesaurus.lemma, entries))
        verbs = (thesaurus.forms.item(e, 0) for e in entries if PARTS[thesaurus.parts[e]] == "v")
        forms = [thesaurus.words[w] for w in {*thesaurus.forms[entries].ravel().tolist()} if w >= 0]
        return _Word(lemmas, self.company.collocates(lemmas), next(verbs, -1), forms)


def _excused(evidence: NDArray[np.float64], excuses: Sequence[float]) -> NDArray[np.float64]:
    whole = evidence.copy()
    whole[:, _EXCUSES] = excuses
    whole[:, -1] = np.tanh(whole[:, KENLM.start] - max(excuses))
    return whole
