"""The spelling CRF: from sentences to one scored lattice of (word, tag) arcs for each."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.candidates import Proposer
from gecnn.english.spelling.changes import Changes, select_changes
from gecnn.english.spelling.edits import ErrorTables
from gecnn.english.spelling.features import Describer
from gecnn.english.spelling.head import Design, SpellingHead
from gecnn.english.spelling.places import PlaceFinder, Sentence
from gecnn.english.spelling.tagging import TagInputs, WordHashes
from gecnn.english.vocabulary import ngram_word
from gecnn.lattice import Lattices
from gecnn.scorers.encoder import Encoder, Reading
from gecnn.scorers.heads import HOPELESS, load_head, moved, save_head
from gecnn.scorers.memo import remembered
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.pieces import numbered
from gecnn.scorers.word_arcs import Integers, WordArcs, word_arcs
from gecnn.storage import Checkpoint

_TAG_BEAM = 8.0
_LATTICE_GAIN = 4.0
"""Nats that KenLM and the tags hardly ever add to a neural head's score."""


@dataclass(frozen=True)
class Parts:
    """What the English checks share, and no head's training changes."""

    encoder: Encoder
    ngram: NgramModel
    lexicon: Lexicon


@dataclass(frozen=True)
class Scored:
    """Lattices whose arc `i` writes word arc `origins[i]` with the tag `lattices.labels[i]`."""

    lattices: Lattices
    scores: Tensor
    transitions: Tensor
    origins: Integers
    words: WordArcs
    changes: Changes


class SpellingModel:
    def __init__(self, parts: Parts, tables: ErrorTables, head: SpellingHead) -> None:
        self.parts, self.tables, self.head, self.design = parts, tables, head, head.design
        plain = self.design.kind == "paper"
        self.finder = PlaceFinder(
            Proposer(parts.lexicon, tables, parts.ngram, parts.encoder.pieces, plain=plain)
        )
        self._describe = Describer(parts.lexicon, tables).describe
        self._hashes = WordHashes(parts.lexicon)
        self._ngram_word: Callable[[str], str] = remembered(
            lambda token: ngram_word(parts.lexicon.american(token), parts.ngram), 1 << 14
        )

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> SpellingModel:
        parts = Parts(
            Encoder.load(checkpoint), NgramModel.load(checkpoint), Lexicon.load(checkpoint)
        )
        tables, design = ErrorTables.load(checkpoint), Design(**checkpoint.config["scorer"])
        sizes = parts.encoder.width, parts.encoder.hidden, len(tables.habits)
        return cls(parts, tables, load_head(checkpoint, lambda: SpellingHead(design, *sizes)))

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        for part in (self.parts.encoder, self.parts.ngram, self.parts.lexicon, self.tables):
            part.save(folder)
        save_head(self.head, folder)
        return {"scorer": asdict(self.design)}

    def score(
        self,
        sentences: Sequence[Sentence],
        *,
        correct: bool,
        tag: bool,
        whole: bool,
        gold_tags: Integers | None = None,
        least_odds: Callable[[str], float] | None = None,
    ) -> Scored:
        """Lattices with changes if `correct`, and with tags if `tag`.

        Unless `whole`, they cover only the tokens near changes. In training, `gold_tags`
        (boundaries,) names the tags that pruning must spare, or holds -1. `least_odds` gives
        the log-odds that a kind of change needs; lattices in which none comes near are left out.
        """
        encoder, head = self.parts.encoder, self.head
        tokens = [sentence.tokens for sentence in sentences]
        reading = encoder.read(tokens) if self.design.kind == "neural" else None
        changes, inputs = select_changes(
            self.finder.places(sentences, reading) if correct else self.finder.places([]),
            (encoder, reading) if reading else None,
            self.finder.proposer,
            self._describe,
            head.transitions.dtype,
        )
        change_scores = head.changes(moved(inputs, head))
        if reading and gold_tags is None:
            hopeful = change_scores > HOPELESS
            changes, change_scores = changes.only(np.flatnonzero(hopeful)), change_scores[hopeful]
            if least_odds:
                floors = np.array(list(map(cache(least_odds), changes.kinds())))
                rows = changes.beside(change_scores.cpu().numpy() > floors - _LATTICE_GAIN)
                changes, change_scores = changes.only(rows), change_scores[self._tensor(rows)]
        chains = [option.tokens for option in changes.options]
        words = word_arcs(tokens, changes.begins, changes.ends, chains, whole=whole)

        scores = words.arc_scores(change_scores)
        lattices, origins = words.lattices, np.arange(len(words.tokens))
        if self.design.kenlm and changes.options:
            names = list(map(self._ngram_word, words.tokens))
            expanded, ngram = self.parts.ngram.expand(lattices, names)
            lattices, origins = expanded.lattices, expanded.origins
            scores = scores[self._tensor(origins)] + head.ngram_weight * torch.from_numpy(ngram).to(
                scores
            )
        if not tag or head.tagger is None:
            return Scored(lattices, scores, scores.new_zeros(1, 1), origins, words, changes)

        fits = head.tagger(moved(self._tag_inputs(words, reading), head)).log_softmax(1)
        likely = (fits > fits.amax(1, keepdim=True) - _TAG_BEAM).cpu().numpy()
        if gold_tags is not None:
            wanted = gold_tags[words.begins]
            likely[wanted >= 0, wanted[wanted >= 0]] = True
        arcs, labels = np.nonzero(likely[origins])
        owners = np.repeat(np.arange(len(lattices)), lattices.arc_counts)[arcs]
        counts = np.bincount(owners, minlength=len(lattices))
        tagged = Lattices(
            lattices.begins[arcs], lattices.ends[arcs], labels, counts, n_labels=fits.shape[1]
        )
        cells = self._tensor(origins[arcs] * fits.shape[1] + labels)
        scores = scores.index_select(0, self._tensor(arcs)) + fits.flatten().index_select(0, cells)
        return Scored(tagged, scores, head.transitions, origins[arcs], words, changes)

    def _tag_inputs(self, words: WordArcs, reading: Reading | None) -> TagInputs:
        tokens, types = numbered([*words.tokens, *words.previous, *words.following])
        inputs = TagInputs(self._hashes(tokens), torch.from_numpy(types).view(3, -1), None, None)
        if reading is None:
            return inputs
        spans, rows = np.unique(words.begins << 32 | words.ends, return_inverse=True)
        gaps = reading.gaps(*map(torch.from_numpy, np.divmod(spans, 1 << 32)))
        vectors = self.parts.encoder.vectors(tokens).dense()
        return replace(inputs, vectors=vectors, gaps=gaps, gap_rows=torch.from_numpy(rows))

    def _tensor(self, array: np.ndarray[Any, Any]) -> Tensor:
        return torch.from_numpy(array).to(self.head.transitions.device)
