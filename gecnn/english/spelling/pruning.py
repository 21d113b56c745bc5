"""The edits worth scoring in a batch: every span's candidates, pruned in context."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gecnn.english.spelling.candidates import PRICES, Candidate, SpellingProposer
from gecnn.english.spelling.features import EDIT_FEATURES, TERM_FEATURES
from gecnn.english.spelling.head import CLOZE_FEATURES, ClozeInputs, SpellingInputs
from gecnn.english.spelling.spans import STANDINGS, Spans
from gecnn.pipeline.lattices import TRIGRAM_REACH, Edits
from gecnn.scorers.arrays import Floats, Integers, ranks, runs
from gecnn.scorers.encoder import Encoder, Reading

_MOST_AT_A_SPAN = 8
_BEAM = 11.0
_LEAST_ODDS, _LEAST_ODDS_OF_UNKNOWN = -5.0, -8.0
"""The pieces of a misspelling can fit the gap better than the rare word that was meant."""
_BLIND_MARGIN = 3.0
"""Nats granted to a candidate whose fit the encoder cannot weigh against the typed text's."""


@dataclass(frozen=True)
class Survivors:
    """Edit `i` writes `candidates[i]` between the batch's boundaries `begins[i]` and `ends[i]`."""

    spans: Spans
    owners: Integers
    """Each edit's row in `spans`."""
    candidates: list[Candidate]
    begins: Integers
    ends: Integers

    def only(self, rows: Integers) -> Survivors:
        candidates = [self.candidates[i] for i in rows.tolist()]
        return Survivors(
            self.spans, self.owners[rows], candidates, self.begins[rows], self.ends[rows]
        )

    def edits(self, sentences: Sequence[Sequence[str]]) -> Edits:
        sizes = np.array([len(tokens) + 1 for tokens in sentences], np.int64)
        writes = [candidate.tokens for candidate in self.candidates]
        return Edits(sizes, self.owners, self.begins, self.ends, writes)

    def kinds(self) -> list[str]:
        standings = self.spans.standings[self.owners].tolist()
        return [
            kind(candidate, STANDINGS[n])
            for candidate, n in zip(self.candidates, standings, strict=True)
        ]

    def beside(self, marked: NDArray[np.bool_]) -> Integers:
        """The edits that share their lattice with a marked one."""
        parted, offsets = np.ones(len(marked), bool), self.spans.offsets[self.owners]
        far = self.begins[1:] - np.maximum.accumulate(self.ends)[:-1] > 2 * TRIGRAM_REACH
        parted[1:] = far | (offsets[1:] != offsets[:-1])
        lattices = parted.cumsum()
        return np.flatnonzero(np.isin(lattices, lattices[marked]))


def kind(candidate: Candidate, standing: str) -> str:
    """The group in which an edit is calibrated."""
    if candidate.habit:
        return "habit"
    if candidate.known:
        return candidate.rule
    return "capital" if standing == "name" and candidate.no_name else standing


