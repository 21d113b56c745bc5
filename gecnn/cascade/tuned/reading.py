"""The tuned encoder as checking runs it, and what one pass says of a sentence."""

from __future__ import annotations

import math
import shutil
import weakref
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gecnn._native.network import FloatMatrix
from gecnn.cascade.download import fetch
from gecnn.cascade.integers import quantise
from gecnn.cascade.tuned.schemes import INSERT, Scheme, SlotEdit, Units
from gecnn.cascade.tuned.tagger import AdapterConfig, EditTagger, Encoded
from gecnn.cascade.tuned.transformer import FrozenLinear
from gecnn.lattice.threads import n_threads
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.arrays import Floats
from gecnn.scorers.batches import batched
from gecnn.scorers.memo import Memo

FILE = "adapters.safetensors"
_BATCH_PIECES, _REMEMBERED = 768, 1 << 13
_WORTH_A_WORD, _N_GUESSES = 0.01, 8
_LEAST_FIT = -14.0
_loaded: weakref.WeakValueDictionary[tuple[object, ...], TunedEncoder] = (
    weakref.WeakValueDictionary()
)


class WordOdds(NamedTuple):
    """Of the word that a slot should hold, if it should hold another."""

    query: NDArray[np.float16]
    log_total: float
    guesses: list[tuple[int, float]]
    """The likeliest columns, with their probabilities."""


class TagReading(NamedTuple):
    tags: Floats
    gaps: Floats
    """Both are (units, tags) of probabilities."""
    words: dict[tuple[int, bool], WordOdds]
    """For the slots in doubt, by unit and whether it is the gap."""

    def chances(self, slot: SlotEdit) -> Floats:
        row: Floats = (self.gaps if slot.gap else self.tags)[slot.at]
        return row


class _RowLinear(nn.Module):
    """In float32, where a row's result does not depend on its batch as it does in PyTorch."""

    def __init__(self, layer: nn.Linear) -> None:
        super().__init__()
        self._matrix = FloatMatrix(layer.weight.numpy(), layer.bias.numpy())

    def forward(self, rows: Tensor) -> Tensor:
        return torch.from_numpy(self._matrix.apply([rows.contiguous().numpy()], n_threads()))


def restored_tagger(checkpoint: Checkpoint, scheme: Scheme) -> tuple[EditTagger, str]:
    """Also gives the revision of the encoder that could be had."""
    config = AdapterConfig(**checkpoint.config["adapters"])
    folder, revision = fetch(config.encoder, checkpoint.config["revision"])
    tagger = EditTagger(config, folder, scheme.n_tags, scheme.words)
    tagger.load_state_dict({k: torch.tensor(v) for k, v in checkpoint.arrays(FILE).items()})
    return tagger, revision


