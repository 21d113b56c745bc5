"""The tag half of the scorer: how well each Penn tag fits a word in its gap."""

from __future__ import annotations

import string
import zlib
from array import array
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from gecnn.english.lexicon import Lexicon
from gecnn.scorers.arrays import Integers
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.memo import remembered
from gecnn.scorers.networks import Layout, embedding, linear
from gecnn.scorers.ops import Array, Ops
from gecnn.scorers.quantised import Quantised

TAGS = tuple(
    "NN NNS NNP NNPS VB VBD VBG VBN VBP VBZ MD JJ JJR JJS RB RBR RBS RP IN TO CC DT PDT CD EX PRP "
    "PRP$ POS WDT WP WP$ WRB UH FW LS SYM ADD AFX GW XX NFP HYPH $ . , : `` '' -LRB- -RRB-".split()
)
_OUTLINE = str.maketrans(string.ascii_letters, "a" * 26 + "A" * 26)
_N_HASHED, _HASHED_WIDTH = 10, 48
_NEURAL_BUCKETS, _LINEAR_BUCKETS = 1 << 14, 1 << 16


LINEAR = embedding("tagger.weights", _LINEAR_BUCKETS, len(TAGS), 0)
"""A weight for each feature and tag, over the word and its two neighbours."""


class TagInputs(NamedTuple):
    """Arcs, and the word types that they and their neighbours write."""

    hashes: Integers
    """(types, features)"""
    types: Integers
    """(3, arcs): each arc's word, the word before it and the word after it."""
    context: tuple[Quantised, Quantised, Integers] | None = None
    """From the encoder: the types' vectors, the states of gaps, and each arc's gap."""


class WordHashes:
    """Features of a word's form, which let the tagger guess at words that it has not seen."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._of = remembered(self._hash, 1 << 14)

    def __call__(self, tokens: Sequence[str]) -> Integers:
        joined = np.frombuffer(bytearray().join(map(self._of, tokens)), np.uint32)
        return joined.astype(np.int64).reshape(-1, _N_HASHED)

    def _hash(self, token: str) -> bytes:
        lower = token.lower()
        entry = self._lexicon[lower]
        outline = "".join([sign for sign, _ in groupby(token[:40].translate(_OUTLINE))])
        standing = round(entry.capitals * 4), entry.level <= 60, entry.name_level <= 80
        features = (
            lower,
            *(lower[-n:] for n in (1, 2, 3, 4)),
            lower[:2],
            outline[:6],
            entry.classes,
            (*standing, outline[:2]),
            (entry.classes, entry.frequency.bit_length() // 3, outline[:1]),
        )
        keys = [f"{i} {feature}".encode("utf-8", "replace") for i, feature in enumerate(features)]
        return array("I", map(zlib.crc32, keys)).tobytes()


def neural_layout(encoder: Encoder, size: int) -> Layout:
    return (
        embedding("tagger.hashed", _NEURAL_BUCKETS, _HASHED_WIDTH, 0.02)
        | linear("tagger.words", encoder.width + _HASHED_WIDTH, 2 * size)
        | linear("tagger.neighbours", encoder.width + _HASHED_WIDTH, size, bias=False)
        | linear("tagger.gaps", 2 * encoder.hidden, size, bias=False)
        | linear("tagger.deep", size, size // 2)
        | linear("tagger.out", size + size // 2, len(TAGS))
    )


def logits(ops: Ops, inputs: TagInputs, dropout: float) -> Array:
    """(arcs, tags), from the neural tagger if there is a context, else from the linear one."""
    if inputs.context is None:
        own, left, right = inputs.hashes[inputs.types]
        pairs = own[:, :1] * 31 + left[:, :1], own[:, :1] * 37 + right[:, :1]
        ids = np.hstack([own, left * 3 + 1, right * 5 + 2, *pairs])
        return ops.embed("tagger.weights", ids % _LINEAR_BUCKETS)
    (vectors, gaps, gap_rows), (own, left, right) = inputs.context, inputs.types
    hashed = ops.embed("tagger.hashed", inputs.hashes % _NEURAL_BUCKETS)
    words = ops.dropout(ops.concat([ops.asarray(vectors.dense()), hashed]), dropout)
    mine = ops.take(ops.linear("tagger.words", words), own)
    near, size = ops.linear("tagger.neighbours", words), mine.shape[1] // 2
    sides = ops.take(near[:, : size // 2], left), ops.take(near[:, size // 2 :], right)
    context = ops.take(ops.linear("tagger.gaps", gaps.times(2), dropout=dropout), gap_rows)
    hidden = (context + ops.concat(sides)) * (1 + mine[:, size:]) + mine[:, :size]
    hidden = ops.dropout(ops.relu(hidden), dropout)
    return ops.linear("tagger.out", hidden, ops.relu(ops.linear("tagger.deep", hidden)))
