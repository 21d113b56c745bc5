"""The tuned encoder: one pass over a sentence gives the odds of every edit in it.

It tags as GECToR does (Omelianchuk et al., 2020). Its words come from the encoder's own output
layer, which has learnt in pretraining to restore a word that was swapped for another.
"""

from __future__ import annotations

import re
import threading
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from tokenizers import Tokenizer
from torch import Tensor, nn
from torch.nn import functional

from gecnn.cascade.integers import SAMPLE, IntegerProduct, column_sizes
from gecnn.cascade.tuned.schemes import KEEP, N_GAP_TAGS, NO_INSERTION, Units
from gecnn.cascade.tuned.transformer import FrozenLinear, FrozenNorm, PretrainedWeights, Transformer
from gecnn.errors import CheckpointError
from gecnn.scorers.arrays import Floats
from gecnn.scorers.memo import remembered

_N_PLACES = 4
"""How far from each end of its piece a unit's place is told apart."""
_KEEPING = 5.0
_UNREADABLE = re.compile(r"[\s\ud800-\udfff]")
_STRAIGHT = str.maketrans("‘’“”", "''\"\"")


@dataclass(frozen=True)
class AdapterConfig:
    """The key `adapters` of `conf/task/adapters-en.yaml`, which explains these."""

    encoder: str
    layers: int
    rank: int
    hidden: int


class Encoded(NamedTuple):
    pieces: list[int]
    units: NDArray[np.int64]
    """(units, 5): the positions of the piece before it, and of its first and last piece; its place
    in its piece; and the piece that it would begin with if it stood alone."""
    columns: list[int]
    """Of each unit as typed among the words that can be written, or -1."""


class Tagged(NamedTuple):
    """A row for each unit of some sentences."""

    gaps: Tensor
    tags: Tensor
    """Both are log-probabilities."""
    hidden: Tensor
    states: Tensor


