"""The particle CRF: from analysed sentences to scored phrase lattices."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import chain, repeat
from typing import NamedTuple, Self

import numpy as np

from gecnn.findings import Finding
from gecnn.japanese.analysis import analyse, ngram_word, pieces_of
from gecnn.japanese.mistype.scanner import Scanner
from gecnn.japanese.mistype.scans import KEEN, TextScanner
from gecnn.japanese.particle.head import (
    TARGET,
    NeuralHead,
    PaperHead,
    ParticleConfig,
    SlotInputs,
    make_head,
)
from gecnn.japanese.particle.reporting import AnalysedPiece, ParticleProposal
from gecnn.japanese.particle.scanned import SlotScans, scan_slots, scan_words
from gecnn.japanese.particle.slots import N_CUES, Slot, find_slots
from gecnn.japanese.particle.spec import PARTICLE
from gecnn.japanese.particle.table import PARTICLES, PhraseTable
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.lattices import TRIGRAM_REACH, EditLattices, Edits
from gecnn.pipeline.merging import likeliest
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.arrays import Integers, Mask
from gecnn.scorers.batches import batched
from gecnn.scorers.encoder import Encoder, Reading
from gecnn.scorers.networks import HABITS, HOPELESS
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.ops import Array

_LEAST_ODDS = -5.5
_LEAST_SCANNED_ODDS = -3.0
_LEAST_DOUBT = 0.03
"""Of the scanner. Below it, a slot hardly ever comes to the usual confidence."""
_BATCH_WORDS = 5000


class ScoredParticles(NamedTuple):
    """Edit `i` writes class `meant[i]`. Its span is the number of its slot in the batch."""

    lattices: EditLattices
    meant: Integers
    fits: Array | None
    """(slots, classes), from the neural head."""


class ParticleModel(CheckModel):
    spec = PARTICLE
    head: NeuralHead | PaperHead
    needs_likely_fix = True

    def __init__(
        self,
        encoder: Encoder,
        ngram: NgramModel,
        table: PhraseTable,
        head: NeuralHead | PaperHead,
        scanner: TextScanner | None = None,
    ) -> None:
        self.scanner, self.format_version = scanner, 2 if scanner else 1
        self.encoder, self.ngram, self.table = encoder, ngram, table
        self.head, self.config = head, head.config
        # The encoder's answer for an empty gap is the empty token, as class 0 is.
        self._classes = encoder.vectors(PARTICLES)
        self._ngram_word = lru_cache(maxsize=1 << 16)(lambda token: ngram_word(token, ngram))

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        encoder, config = Encoder.load(checkpoint), ParticleConfig(**checkpoint.config["scorer"])
        scanner = (
            TextScanner.load(checkpoint) if Scanner.file in checkpoint.config["crc32"] else None
        )
        head = make_head(config, encoder, scanner).restore(checkpoint)
        return cls(
            encoder, NgramModel.load(checkpoint), PhraseTable.load(checkpoint), head, scanner
        )

    def parts(self) -> Iterable[StoredPart]:
        return self.encoder, self.ngram, self.table, self.head, *filter(None, [self.scanner])

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[ParticleProposal]:
        least = batch.options.min_confidence
        # The scanner knows nothing of a user's habits.
        thorough = self.head.weights[HABITS].any() or (least is not None and least < KEEN)
        pieces = self.pieces(batch, 0 if thorough else _LEAST_DOUBT)
        slotted = (piece for piece in pieces if piece.slots)
        for own in batched(slotted, lambda p: len(p.analysis.words) + 1, _BATCH_WORDS):
            yield ParticleProposal(self.score(own, batch=batch), own, self.head.weights[HABITS])

    def pieces(self, batch: Batch, least_doubt: float = 0) -> Iterator[AnalysedPiece]:
        """With slots where the scanner, if there is one, has at least that doubt."""
        places = [
            (source, offset, text)
            for source, sentence in enumerate(batch.sentences)
            for offset, text in pieces_of(sentence)
            if not text.isascii()
        ]
        texts, terms = [text for *_, text in places], batch.options.dictionary.accepted
        analyses = list(map(analyse, texts))
        scans = scan_words(self.scanner, texts, analyses, batch) if self.scanner else repeat(None)
        for (source, offset, text), analysis, scan in zip(places, analyses, scans, strict=False):
            only = scan.doubted(least_doubt) if scan and least_doubt else None
            slots = [] if only == [] else find_slots(text, analysis, self.table.typed, terms, only)
            yield AnalysedPiece(source, offset, text, analysis, slots, scan)

    def merged(self, findings: list[Finding]) -> list[Finding]:
        """Edits that touch are alternative ways to mend one error."""
        return likeliest(findings, touching=True)

    def score(
        self,
        pieces: Sequence[AnalysedPiece],
        domain: int = TARGET,
        spared: Mask | None = None,
        batch: Batch | None = None,
    ) -> ScoredParticles:
        """Lattices around the slots in doubt. `spared` (slots, classes) are never pruned."""
        head, ops = self.head, self.head.ops
        tokens = [[word.token for word in piece.analysis.words] for piece in pieces]
        sizes = np.array([len(row) + 1 for row in tokens], np.int64)
        flat = [slot for piece in pieces for slot in piece.slots]
        offsets = np.repeat(np.cumsum(sizes) - sizes, [len(piece.slots) for piece in pieces])
        positions = _table([(s.first, s.last, s.predicate, s.main_predicate) for s in flat], 4)
        positions += offsets[:, None]
        typed = np.array([slot.typed for slot in flat], np.int64)
        rates = self.table.log_rates[typed]
        allowed, fits = rates > -np.inf, None

        if isinstance(head, NeuralHead):
            read = partial(batch.read, self.encoder) if batch else self.encoder.read
            fits, features = head.classes(self._inputs(read(tokens), flat, positions))
            plain = ops.numpy(fits)
            odds = plain - np.take_along_axis(plain, typed[:, None], 1) + rates
            likely = odds + ops.numpy(head.habits())[typed] > _LEAST_ODDS
            scans = None
            if self.scanner:
                places = [(p.scan, slot.first) for p in pieces if p.scan for slot in p.slots]
                scans = scan_slots(self.scanner.network, places, typed)
                likely |= scans.odds > _LEAST_SCANNED_ODDS
            slots, meant = np.nonzero(allowed & (likely if spared is None else likely | spared))
            scores = head.edit_scores(
                plain[slots],
                ops.take(features, slots),
                typed[slots],
                meant,
                rates[slots, meant],
                domain,
                scans and SlotScans(*(rows.take(slots, 0) for rows in scans)),
            )
        else:
            (slots, meant), windows = np.nonzero(allowed), _windows(pieces)
            keeping = head.mappings(windows, typed, domain) * ops.asarray(typed > 0)
            scores = head.mappings(windows[slots], meant, domain) - ops.take(keeping, slots)
        scores = scores + ops.take(head.habits().reshape(-1), typed[slots] * len(PARTICLES) + meant)
        if fits is not None and not ops.training:
            hopeful = scores > HOPELESS
            slots, meant, scores = slots[hopeful], meant[hopeful], scores[hopeful]

        begins, ends = positions[slots, :2].T
        before = [token for row in tokens for token in ("", *row)]
        writes = [
            (before[begin], PARTICLES[number]) if begin == end else (PARTICLES[number],)
            for begin, end, number in zip(
                begins.tolist(), ends.tolist(), meant.tolist(), strict=True
            )
        ]
        edits = Edits(sizes, slots, begins - (begins == ends), ends, writes)
        lattices = EditLattices.build(edits, scores, ops, TRIGRAM_REACH)
        return ScoredParticles(self._linked(lattices, tokens, domain), meant, fits)

    def _linked(self, lattices: EditLattices, tokens: list[list[str]], domain: int) -> EditLattices:
        """With the link features: scores of the words that a path writes."""
        head, ops = self.head, self.head.ops
        binary = isinstance(head, PaperHead) and head.config.ngrams
        if not (head.config.kenlm or binary):
            return lattices
        names = list(map(self._ngram_word, lattices.words(tokens)[0]))
        expanded, gains = self.ngram.expand(lattices.lattices, names)
        scores = head.augmented("ngram_weights", domain) * ops.asarray(gains * head.config.kenlm)
        if binary and isinstance(head, PaperHead):
            by_id = np.array([*map(_word_hash, dict.fromkeys(filter(None, names))), 0], np.int64)
            own = np.array(list(map(_word_hash, names)), np.int64)[expanded.origins]
            links = head.links(np.column_stack([by_id[expanded.histories], own]), domain)
            scores = scores + links * ops.asarray(own != _word_hash(""))
        return lattices.with_histories(expanded, scores)

    def _inputs(self, reading: Reading, slots: list[Slot], positions: Integers) -> SlotInputs:
        begins, ends, predicates, mains = positions.T
        gaps = reading.gaps(begins, ends)
        vectors = (reading.vectors[reading.types[at]] for at in (begins - 1, predicates, mains))
        cloze = self.encoder.queries(gaps).linear(self._classes)
        return SlotInputs(_table([slot.cues for slot in slots], N_CUES), (gaps, *vectors), cloze)


def _table(rows: list[tuple[int, ...]], width: int) -> Integers:
    return np.fromiter(chain.from_iterable(rows), np.int64, len(rows) * width).reshape(-1, width)


def _windows(pieces: Sequence[AnalysedPiece]) -> Integers:
    """(slots, 5): hashes of each slot's word, and of two words with their classes on each side."""
    rows = []
    for words, slots in ((piece.analysis.words, piece.slots) for piece in pieces):
        hashes = [1, 1, *(_word_hash(f"{word.token}/{word.pos}") for word in words), 2, 2]
        rows += [
            [*hashes[s.first : s.first + 2], s.typed, *hashes[s.last + 2 : s.last + 4]]
            for s in slots
        ]
    return np.array(rows, np.int64).reshape(-1, 5)


@lru_cache(maxsize=1 << 16)
def _word_hash(word: str) -> int:
    return zlib.crc32(word.encode())
