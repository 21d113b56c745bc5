"""Tokens as bags of SentencePiece pieces and a shape, so that no token is unknown."""

from __future__ import annotations

import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
import sentencepiece
from numpy.typing import NDArray

from gecnn.scorers.memo import Memo

BAG_SIZE = 6
"""Columns of a bag: up to five pieces, then the shape. 0 pads."""

N_SHAPES = 8 * 3
EDGE = ""
"""The token that stands before and after a sentence."""

_LONGEST = 48
_FEW = 200
"""SentencePiece starts a thread for a list, which pays only for more tokens than this."""
_BAG = struct.Struct(f"{BAG_SIZE}i")


def shape(token: str) -> int:
    """A number below 8 for the token's case and kind of characters."""
    if token.islower():
        return 0
    if token.istitle():
        return 1
    if token.isupper():
        return 2
    if any(c.isupper() for c in token):
        return 3
    if any(c.isdigit() for c in token):
        return 4
    if any(c.isalpha() for c in token):
        return 5
    return 6 if token else 7


def numbered(tokens: Sequence[str]) -> tuple[list[str], NDArray[np.int64]]:
    """The distinct tokens in order, and each token's place among them."""
    index: dict[str, int] = defaultdict(count().__next__)
    numbers = np.fromiter(map(index.__getitem__, tokens), np.int64, len(tokens))
    return list(index), numbers


class Pieces:
    """A SentencePiece model over lower-case tokens whose id 0 is padding."""

    def __init__(self, model: bytes) -> None:
        self.model = model
        self._processor = sentencepiece.SentencePieceProcessor(model_proto=model)
        self._n_pieces: int = self._processor.get_piece_size()
        self.n_ids = self._n_pieces + N_SHAPES
        self._bags = Memo(self._make_bags, 1 << 15)

    def bags(self, tokens: Sequence[str]) -> NDArray[np.int32]:
        """Embedding ids, of shape (tokens, BAG_SIZE)."""
        joined = bytearray().join(self._bags(tokens))
        return np.frombuffer(joined, dtype=np.int32).reshape(-1, BAG_SIZE)

    def _make_bags(self, tokens: list[str]) -> Iterator[bytes]:
        texts = [token[:_LONGEST].lower().encode("utf-8", "replace") for token in tokens]
        encode = self._processor.encode
        found = encode(texts, num_threads=1) if len(texts) > _FEW else map(encode, texts)
        return map(self._bag, tokens, found)

    def _bag(self, token: str, ids: list[int]) -> bytes:
        if len(ids) >= BAG_SIZE:
            ids = ids[:3] + ids[-2:]
        shape_id = self._n_pieces + shape(token) * 3 + min(max(len(ids), 1), 3) - 1
        return _BAG.pack(*ids, *[0] * (BAG_SIZE - 1 - len(ids)), shape_id)