class EditTagger(nn.Module):
    def __init__(self, config: AdapterConfig, folder: Path, n_tags: int, words: str) -> None:
        """It can write the pieces that match the pattern `words`."""
        super().__init__()
        weights = PretrainedWeights(folder)
        self.body = Transformer(weights, config.layers, config.rank)
        self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        self._tokenizer.encode_special_tokens = (
            True  # A user's own `<mask>` is text like any other.
        )
        self._tokenizer.no_truncation()
        self._tokenizer.no_padding()
        self._lock = threading.Lock()
        self.first_piece = remembered(self._first_piece, 1 << 15)
        pattern, width = re.compile(words), self.body.width
        listed = self._tokenizer.get_vocab(with_added_tokens=False)
        pieces = sorted(number for piece, number in listed.items() if pattern.fullmatch(piece))
        if not pieces or self._tokenizer.num_special_tokens_to_add(False) != 2:
            raise CheckpointError(
                f"the pieces of {config.encoder} do not suit this language; "
                "name a RoBERTa for English, or an XLM-R for Japanese"
            )
        self._pieces, self._columns = pieces, {piece: i for i, piece in enumerate(pieces)}
        self.word_biases = weights["lm_head.bias"][pieces]
        self.write = FrozenLinear(self.body.vectors[pieces], self.word_biases)
        self.restore = weights.linear(["lm_head.dense"], config.rank)
        self.restored_norm = FrozenNorm(weights, "lm_head.layer_norm")

        self.read = nn.Linear(3 * width, config.hidden)
        self.places = nn.Embedding(_N_PLACES**2, config.hidden)
        self.tag = nn.Linear(config.hidden, N_GAP_TAGS + n_tags)
        self.replace, self.insert = (nn.Linear(config.hidden, width) for _ in range(2))
        with torch.no_grad():
            for weight in (self.places.weight, *self.replace.parameters(), self.tag.bias):
                weight.zero_()
            self.tag.bias[[NO_INSERTION, N_GAP_TAGS + KEEP]] = _KEEPING

    def encode(self, sentence: Units) -> Encoded:
        """Units beyond the encoder's last position share its last piece."""
        text = _UNREADABLE.sub(" ", sentence.text).translate(_STRAIGHT)
        with self._lock:
            found = self._tokenizer.encode(text)
        size = min(len(found), len(self.body.positions))
        offsets = found.offsets[1 : size - 1] or [(0, 0)]
        starts, ends = zip(*offsets, strict=True)
        rows, before = [], 0
        for start, end in sentence.spans:
            last = max(bisect_left(starts, end) - 1, 0)
            first = min(bisect_right(ends, start), last)
            first += first < last and starts[first] < start - 1
            sides = start - starts[first], ends[last] - end
            left, right = (min(max(side, 0), _N_PLACES - 1) for side in sides)
            own = self.first_piece(text[start:end].lower())
            rows.append((before, first + 1, last + 1, left * _N_PLACES + right, own))
            before = last + 1
        pieces = found.ids
        typed = (self._columns.get(self.first_piece(text[a:b]), -1) for a, b in sentence.spans)
        units = np.array(rows, np.int64).reshape(-1, 5)
        return Encoded([*pieces[: size - 1], pieces[-1]], units, list(typed))

    def column(self, word: str) -> int | None:
        """Of the word's first piece among those that it can write."""
        return self._columns.get(self.first_piece(word))

    def word(self, column: int) -> str:
        with self._lock:
            return str(self._tokenizer.decode([self._pieces[column]])).strip()

    def forward(self, sentences: Sequence[Encoded]) -> Tagged:
        lengths = [len(own.pieces) for own in sentences]
        pieces = torch.tensor([piece for own in sentences for piece in own.pieces])
        last, mean = self.body(pieces, lengths)
        units = np.concatenate([own.units for own in sentences])
        sizes = [len(own.units) for own in sentences]
        units[:, :3] += np.cumsum([0, *lengths[:-1]]).repeat(sizes)[:, None]
        before, first, final, places, _ = torch.from_numpy(units).to(last.device).T
        mean = mean.tanh()  # A few columns are huge.
        alone = self.body.embed(torch.from_numpy(units[:, 4]))
        alone = functional.normalize(alone) * self.body.width**0.5 / 3
        inputs = torch.cat([mean[before], (mean[first] + mean[final]) / 2, alone], 1)
        with torch.autocast(last.device.type, last.dtype, last.dtype == torch.bfloat16):
            read = self.read(inputs)
        hidden = functional.gelu(read.float() + self.places(places))
        scores = self.tag(hidden)
        gaps, tags = scores[:, :N_GAP_TAGS], scores[:, N_GAP_TAGS:]
        return Tagged(gaps.log_softmax(1), tags.log_softmax(1), hidden, last[first])

    def queries(self, tagged: Tagged, rows: Tensor, gaps: Tensor) -> Tensor:
        """(slots, width): what each of these slots asks of the word that it should hold."""
        hidden, kind = tagged.hidden[rows], tagged.states.dtype
        restored = self.restore(tagged.states[rows]) + self.replace(hidden).to(kind)
        restored = self.restored_norm(functional.gelu(restored))
        return torch.where(gaps[:, None], self.insert(hidden).to(kind), restored)

    def word_scores(self, queries: Tensor) -> Tensor:
        """(slots, columns), not normalised."""
        scores: Tensor = self.write(queries)
        return scores.float()

    def word_score(self, query: Floats, column: int) -> float:
        """The same for one slot and one word."""
        vector = self.body.vectors[self._pieces[column]].numpy()
        return float((query * vector).sum() + self.word_biases[column].item())

    def lower_precision(self) -> None:
        """Of the frozen weights, for training where bfloat16 is quick."""
        for module in self.modules():
            for name, buffer in list(module.named_buffers(recurse=False)):
                setattr(module, name, buffer.bfloat16())

    def train_in_integers(self) -> None:
        """The products with frozen weights, on a CPU where bfloat16 is not quick."""
        sizes = column_sizes(self.body, lambda: self([self.sample()]), FrozenLinear)
        for layer, own in sizes.items():
            layer.stand_in = IntegerProduct(layer.weight, layer.bias, own)

    def sample(self) -> Encoded:
        """The text on which the sizes of columns are measured."""
        return self.encode(Units(SAMPLE, [word.span() for word in re.finditer(r"\S+", SAMPLE)]))

    def _first_piece(self, word: str) -> int:
        with self._lock:
            found = self._tokenizer.encode(
                " " * word[:1].isalnum() + word, add_special_tokens=False
            )
            # SentencePiece marks the start of a text, mostly with a piece of its own.
            pieces = [piece.lstrip("▁") for piece in found.tokens if piece != "▁"]
            known = self._tokenizer.token_to_id(pieces[0]) if pieces else None
        return int(found.ids[-1] if found.ids else 0) if known is None else int(known)
