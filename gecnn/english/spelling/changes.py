"""The changes worth scoring in a batch: every place's options, pruned in context."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gecnn.english.spelling.candidates import Choices, Option
from gecnn.english.spelling.features import N_FEATURES
from gecnn.english.spelling.head import ChangeInputs
from gecnn.english.spelling.places import N_PLACE_FEATURES, Place
from gecnn.scorers.encoder import Encoder, Reading
from gecnn.scorers.word_arcs import Integers

_MOST_AT_A_PLACE = 8
_BEAM = 11.0
_LEAST_ODDS = -5.0
_BLIND_MARGIN = 3.0
"""Nats granted to an option whose fit the encoder cannot weigh against the typed text's."""


@dataclass(frozen=True)
class Changes:
    """Change `i` writes `options[i]` between the batch's boundaries `begins[i]` and `ends[i]`."""

    places: list[Place]
    options: list[Option]
    begins: Integers
    ends: Integers

    def only(self, rows: Integers) -> Changes:
        places, options = [self.places[i] for i in rows], [self.options[i] for i in rows]
        return Changes(places, options, self.begins[rows], self.ends[rows])


def select_changes(
    places: Sequence[Place],
    offsets: Integers,
    context: tuple[Encoder, Reading] | None,
    describe: Callable[[Option], tuple[float, ...]],
    dtype: torch.dtype,
) -> tuple[Changes, ChangeInputs]:
    """`offsets` (places,) holds the first boundary of each place's sentence."""
    begins = offsets + np.array([place.first for place in places], np.int64)
    ends = offsets + np.array([place.last for place in places], np.int64)
    # Options are listed once for each distinct word, and reached from places by index.
    index: dict[Choices, int] = {}
    kinds = np.array([index.setdefault(p.choices, len(index)) for p in places], np.int64)
    listed = [option for choices in index for option in choices.options]
    sizes = np.array([len(choices.options) for choices in index], np.int64)
    owners = np.repeat(np.arange(len(places)), sizes[kinds])
    rows = (np.cumsum(sizes) - sizes)[kinds][owners] + _ranks(owners)

    odds = np.array([option.odds for option in listed])[rows]
    gains = np.full(len(rows), _BLIND_MARGIN)
    if context:
        cloze = _Cloze(*context, torch.from_numpy(begins), torch.from_numpy(ends), listed)
        single = (
            np.array([len(o.tokens) == 1 for o in listed], bool)[rows]
            & (ends - begins == 1)[owners]
        )
        fits = cloze.first_fit(torch.from_numpy(owners), torch.from_numpy(rows)).numpy()
        gains[single] = (fits - cloze.typed_first.numpy()[owners])[single]
    habitual = np.array([option.habit > 0 for option in listed], bool)[rows]
    kept = _prune(odds + gains, owners, habitual)
    owners, rows = owners[kept], rows[kept]

    options = [listed[row] for row in rows.tolist()]
    chosen = [places[owner] for owner in owners.tolist()]
    numbers = [describe(o) + place.features for o, place in zip(options, chosen, strict=True)]
    features = torch.from_numpy(np.array(numbers).reshape(-1, N_FEATURES + N_PLACE_FEATURES)).to(
        dtype
    )
    habits = torch.tensor([option.habit for option in options], dtype=torch.int64)
    neural: tuple[Tensor, ...] = ()
    if context:
        known = torch.tensor([place.choices.known for place in chosen], dtype=dtype)
        neural = cloze.inputs(torch.from_numpy(owners), torch.from_numpy(rows), options, known)
    return Changes(chosen, options, begins[owners], ends[owners]), ChangeInputs(
        features, habits, *neural
    )


class _Cloze:
    """How well typed and proposed tokens fit each place's gap."""

    def __init__(
        self, encoder: Encoder, reading: Reading, begins: Tensor, ends: Tensor, listed: list[Option]
    ) -> None:
        self._encoder = encoder
        self._gaps = reading.gaps(begins, ends)
        self._queries = encoder.queries(self._gaps)
        self._typed = reading.vectors[reading.types[begins]]
        self._typed_last = reading.vectors[reading.types[ends - 1]]
        self._lengths = ends - begins
        self.typed_first = self._queries.dots(self._typed)
        index: dict[str, int] = {}
        ids = [index.setdefault(option.tokens[0], len(index)) for option in listed]
        self._ids, self._firsts = torch.tensor(ids, dtype=torch.int64), encoder.vectors(list(index))

    def first_fit(self, owners: Tensor, rows: Tensor) -> Tensor:
        return self._queries[owners].dots(self._firsts[self._ids[rows]])

    def inputs(
        self, owners: Tensor, rows: Tensor, options: list[Option], known: Tensor
    ) -> tuple[Tensor, Tensor, Tensor]:
        queries, dtype = self._queries[owners], known.dtype
        firsts = self._firsts[self._ids[rows]]
        lasts = self._encoder.vectors([option.tokens[-1] for option in options])
        fits = [
            queries.dots(firsts),
            queries.dots(lasts),
            self.typed_first[owners],
            queries.dots(self._typed_last[owners]),
            5.0 * (self._lengths[owners] - 1),
            5.0 * torch.tensor([len(option.tokens) - 1 for option in options]),
        ]
        # A misspelling's own vector would only let the head learn its training errors by heart.
        typed = self._typed[owners].dense(dtype) * known[:, None]
        words = torch.cat([firsts.dense(dtype), lasts.dense(dtype), typed], 1)
        return torch.stack(fits, 1).to(dtype) / 5, self._gaps[owners].dense(dtype), words


def _ranks(owners: Integers) -> Integers:
    """Each item's position among the items of its owner, which stand together in order."""
    return np.arange(len(owners)) - owners.searchsorted(owners)


def _prune(odds: NDArray[np.float64], owners: Integers, exempt: NDArray[np.bool_]) -> Integers:
    order = np.lexsort((-odds, owners))
    ranks, ranked = _ranks(owners), odds[order]
    best = ranked[np.arange(len(order)) - ranks]
    likely = (ranks < _MOST_AT_A_PLACE) & (ranked > np.maximum(best - _BEAM, _LEAST_ODDS))
    kept: Integers = order[likely | exempt[order]]
    return kept
