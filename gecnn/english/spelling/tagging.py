"""The tag half of the scorer: how well each Penn tag fits a word in its gap."""

from __future__ import annotations

import string
import zlib
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import torch
from torch import Tensor, nn

from gecnn.english.lexicon import Lexicon
from gecnn.scorers.layers import Linear
from gecnn.scorers.memo import remembered
from gecnn.scorers.quantised import Quantised

TAGS = tuple(
    "NN NNS NNP NNPS VB VBD VBG VBN VBP VBZ MD JJ JJR JJS RB RBR RBS RP IN TO CC DT PDT CD EX PRP "
    "PRP$ POS WDT WP WP$ WRB UH FW LS SYM ADD AFX GW XX NFP HYPH $ . , : `` '' -LRB- -RRB-".split()
)
_OUTLINE = str.maketrans(string.ascii_letters, "a" * 26 + "A" * 26)
_N_HASHED, _HASHED_WIDTH = 10, 48
_NEURAL_BUCKETS, _LINEAR_BUCKETS = 1 << 14, 1 << 16


@dataclass(frozen=True)
class TagInputs:
    """Arcs, and the word types that they and their neighbours write."""

    hashes: Tensor
    """(types, features)"""
    types: Tensor
    """(3, arcs): each arc's word, the word before it and the word after it."""
    vectors: Tensor | None
    """(types, width)"""
    gaps: Quantised | None
    """(gaps, 2 * hidden)"""
    gap_rows: Tensor | None = None
    """(arcs,): each arc's gap."""


class WordHashes:
    """Features of a word's form, which let the tagger guess at words that it has not seen."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._of = remembered(self._hash, 1 << 15)

    def __call__(self, tokens: Sequence[str]) -> Tensor:
        joined = np.frombuffer(bytearray().join(map(self._of, tokens)), np.uint32)
        return torch.from_numpy(joined.astype(np.int64).reshape(-1, _N_HASHED))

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


class NeuralTagger(nn.Module):
    def __init__(self, width: int, hidden: int, size: int, dropout: float) -> None:
        super().__init__()
        self.hashed = nn.EmbeddingBag(_NEURAL_BUCKETS, _HASHED_WIDTH, mode="sum")
        self.words = Linear(width + _HASHED_WIDTH, 2 * size)
        self.neighbours = Linear(width + _HASHED_WIDTH, size, bias=False)
        self.gaps = Linear(2 * hidden, size, bias=False, dropout=dropout)
        self.deep = Linear(size, size // 2)
        self.out = Linear(size + size // 2, len(TAGS))
        self.dropout = nn.Dropout(dropout)
        nn.init.normal_(self.hashed.weight, std=0.02)

    def forward(self, inputs: TagInputs) -> Tensor:
        """(arcs, tags) logits."""
        assert not (inputs.vectors is None or inputs.gaps is None or inputs.gap_rows is None)
        hashed = self.hashed(inputs.hashes % _NEURAL_BUCKETS)
        words = self.dropout(torch.cat([inputs.vectors, hashed.to(inputs.vectors)], 1))
        own, gate = self.words(words).chunk(2, 1)
        own, gate = (side.index_select(0, inputs.types[0]) for side in (own, 1 + gate))
        left, right = self.neighbours(words).chunk(2, 1)
        near = left.index_select(0, inputs.types[1]), right.index_select(0, inputs.types[2])
        context = self.gaps(inputs.gaps.times(2)).index_select(0, inputs.gap_rows)
        hidden = self.dropout((context.add_(torch.cat(near, 1)) * gate).add_(own).relu_())
        logits: Tensor = self.out(hidden, self.deep(hidden).relu_())
        return logits.to(hashed)


class LinearTagger(nn.Module):
    """A weight for each feature and tag, over the word and its two neighbours."""

    def __init__(self) -> None:
        super().__init__()
        self.weights = nn.EmbeddingBag(_LINEAR_BUCKETS, len(TAGS), mode="sum")
        nn.init.zeros_(self.weights.weight)

    def forward(self, inputs: TagInputs) -> Tensor:
        own, left, right = inputs.hashes[inputs.types]
        pairs = own[:, :1] * 31 + left[:, :1], own[:, :1] * 37 + right[:, :1]
        ids = torch.cat([own, left * 3 + 1, right * 5 + 2, *pairs], 1)
        logits: Tensor = self.weights(ids % _LINEAR_BUCKETS)
        return logits