def prune(
    spans: Spans,
    context: tuple[Encoder, Reading] | None,
    proposer: SpellingProposer,
    describe: Callable[[Candidate], bytes],
) -> tuple[Survivors, SpellingInputs]:
    """`describe` gives a candidate's features as float64."""
    # Candidates are listed once for each distinct word, and reached from spans by index.
    packed = [own.prices for own in spans.shortlists]
    prices = np.frombuffer(b"".join(packed), PRICES)
    sizes = np.fromiter(map(len, packed), np.int64, len(packed)) // PRICES.itemsize
    firsts = (np.cumsum(sizes) - sizes)[spans.kinds]
    owners, rows = runs(firsts, sizes[spans.kinds])

    gains = np.full(len(rows), _BLIND_MARGIN)
    if context:
        cloze = _Cloze(*context, spans.begins, spans.ends, prices["bag"])
        single = prices["single"][rows] & (spans.ends - spans.begins == 1)[owners]
        fits = cloze.first_fit(owners, rows) - cloze.typed_first[owners]
        gains = np.where(single, fits, gains)
    habits = prices["habit"][rows]
    known = np.array([own.known for own in spans.shortlists], bool)[spans.kinds][owners]
    least = np.where(known, _LEAST_ODDS, _LEAST_ODDS_OF_UNKNOWN)
    kept = _likely(prices["odds"][rows] + gains, least, owners, habits > 0)
    owners, rows = owners[kept], rows[kept]

    shortlists = [spans.shortlists[kind] for kind in spans.kinds[owners].tolist()]
    candidates = proposer.candidates(shortlists, (rows - firsts[owners]).tolist(), prices[rows])
    described = np.frombuffer(b"".join(map(describe, candidates)))
    table = described.reshape(-1, len(EDIT_FEATURES) + len(TERM_FEATURES))
    own, terms = np.hsplit(table.copy(), [len(EDIT_FEATURES)])
    inputs = SpellingInputs(
        np.hstack([own, spans.features[owners]]),
        TERM_FEATURES.fill(terms, code_near=spans.code_near[owners]),
        prices["free_cost"][rows],
        prices["cap"][rows].astype(np.int64),
        habits[kept] - 1,
    )
    if context:
        inputs = inputs._replace(context=cloze.inputs(owners, rows, candidates))
    return Survivors(spans, owners, candidates, spans.begins[owners], spans.ends[owners]), inputs


class _Cloze:
    """How well typed and proposed tokens fit each span's gap."""

    def __init__(
        self,
        encoder: Encoder,
        reading: Reading,
        begins: Integers,
        ends: Integers,
        bags: NDArray[np.int32],
    ) -> None:
        self._encoder, self._vectors, self._lengths = encoder, reading.vectors, ends - begins
        self._gaps = reading.gaps(begins, ends)
        self._queries = encoder.queries(self._gaps)
        self._typed, self._typed_last = (reading.types[at] for at in (begins, ends - 1))
        self.typed_first = self._queries.dots_at(np.arange(len(begins)), self._vectors, self._typed)
        self._firsts = encoder.embedded(np.ascontiguousarray(bags))

    def first_fit(self, owners: Integers, rows: Integers) -> Floats:
        return self._queries.dots_at(owners, self._firsts, rows)

    def inputs(self, owners: Integers, rows: Integers, candidates: list[Candidate]) -> ClozeInputs:
        lasts = self._encoder.vectors([candidate.tokens[-1] for candidate in candidates])
        fits = CLOZE_FEATURES.table(
            len(owners),
            first_fit=self.first_fit(owners, rows) / 5,
            last_fit=self._queries.dots_at(owners, lasts, np.arange(len(owners))) / 5,
            typed_first_fit=self.typed_first[owners] / 5,
            typed_last_fit=self._queries.dots_at(owners, self._vectors, self._typed_last[owners])
            / 5,
            more_typed=self._lengths[owners] - 1,
            more_written=[len(candidate.tokens) - 1 for candidate in candidates],
        )
        # A misspelling's own vector would only let the head learn its training errors by heart.
        known = np.array([candidate.known for candidate in candidates], bool)
        words = (
            self._firsts[rows],
            lasts,
            self._vectors[self._typed[owners]].times(known),
        )
        return ClozeInputs(fits, self._gaps[owners], words)


def _likely(odds: Floats, least: Floats, owners: Integers, exempt: NDArray[np.bool_]) -> Integers:
    # Most candidates are too unlikely to be worth sorting.
    hopeful = np.flatnonzero((odds > least) | exempt)
    order = hopeful[np.lexsort((-odds[hopeful], owners[hopeful]))]
    behind, ranked = ranks(owners[order]), odds[order]
    best = ranked[np.arange(len(order)) - behind]
    likely = (behind < _MOST_AT_A_SPAN) & (ranked > best - _BEAM)
    kept: Integers = order[likely | exempt[order]]
    return kept