class TunedEncoder:
    def __init__(self, checkpoint: Checkpoint, scheme: Scheme, int8: bool, device: str) -> None:
        self._file, self._worded = checkpoint.file(FILE), list(scheme.worded)
        self._tagger, self.revision = restored_tagger(checkpoint, scheme)
        self.config = AdapterConfig(**checkpoint.config["adapters"])
        self._memo = Memo(self._read, _REMEMBERED)
        tagger = self._tagger.eval().requires_grad_(False).to(device)
        for layer in tagger.modules():
            if isinstance(layer, FrozenLinear):
                layer.merge()
        if int8 and device == "cpu":
            quantise(tagger, lambda: self._pass([tagger.sample()], -1), FrozenLinear)
            for name, layer in tagger.named_children():
                if isinstance(layer, nn.Linear):
                    setattr(tagger, name, _RowLinear(layer))

    @classmethod
    def open(
        cls, checkpoint: Checkpoint, scheme: Scheme, int8: bool, device: str = "cpu"
    ) -> TunedEncoder:
        """Checks that have the same adapters share their encoder, and so its passes."""
        own = checkpoint.config
        key = own["crc32"][FILE], repr(own["adapters"]), own["revision"], int8, device
        return _loaded.get(key) or _loaded.setdefault(key, cls(checkpoint, scheme, int8, device))

    def save(self, folder: Path) -> None:
        shutil.copyfile(self._file, folder / FILE)

    def entries(self) -> dict[str, Any]:
        return {"adapters": asdict(self.config), "revision": self.revision}

    def read(self, sentences: Sequence[Units]) -> list[TagReading]:
        """Recent sentences are not read again."""
        return self._memo([Units(text, tuple(spans)) for text, spans in sentences])

    def fits(self, sentence: Units, at: int, words: Sequence[str]) -> list[float]:
        """The log-probability of each word in place of unit `at`, however right that looks."""
        (reading,) = self._pass([self._tagger.encode(sentence)], -1)
        found = (self.word_odds(reading, SlotEdit(at, False, (), word)) for word in words)
        return [max(own[0], _LEAST_FIT) if own else _LEAST_FIT for own in found]

    def guesses(self, reading: TagReading, at: int, gap: bool) -> list[tuple[str, float]]:
        """Pieces for a slot, each with its probability if the slot should hold another."""
        own = reading.words.get((at, gap))
        return [(self._tagger.word(column), p) for column, p in own.guesses] if own else []

    def word_odds(self, reading: TagReading, slot: SlotEdit) -> tuple[float, bool] | None:
        """The log-probability of its word's first piece, and whether that is the whole word."""
        own, column = reading.words.get((slot.at, slot.gap)), self._tagger.column(slot.word)
        if own is None or column is None:
            return None
        score = self._tagger.word_score(own.query.astype(np.float32), column)
        return min(score - own.log_total, 0), self._tagger.word(column) == slot.word

    def _read(self, sentences: list[Units]) -> list[TagReading]:
        encoded = list(map(self._tagger.encode, sentences))
        order = sorted(range(len(encoded)), key=lambda i: len(encoded[i].pieces))
        found: dict[int, TagReading] = {}
        for own in batched(order, lambda i: len(encoded[i].pieces), _BATCH_PIECES):
            readings = self._pass([encoded[i] for i in own], _WORTH_A_WORD)
            found.update(zip(own, readings, strict=True))
        return [found[i] for i in range(len(encoded))]

    @torch.no_grad()
    def _pass(self, sentences: Sequence[Encoded], least: float) -> list[TagReading]:
        """Words are scored where their tags have a chance over `least`."""
        tagged = self._tagger(sentences)
        tags, gaps = (np.exp(part.cpu().numpy()) for part in (tagged.tags, tagged.gaps))
        doubts = np.column_stack([tags[:, self._worded].sum(1), gaps[:, INSERT]])
        rows, sides = np.nonzero(doubts > least)
        ends = np.cumsum([len(own.units) for own in sentences])
        parts = (np.split(part, ends[:-1]) for part in (tags, gaps))
        found = [
            TagReading(one.copy(), other.copy(), {}) for one, other in zip(*parts, strict=True)
        ]
        if len(rows):
            asked = (torch.from_numpy(a).to(tagged.tags.device) for a in (rows, sides > 0))
            queries = self._tagger.queries(tagged, *asked)
            typed = np.concatenate([own.columns for own in sentences])[rows]
            odds = self._word_odds(queries, np.where(sides, -1, typed))
            owners = ends.searchsorted(rows, side="right")
            places = rows - np.append(0, ends)[owners]
            for owner, at, gap, own in zip(owners, places.tolist(), sides, odds, strict=True):
                found[owner].words[at, bool(gap)] = own
        return found

    def _word_odds(self, queries: Tensor, typed: NDArray[np.int64]) -> Iterator[WordOdds]:
        """A word that is to change cannot stay: `typed` has its column, or -1."""
        scores = self._tagger.word_scores(queries).cpu()
        scores[np.flatnonzero(typed >= 0), typed[typed >= 0]] = -math.inf
        values, columns = scores.topk(min(_N_GUESSES, scores.shape[1]))
        rows = queries.half().cpu().numpy(), scores.numpy(), values.tolist(), columns.tolist()
        for query, row, best, own in zip(*rows, strict=True):
            total = best[0] + math.log(np.exp(row - best[0]).sum())
            chances = [math.exp(score - total) for score in best]
            yield WordOdds(query.copy(), total, list(zip(own, chances, strict=True)))
