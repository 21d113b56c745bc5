"""The changes worth scoring in a batch: every place's options, pruned in context."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn.english.spelling.candidates import PRICES, Option, Proposer
from gecnn.english.spelling.features import N_FEATURES
from gecnn.english.spelling.head import ChangeInputs
from gecnn.english.spelling.places import STANDINGS, Places
from gecnn.scorers.encoder import Encoder, Reading
from gecnn.scorers.quantised import Quantised
from gecnn.scorers.word_arcs import REACH, Integers, ranks, runs

_MOST_AT_A_PLACE = 8
_BEAM = 11.0
_LEAST_ODDS = -5.0
_BLIND_MARGIN = 3.0
"""Nats granted to an option whose fit the encoder cannot weigh against the typed text's."""


@dataclass(frozen=True)
class Changes:
    """Change `i` writes `options[i]` between the batch's boundaries `begins[i]` and `ends[i]`."""

    places: Places
    owners: Integers
    """Each change's row in `places`."""
    options: list[Option]
    begins: Integers
    ends: Integers

    def only(self, rows: Integers) -> Changes:
        options = [self.options[i] for i in rows.tolist()]
        return Changes(self.places, self.owners[rows], options, self.begins[rows], self.ends[rows])

    def kinds(self) -> list[str]:
        standings = self.places.standings[self.owners].tolist()
        return [
            kind(option, STANDINGS[n]) for option, n in zip(self.options, standings, strict=True)
        ]

    def beside(self, marked: NDArray[np.bool_]) -> Integers:
        """The changes that share their lattice with a marked one."""
        parted, offsets = np.ones(len(marked), bool), self.places.offsets[self.owners]
        far = self.begins[1:] - np.maximum.accumulate(self.ends)[:-1] > 2 * REACH
        parted[1:] = far | (offsets[1:] != offsets[:-1])
        lattices = parted.cumsum()
        return np.flatnonzero(np.isin(lattices, lattices[marked]))


def kind(option: Option, standing: str) -> str:
    """The group in which a change is calibrated."""
    if option.habit:
        return "habit"
    if option.known:
        return option.rule
    return "capital" if standing == "name" and option.everyday_name else standing


def select_changes(
    places: Places,
    context: tuple[Encoder, Reading] | None,
    proposer: Proposer,
    describe: Callable[[Option], bytes],
    dtype: torch.dtype,
) -> tuple[Changes, ChangeInputs]:
    """`describe` gives an option's features as float64."""
    # Options are listed once for each distinct word, and reached from places by index.
    packed = [choices.prices for choices in places.choices]
    prices = np.frombuffer(b"".join(packed), PRICES)
    sizes = np.fromiter(map(len, packed), np.int64, len(packed)) // PRICES.itemsize
    firsts = (np.cumsum(sizes) - sizes)[places.kinds]
    owners, rows = runs(firsts, sizes[places.kinds])

    gains = np.full(len(rows), _BLIND_MARGIN)
    if context:
        cloze = _Cloze(*context, places.begins, places.ends, prices["bag"])
        single = prices["single"][rows] & (places.ends - places.begins == 1)[owners]
        fits = cloze.first_fit(owners, rows).numpy() - cloze.typed_first.numpy()[owners]
        gains = np.where(single, fits, gains)
    habits = prices["habit"][rows]
    kept = _prune(prices["odds"][rows] + gains, owners, habits > 0)
    owners, rows = owners[kept], rows[kept]

    choices = [places.choices[kind] for kind in places.kinds[owners].tolist()]
    options = proposer.options(choices, (rows - firsts[owners]).tolist(), prices[rows])
    described = np.frombuffer(b"".join(map(describe, options))).reshape(-1, N_FEATURES)
    features = torch.from_numpy(np.hstack([described, places.features[owners]])).to(dtype)
    inputs = ChangeInputs(features, torch.from_numpy(habits[kept]))
    if context:
        fit, gaps, words = cloze.inputs(owners, rows, options)
        inputs = replace(inputs, cloze=fit.to(dtype) / 5, gaps=gaps, words=words)
    return Changes(places, owners, options, places.begins[owners], places.ends[owners]), inputs


class _Cloze:
    """How well typed and proposed tokens fit each place's gap."""

    def __init__(
        self,
        encoder: Encoder,
        reading: Reading,
        begins: Integers,
        ends: Integers,
        bags: NDArray[np.int32],
    ) -> None:
        self._encoder, self._vectors, self._lengths = encoder, reading.vectors, ends - begins
        self._gaps = reading.gaps(torch.from_numpy(begins), torch.from_numpy(ends))
        self._queries = encoder.queries(self._gaps)
        self._typed, self._typed_last = (reading.types.numpy()[at] for at in (begins, ends - 1))
        self.typed_first = self._queries.dots_at(np.arange(len(begins)), self._vectors, self._typed)
        self._firsts = encoder.embedded(np.ascontiguousarray(bags))

    def first_fit(self, owners: Integers, rows: Integers) -> Tensor:
        return self._queries.dots_at(owners, self._firsts, rows)

    def inputs(
        self, owners: Integers, rows: Integers, options: list[Option]
    ) -> tuple[Tensor, Quantised, tuple[Quantised, ...]]:
        lasts = self._encoder.vectors([option.tokens[-1] for option in options])
        fits = [
            self.first_fit(owners, rows),
            self._queries.dots_at(owners, lasts, np.arange(len(owners))),
            self.typed_first[owners],
            self._queries.dots_at(owners, self._vectors, self._typed_last[owners]),
            5.0 * torch.from_numpy(self._lengths[owners] - 1),
            5.0 * torch.from_numpy(np.array([len(o.tokens) - 1 for o in options], np.int64)),
        ]
        # A misspelling's own vector would only let the head learn its training errors by heart.
        known = torch.from_numpy(np.array([option.known for option in options], bool))
        words = (
            self._firsts[rows],
            lasts,
            self._vectors[self._typed[owners]].times(known),
        )
        return torch.stack(fits, 1), self._gaps[owners], words


def _prune(odds: NDArray[np.float64], owners: Integers, exempt: NDArray[np.bool_]) -> Integers:
    # Most options are too unlikely to be worth sorting.
    hopeful = np.flatnonzero((odds > _LEAST_ODDS) | exempt)
    order = hopeful[np.lexsort((-odds[hopeful], owners[hopeful]))]
    behind, ranked = ranks(owners[order]), odds[order]
    best = ranked[np.arange(len(order)) - behind]
    likely = (behind < _MOST_AT_A_PLACE) & (ranked > best - _BEAM)
    kept: Integers = order[likely | exempt[order]]
    return kept
