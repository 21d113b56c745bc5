"""What the context says of each candidate: the encoder, KenLM, and collocations."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.candidates import ChoiceProposer, LemmaPair, WordCandidates
from gecnn.english.choice.collocations import (
    MOST_COLLOCATES,
    NOUN_STARTS,
    PREPOSITIONS,
    Collocations,
    odd_prepositions,
)
from gecnn.english.choice.context import ColumnMaker, TokenColumns
from gecnn.english.choice.features import (
    CHOICE_FEATURES,
    COUNTS,
    KENLM,
    NUMBERED,
    Draft,
    Replacement,
    WordSpan,
    excused,
)
from gecnn.english.choice.pruning import CandidateFits, ChoicePruner, Pruning
from gecnn.english.choice.register import Register
from gecnn.english.choice.thesaurus import PARTS, Link, Thesaurus
from gecnn.english.choice.trigrams import TrigramGains
from gecnn.english.parts import EnglishParts
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.quantised import Quantised

_DETERMINERS = NOUN_STARTS - {"you", "it"}
_ADDED = [*((preposition,) for preposition in PREPOSITIONS), ()]
_BE = frozenset("is are was were be been".split())

_Wanted = dict[int, dict[str, float]]
"""For the positions that hold a known wrong pairing: each lemma that it asks for, with the tie."""


class _WordEntry(NamedTuple):
    """What the thesaurus says of a written word."""

    lemmas: frozenset[str]
    collocates: frozenset[str]
    """Those with which it may be a wrong pairing."""
    verb: int
    """Its lemma as one, or -1."""
    forms: list[str]


class ChoiceReader:
    """Sentences are lists of plain tokens."""

    def __init__(
        self,
        shared: EnglishParts,
        thesaurus: Thesaurus,
        collocations: Collocations,
        habits: Sequence[LemmaPair],
        pruning: Pruning,
        register: Register,
    ) -> None:
        self.shared, (encoder, ngram, lexicon) = shared, shared
        self.thesaurus, self.collocations, self.habits = thesaurus, collocations, habits
        self.register = register
        self._proposer = ChoiceProposer(thesaurus, encoder, habits, lexicon.sound)
        self.pruner = ChoicePruner(thesaurus, self._proposer, pruning)
        self.columns = ColumnMaker(lexicon, ngram, thesaurus, collocations)
        self.trigrams = TrigramGains(ngram, lexicon)
        self._word = lru_cache(maxsize=1 << 13)(self._look_up)
        self._paired = thesaurus.forms_of(written for written, *_ in collocations.wrong)

    def asked(
        self,
        sentences: Sequence[Sequence[str]],
        asked: Sequence[int],
        parts: str,
        hints: Sequence[Sequence[str]] = (),
    ) -> list[WordSpan]:
        """A span with every candidate of the `parts`, for the `asked` token of each sentence."""
        reading = self.shared.encoder.read(sentences)
        context = self.columns.of(sentences, reading)
        positions = np.unique(context.firsts) + asked
        queries, written = (
            self.queries(reading, positions),
            [context.keys[position] for position in positions],
        )
        own = queries.dots(self.shared.encoder.vectors(written)).astype(np.float64)
        fits = queries.linear(self._proposer.vectors).astype(np.float64)
        groups = [
            self._proposer.wide(
                word, parts, row, (self.shared.lexicon.american(h.lower()) for h in hinted)
            )
            for word, row, hinted in zip(written, fits, hints or [()] * len(written), strict=True)
        ]
        candidates, sizes = WordCandidates.joined(groups), [len(group.words) for group in groups]
        owners = np.arange(len(groups)).repeat(sizes)
        fitted = CandidateFits(owners, candidates, fits[owners, candidates.words])
        features = self._features(context, positions, fitted, own, self._wanted(context, positions))
        features[:, KENLM] = self._gains(context, positions, fitted)
        numbers = context.flags["number"][positions][owners]
        CHOICE_FEATURES.fill(features, **self._proposer.shapes(numbers, candidates))
        # Counts follow their essays' subjects, and rank worse than the table where it has the word.
        in_table = np.bincount(owners, candidates.links[:, Link.PRIOR]) > 0
        features[:, COUNTS] *= ~in_table[owners, None]
        edits = self._replacements(self._numbered(candidates))
        bounds = pairwise([0, *np.cumsum(sizes).tolist()])
        return [
            WordSpan(source, at, edits[a:b], features[a:b])
            for source, (at, (a, b)) in enumerate(zip(asked, bounds, strict=True))
        ]

    def doubted(
        self, sentences: Sequence[Sequence[str]], asked: Sequence[int] | None = None
    ) -> list[WordSpan]:
        """A span for each word that a close candidate might beat, with those candidates alone.
        `asked` limits it to one token of each sentence."""
        draft = self.draft(sentences, self.shared.encoder.read(sentences))
        positions = np.unique(draft.positions)
        if asked is not None:
            positions = np.intersect1d(positions, np.unique(draft.context.firsts) + asked)
        return self.spans(draft, positions)

    def draft(self, sentences: Sequence[Sequence[str]], reading: Reading) -> Draft:
        context = self.columns.of(sentences, reading)
        flags, positions = context.flags, self.watched(context)
        wanted, forced = self._wanted(context, positions), np.zeros(len(positions), bool)
        forced[list(wanted)] = True
        words, queries = (
            flags["number"][positions].astype(np.int64),
            self.queries(reading, positions),
        )
        fitted, own = self.pruner.passes(words, queries, forced)
        features = self._features(context, positions, fitted, own, wanted)
        features[:, KENLM] = self._gains(context, positions, fitted)
        more_owners, more_edits, more = self._prepositions(context, positions, own)
        positions = positions[np.append(fitted.owners, more_owners)]
        edits, rows = (
            np.append(self._numbered(fitted.candidates), more_edits),
            positions.argsort(kind="stable"),
        )
        registers = self.register.of(reading, context.sources)[context.sources[positions]]
        features = CHOICE_FEATURES.fill(np.vstack([features, more]), register=registers)
        return Draft(context, positions[rows], edits[rows], features[rows])

    def watched(self, context: TokenColumns) -> Integers:
        """The positions of the words that have close candidates."""
        flags = context.flags
        # A capital inside a sentence marks a name or a title.
        ordinary = flags["lower"] | (context.firsts == np.arange(len(flags)))
        return np.flatnonzero(self.pruner.watches(flags["number"]) & ordinary)

    def spans(self, draft: Draft, positions: Integers) -> list[WordSpan]:
        """Of some of the draft's positions."""
        context, found = draft.context, []
        sides = (draft.positions.searchsorted(positions + n).tolist() for n in (0, 1))
        for position, rows in zip(positions.tolist(), map(slice, *sides), strict=True):
            forms = self._word(context.keys[position]).forms
            excuses = self.trigrams.excuses(context.names, position, forms)
            position = context.sources.item(position), position - context.firsts.item(position)
            features = excused(draft.features[rows], excuses)
            found.append(WordSpan(*position, self._replacements(draft.candidates[rows]), features))
        return found

    def collocate(self, tokens: Sequence[str], at: int, meant: str) -> str:
        """See `Collocations.collocate`."""
        keys = self.shared.lexicon.americans(map(str.lower, tokens))
        found = self.collocations.collocate(self._word(keys[at]).lemmas, meant, keys, at)
        return found and tokens[keys.index(found)]

    def queries(self, reading: Reading, positions: Integers) -> Quantised:
        return self.shared.encoder.queries(reading.gaps(positions, positions + 1))

    def _wanted(self, context: TokenColumns, positions: Integers) -> _Wanted:
        found, keys, stems = {}, context.keys, context.stems
        owners = np.flatnonzero(np.isin(context.flags["number"][positions], self._paired))
        for owner, position in zip(owners.tolist(), positions[owners].tolist(), strict=True):
            word, near = self._word(keys[position]), slice(max(position - 5, 0), position + 10)
            if word.collocates.isdisjoint(keys[near]) and word.collocates.isdisjoint(stems[near]):
                continue
            position = context.sentence(position)
            asked = (
                m for own in word.lemmas for m in self.collocations.corrections(own, *position)
            )
            if meant := dict(sorted(asked)):  # The closest tie comes last, and stays.
                found[owner] = meant
        return found

    def _features(
        self,
        context: TokenColumns,
        positions: Integers,
        fitted: CandidateFits,
        own_fits: Floats,
        wanted: _Wanted,
    ) -> Floats:
        """(candidates, CHOICE_FEATURES), but for KenLM's columns."""
        thesaurus, candidates = self.thesaurus, fitted.candidates
        used, owners = np.unique(fitted.owners, return_inverse=True)
        positions, own_fits = positions[used], own_fits[fitted.owners]
        written = [context.keys[position] for position in positions.tolist()]
        before, after = context.collocates(positions, MOST_COLLOCATES)
        asked, paired = np.zeros((2, len(owners)))
        for owner, lemmas in wanted.items():
            rows = slice(*fitted.owners.searchsorted([owner, owner + 1]))
            asked[rows] = [lemmas.get(thesaurus.lemma(e), 0) for e in candidates.entries[rows]]
            paired[rows] = max(lemmas.values())
        rates = thesaurus.log_rates[candidates.words] - self._proposer.log_rates(written)[owners]
        pmi = self.collocations.attraction(candidates.words, before[owners], after[owners]) / 3
        own = self.collocations.attraction(context.flags["number"][positions], before, after) / 3
        return CHOICE_FEATURES.table(
            len(owners),
            **self._proposer.priors(written, owners, candidates),
            fit=fitted.fits / 3,
            typed_fit=own_fits / 3,
            odds=(fitted.fits - own_fits + rates) / 4,
            best_pmi=pmi[:, 0],
            total_pmi=pmi[:, 1],
            typed_best_pmi=own[owners, 0],
            typed_total_pmi=own[owners, 1],
            asked_for=2 * asked,
            wrong_pairing=paired,
            paired_beyond_of=(asked > 0) & (asked < 1),
            unknown_near=context.n_unknown(positions, 2)[owners],
        )

    def _gains(self, context: TokenColumns, positions: Integers, fitted: CandidateFits) -> Floats:
        changes = [(self.thesaurus.words[word],) for word in fitted.candidates.words.tolist()]
        return self.trigrams.gains(context.names, positions[fitted.owners].tolist(), changes, 1)

    def _numbered(self, candidates: WordCandidates) -> NDArray[np.void]:
        edits = np.empty(len(candidates.words), NUMBERED)
        edits["word"], edits["added"], edits["size"], edits["habit"] = (
            candidates.words,
            -1,
            1,
            candidates.habits,
        )
        edits["part"] = self.thesaurus.parts[candidates.entries]
        edits["lemma"] = self.thesaurus.forms[candidates.entries, 0]
        return edits

    def _replacements(self, edits: NDArray[np.void]) -> list[Replacement]:
        words = self.thesaurus.words
        return [
            Replacement((words[word], *_ADDED[added]), size, PARTS[part], words[lemma], habit)
            for word, added, size, part, lemma, habit in edits.tolist()
        ]

    def _prepositions(
        self, context: TokenColumns, positions: Integers, own_fits: Floats
    ) -> tuple[Integers, NDArray[np.void], Floats]:
        """A verb with the preposition that it mostly has, or without one that it seldom has: the
        edits' rows in `positions`, the edits, and their features."""
        keys, flags = context.keys, context.flags
        following, after = flags[positions + 1], flags.take(positions + 2, mode="clip")
        shares = self.collocations.shares[self.collocations.stems[flags["number"][positions]]]
        usual, unusual = odd_prepositions(shares)
        written = following["preposition"][:, None] == np.arange(len(PREPOSITIONS))
        added = usual & following["noun_start"][:, None]
        dropped = unusual & written & after["noun_start"][:, None]
        owners, edits, rows = [], [], []
        for size, odd in enumerate((added, dropped), 1):
            found = [
                (owner, column, position)
                for owner, column in np.argwhere(odd).tolist()
                if keys[(position := positions.item(owner)) - 1] not in _DETERMINERS
                and self._word(keys[position]).verb >= 0
            ]
            changes = [
                (keys[position], PREPOSITIONS[column])[: 3 - size] for _, column, position in found
            ]
            gains = self.trigrams.gains(
                context.names, [position for *_, position in found], changes, size
            )
            for i in np.flatnonzero(gains[:, 0] > 0).tolist():
                owner, column, position = found[i]
                passive = not _BE.isdisjoint(
                    keys[max(position - 2, context.firsts[position]) : position]
                )
                logs = np.log(shares[owner, [column, -1]] + 1e-3) / 2
                row = CHOICE_FEATURES.table(
                    1,
                    typed_fit=own_fits[owner] / 3,
                    adds_preposition=size == 1,
                    drops_preposition=size == 2,
                    preposition_share=logs[0],
                    object_share=logs[1],
                    passive=passive,
                )
                row[:, KENLM] = gains[i]
                owners.append(owner)
                word, verb = flags["number"][position], self._word(keys[position]).verb
                edits.append((word, column if size == 1 else -1, size, PARTS.index("v"), verb, -1))
                rows.append(row)
        return (
            np.array(owners, np.int64),
            np.array(edits, NUMBERED),
            np.array(rows).reshape(-1, len(CHOICE_FEATURES)),
        )

    def _look_up(self, key: str) -> _WordEntry:
        thesaurus = self.thesaurus
        entries = [entry for entry, _ in thesaurus.readings(key)]
        lemmas = frozenset(map(thesaurus.lemma, entries))
        verbs = (thesaurus.forms.item(e, 0) for e in entries if PARTS[thesaurus.parts[e]] == "v")
        forms = [thesaurus.words[w] for w in {*thesaurus.forms[entries].ravel().tolist()} if w >= 0]
        return _WordEntry(lemmas, self.collocations.collocates(lemmas), next(verbs, -1), forms)
