"""The tagger's inputs: how well the encoder thinks that each operation's word would fit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from gecnn._native.network import FloatMatrix
from gecnn.english.grammar.operations import (
    DELETE,
    INSERT,
    N_OPERATIONS,
    NO_INSERTION,
    REPLACE,
    SMALL_WORDS,
    TRANSFORM,
    Operations,
    capitalised,
)
from gecnn.lattice.threads import n_threads
from gecnn.scorers.arrays import Columns, Floats, Integers, Mask
from gecnn.scorers.encoder import Reading
from gecnn.scorers.pieces import EDGE
from gecnn.scorers.quantised import Quantised

TOKEN_FEATURES = Columns(
    "fit prior chance next_without previous_without doubled best_word best_variant best_insertion"
)
_LEAST_CHANCE = -10.0
"""Below this log-probability, all words are equally out of place."""
_NATS = 5.0


class TaggerInputs(NamedTuple):
    """A row for each boundary, with the token after it."""

    owners: Integers
    """Its sentence."""
    gaps: Quantised
    vectors: Quantised
    """(types, width)"""
    types: Integers
    traits: Integers
    """(types, 2)"""
    features: Floats
    """(boundaries, TOKEN_FEATURES)"""
    gains: Floats
    """(boundaries, operations): how much better each one's word fits than the text, or else 0."""
    possible: Mask
    """(boundaries, operations)"""


class ClozeReader:
    def __init__(self, operations: Operations) -> None:
        self._operations, self._encoder = operations, operations.shared.encoder
        priors = np.array(list(map(operations.prior, SMALL_WORDS)), np.float32)
        self._inside, self._opening = (
            FloatMatrix(self._encoder.vectors(words).dense(), priors)
            for words in (SMALL_WORDS, list(map(capitalised, SMALL_WORDS)))
        )

    def inputs(self, reading: Reading) -> TaggerInputs:
        types, known = reading.types, self._operations.types(reading.tokens)
        edges = types == reading.tokens.index(EDGE)
        rows, opens = np.arange(len(types)), np.roll(edges, 1)
        owners = opens.cumsum() - 1
        ends = [rows, rows + ~edges]
        ends.append(ends[1] + ~edges[ends[1]])
        between, instead, across = self._encoder.queries_to(reading, ends)

        vectors, priors = reading.vectors.dense()[types], known.priors[types]
        fit = _dots(instead, vectors) * ~edges
        chance = fit + priors[:, 0]
        # Without this token, each neighbour would fill the gap of both.
        following = _dots(across, np.roll(vectors, -1, 0)) - np.roll(fit, -1)
        preceding = np.roll(_dots(across, vectors) - fit, 1)
        following, preceding = following * ~(edges | np.roll(edges, -1)), preceding * ~opens

        possible = np.ones((len(types), N_OPERATIONS), bool)
        possible[:, :NO_INSERTION] = known.possible[types]
        lowered = np.array([hash(token.lower()) for token in reading.tokens])[types]
        doubled = (lowered == np.roll(lowered, 1)) & ~edges
        possible[:, DELETE] |= doubled

        gains = np.zeros(possible.shape, np.float32)
        present = known.possible[:, TRANSFORM:REPLACE]
        variants = self._encoder.embedded(np.ascontiguousarray(known.bags[present])).dense()
        numbers = present.cumsum().reshape(present.shape) - 1
        at, slots = np.nonzero(present[types])
        fits = _dots(instead[at], variants[numbers[types[at], slots]]) + priors[at, 1 + slots]
        gains[at, TRANSFORM + slots] = _above(fits - chance[at])
        words = self._small_words(instead, opens)
        gains[:, REPLACE:NO_INSERTION] = _above(words - chance[:, None])
        gains[:, INSERT:] = _above(self._small_words(between, opens))
        gains[:, DELETE] = _above((following + preceding) / 2)
        gains *= possible

        features = TOKEN_FEATURES.table(
            len(types),
            fit=fit / _NATS,
            prior=priors[:, 0] / _NATS + 1.5,
            chance=chance.clip(2 * _LEAST_CHANCE) / _NATS + 1,
            next_without=following / _NATS,
            previous_without=preceding / _NATS,
            doubled=doubled,
            best_word=gains[:, REPLACE:NO_INSERTION].max(1),
            best_variant=gains[:, TRANSFORM:REPLACE].max(1),
            best_insertion=gains[:, INSERT:].max(1),
        )
        gaps = reading.gaps(rows, ends[1])
        return TaggerInputs(
            owners, gaps, reading.vectors, types, known.traits, features, gains, possible
        )

    def _small_words(self, queries: Floats, opens: Mask) -> Floats:
        """(boundaries, small words): log-probabilities."""
        chances = self._inside.apply([queries], n_threads())
        chances[opens] = self._opening.apply([queries[opens]], 1)
        return chances


def _dots(left: Floats, right: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", left, right)
    return products


def _above(nats: Floats) -> Floats:
    """0 for the hopeless, so that the few likely words stand out."""
    scaled: Floats = (nats.clip(_LEAST_CHANCE, -2 * _LEAST_CHANCE) - _LEAST_CHANCE) / _NATS
    return scaled
