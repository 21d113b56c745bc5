"""The particle CRF: from analysed sentences to scored phrase lattices."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from gecnn.japanese.analysis import Word, ngram_word
from gecnn.japanese.particle.head import TARGET, Design, NeuralHead, PaperHead, SlotInputs
from gecnn.japanese.particle.slots import N_CUES, Slot
from gecnn.japanese.particle.table import PARTICLES, PhraseTable
from gecnn.lattice import Lattices
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.heads import HOPELESS, load_head, moved, save_head
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.word_arcs import Integers, WordArcs, word_arcs
from gecnn.storage import Checkpoint

_LEAST_ODDS = -5.5
Sentence = tuple[Sequence[Word], Sequence[Slot]]


@dataclass(frozen=True)
class Scored:
    """Change `i` writes class `meant[i]` in the batch's slot `slots[i]`."""

    lattices: Lattices
    scores: Tensor
    origins: Integers
    """For each arc, the one of `words` that it copies."""
    words: WordArcs
    slots: Integers
    meant: Integers
    fits: Tensor | None
    """(slots, classes), from the neural head."""

    @property
    def transitions(self) -> Tensor:
        return self.scores.new_zeros(1, 1)


def make_head(design: Design, encoder: Encoder) -> NeuralHead | PaperHead:
    return (
        PaperHead(design)
        if design.kind == "paper"
        else NeuralHead(design, encoder.width, encoder.hidden)
    )


class ParticleModel:
    def __init__(
        self, encoder: Encoder, ngram: NgramModel, table: PhraseTable, head: NeuralHead | PaperHead
    ) -> None:
        self.encoder, self.ngram, self.table, self.head = encoder, ngram, table, head
        # The encoder's answer for an empty gap is the empty token, as class 0 is.
        self._classes = encoder.vectors(PARTICLES)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, ngram))

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ParticleModel:
        encoder, design = Encoder.load(checkpoint), Design(**checkpoint.config["scorer"])
        head = load_head(checkpoint, lambda: make_head(design, encoder))
        return cls(encoder, NgramModel.load(checkpoint), PhraseTable.load(checkpoint), head)

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        for part in (self.encoder, self.ngram, self.table):
            part.save(folder)
        save_head(self.head, folder)
        return {"scorer": asdict(self.head.design)}

    def score(
        self, sentences: Sequence[Sentence], domain: int = TARGET, gold: Tensor | None = None
    ) -> Scored:
        """Lattices around the slots in doubt. In training, `gold` has each slot's right class."""
        head, like = self.head, self.head.habits
        tokens = [[word.token for word in words] for words, _ in sentences]
        sizes = np.array([len(row) + 1 for row in tokens], np.int64)
        flat = [slot for _, own in sentences for slot in own]
        table = _table([slot[:5] for slot in flat], 5)
        offsets = np.repeat(np.cumsum(sizes) - sizes, [len(own) for _, own in sentences])
        table[:, [0, 1, 3, 4]] += offsets[:, None]  # The positions; column 2 is the typed class.
        typed = torch.from_numpy(table[:, 2]).to(like.device)
        rates = self.table.log_rates.to(like)[typed]
        allowed, fits = rates > -torch.inf, None

        if isinstance(head, NeuralHead):
            fits, features = head.classes(moved(self._inputs(tokens, flat, table), head))
            odds = fits - fits.gather(1, typed[:, None]) + rates + 4 * head.habits[typed]
            likely = odds > _LEAST_ODDS
            # Spared, unlikely changes would show up only when right; just habits can bear that.
            if gold is not None and head.habits.requires_grad:
                likely.scatter_(1, gold[:, None].to(like.device), True)
            slots, meant = (allowed & likely).nonzero(as_tuple=True)
            change_scores = head.changes(
                fits[slots].detach(),
                features[slots],
                typed[slots],
                meant,
                rates[slots, meant],
                domain,
            )
        else:
            slots, meant = allowed.nonzero(as_tuple=True)
            windows = _windows(sentences).to(like.device)
            keeping = head.mappings(windows, typed, domain) * (typed > 0)
            change_scores = head.mappings(windows[slots], meant, domain) - keeping[slots]
        change_scores = change_scores + 4 * head.habits[typed[slots], meant]
        if fits is not None and gold is None:
            hopeful = change_scores > HOPELESS
            slots, meant, change_scores = slots[hopeful], meant[hopeful], change_scores[hopeful]

        rows, classes = slots.cpu().numpy(), meant.cpu().numpy()
        begins, ends = table[rows, 0], table[rows, 1]
        before = [token for row in tokens for token in ("", *row)]
        chains = [
            (before[begin], PARTICLES[number]) if begin == end else (PARTICLES[number],)
            for begin, end, number in zip(
                begins.tolist(), ends.tolist(), classes.tolist(), strict=True
            )
        ]
        words = word_arcs(tokens, begins - (begins == ends), ends, chains, whole=False)
        lattices, scores, origins = self._linked(words, words.arc_scores(change_scores), domain)
        return Scored(lattices, scores, origins, words, rows, classes, fits)

    def _linked(
        self, words: WordArcs, scores: Tensor, domain: int
    ) -> tuple[Lattices, Tensor, Integers]:
        """With the link features: scores of the words that a path writes."""
        head = self.head
        binary = isinstance(head, PaperHead) and head.design.ngrams
        if not (head.design.kenlm or binary):
            return words.lattices, scores, np.arange(len(words.tokens))
        names = list(map(self._ngram_word, words.tokens))
        expanded, ngram = self.ngram.expand(words.lattices, names)
        scores = scores[torch.from_numpy(expanded.origins).to(scores.device)]
        if head.design.kenlm:
            scores = scores + head.ngram_weight(domain) * torch.from_numpy(ngram).to(scores)
        if binary and isinstance(head, PaperHead):
            by_id = np.array([*map(_word_hash, dict.fromkeys(filter(None, names))), 0], np.int64)
            own = np.array(list(map(_word_hash, names)), np.int64)[expanded.origins]
            trigrams = torch.from_numpy(np.column_stack([by_id[expanded.histories], own])).to(
                scores.device
            )
            scores = scores + head.links(trigrams, domain) * (trigrams[:, 2] != _word_hash(""))
        return expanded.lattices, scores, expanded.origins

    def _inputs(self, tokens: list[list[str]], slots: list[Slot], table: Integers) -> SlotInputs:
        dtype = self.head.habits.dtype
        begins, ends, typed, predicates, mains = torch.from_numpy(table).unbind(1)
        reading = self.encoder.read(tokens)
        gaps = reading.gaps(begins, ends)
        cloze = self.encoder.queries(gaps).linear(self._classes, torch.zeros(1))
        vectors = (reading.vectors[reading.types[at]] for at in (begins - 1, predicates, mains))
        cues = torch.from_numpy(_table([slot.cues for slot in slots], N_CUES))
        return SlotInputs(typed, cues, (gaps, *vectors), cloze.to(dtype))


def _table(rows: list[tuple[int, ...]], width: int) -> Integers:
    return np.fromiter(chain.from_iterable(rows), np.int64, len(rows) * width).reshape(-1, width)


def _windows(sentences: Sequence[Sentence]) -> Tensor:
    """(slots, 5): hashes of each slot's word, and of two words with their classes on each side."""
    rows = []
    for words, slots in sentences:
        hashes = [1, 1, *(_word_hash(f"{word.token}/{word.pos}") for word in words), 2, 2]
        rows += [
            [*hashes[s.first : s.first + 2], s.typed, *hashes[s.last + 2 : s.last + 4]]
            for s in slots
        ]
    return torch.from_numpy(np.array(rows, np.int64).reshape(-1, 5))


@lru_cache(maxsize=1 << 16)
def _word_hash(word: str) -> int:
    return zlib.crc32(word.encode())
