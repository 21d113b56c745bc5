"""What the scanner sees: characters, the analyser's words, and the encoder's view of each."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from gecnn.japanese.analysis import Analysis, Word
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.kana import PARTICLES
from gecnn.pipeline.batch import Batch
from gecnn.scorers.arrays import Floats, Integers
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.pieces import EDGE
from gecnn.scorers.quantised import Quantised

N_CHARACTERS, N_PAIRS, N_CLASSES = 4096, 1 << 15, 1024
LONGEST_REPEAT = 7
N_MARKS = 4 * (LONGEST_REPEAT + 1)
N_NUMBERS = 8
N_PARTICLE_GAINS = 2 * len(PARTICLES)
_RAREST, _LOG_EMPTY = -17.0, -1.9
_MOST_HOMOPHONES = 6
_END = Word(EDGE, EDGE, "", "", "", "")


@dataclass(frozen=True)
class ScannerInputs:
    """Texts stand one after another. Each ends in a character and a word that are not in it."""

    symbols: Integers
    """(characters, 3): the character, its pair with the next, and its marks."""
    owners: Integers
    """(characters,): the text of each."""
    words: Integers
    """(characters,): the word of each."""
    classes: Integers
    """(words, 2): part of speech, and conjugation."""
    numbers: Floats
    """(words, N_NUMBERS)"""
    vectors: Floats
    """(words, 3, width): the word, what belongs in its place, and what belongs before it."""
    gaps: Quantised
    """(words, 2 * hidden): the encoder's states before and after the word."""
    particle_gains: Floats
    """(words, N_PARTICLE_GAINS): how much likelier each particle is in its place, and before it."""
    fluency: NDArray[np.float64]
    """(texts,): the summed log-probability of each word, given all the others."""

    @property
    def fits(self) -> Floats:
        """(characters,): how much likelier its word is here than anywhere."""
        return (4 * self.numbers[:, 0]).take(self.words)

    @property
    def homophone_gains(self) -> Floats:
        """(characters,): by how much a word that sounds the same is likelier than this one."""
        return (4 * self.numbers[:, 3]).take(self.words)


class ScannerReader:
    def __init__(self, encoder: Encoder, ngram: NgramModel, homophones: Homophones) -> None:
        self.encoder, self.ngram, self.homophones = encoder, ngram, homophones
        self._nothing = encoder.vectors([EDGE])
        self.prior = lru_cache(maxsize=1 << 16)(self._log_probability)
        self._particles = encoder.vectors(PARTICLES)
        self._particle_priors = np.array(list(map(self.prior, PARTICLES)), np.float32)
        self._word_features = lru_cache(maxsize=1 << 16)(self._make_word_features)

    def read(
        self, texts: Sequence[str], analyses: Sequence[Analysis], batch: Batch | None = None
    ) -> ScannerInputs:
        words = [word for analysis in analyses for word in (*analysis.words, _END)]
        table = np.array(list(map(self._word_features, words)), np.float32)
        tokens = [[word.token for word in analysis.words] for analysis in analyses]
        reading = batch.read(self.encoder, tokens) if batch else self.encoder.read(tokens)
        rows, inside = np.arange(len(words)), table[:, 4] > 0
        gaps = reading.gaps(rows, rows + inside)
        in_place = self.encoder.queries(gaps)
        before = self.encoder.queries(reading.gaps(rows, rows))
        vectors, priors = reading.vectors[reading.types], table[:, 2]
        fits = in_place.dots(vectors) * inside
        gains = (self._best_homophones(words, in_place) - fits - priors).clip(-15, 15)
        empty = [own.linear(self._nothing)[:, 0] for own in (in_place, before)]
        particle_gains = [
            own.linear(self._particles, self._particle_priors) - typed[:, None]
            for own, typed in ((in_place, fits + priors), (before, empty[1] + _LOG_EMPTY))
        ]
        numbers = [
            fits,
            fits + priors + 6,
            priors + 8,
            gains,
            gains.clip(min=0),
            *empty,
            4 * table[:, 3],
        ]

        sizes = np.array([len(text) + 1 for text in texts])
        firsts = (np.cumsum(sizes) - sizes).tolist()
        counts = [len(analysis.words) + 1 for analysis in analyses]
        spans = (
            np.array(
                [
                    s
                    for t, a in zip(texts, analyses, strict=True)
                    for s in (*a.spans, (len(t), len(t) + 1))
                ]
            )
            + np.repeat(firsts, counts)[:, None]
        )
        owners = np.repeat(np.arange(len(texts)), sizes)
        # A space belongs to the word after it.
        word_of = spans[:, 1].searchsorted(np.arange(len(owners)), side="right")
        likelihoods = ((fits + priors) * inside).astype(np.float64)
        return ScannerInputs(
            _symbols(texts, spans, owners),
            owners,
            word_of,
            table[:, :2].astype(np.int64),
            np.stack(numbers, 1) / 4,
            np.stack([part.dense() for part in (vectors, in_place, before)], 1),
            gaps,
            (np.hstack(particle_gains).clip(-4, 12) + 4) / 4,
            np.bincount(np.repeat(np.arange(len(texts)), counts), likelihoods).astype(np.float64),
        )

    def _best_homophones(self, words: Sequence[Word], queries: Quantised) -> Floats:
        """(words,): the log-probability of the likeliest word that sounds the same."""
        index: dict[str, int] = {}
        alike = self.homophones.of
        pairs = [
            (row, index.setdefault(other, len(index)))
            for row, word in enumerate(words)
            for other in alike(word.surface, word.reading)[:_MOST_HOMOPHONES]
        ]
        best = np.full(len(words), -100.0, np.float32)
        if not pairs:
            return best
        rows, others = np.array(pairs).T
        priors = np.array(list(map(self.prior, index)), np.float32)
        scores = queries.dots_at(rows, self.encoder.vectors(list(index)), others) + priors[others]
        np.maximum.at(best, rows, scores)
        return best

    def _log_probability(self, token: str) -> float:
        known = token.isprintable() and token in self.ngram
        return self.ngram.phrase([token])[0] if known else _RAREST

    def _make_word_features(self, word: Word) -> tuple[float, ...]:
        classes = (
            f"{word.pos} {word.detail} {word.known}",
            f"{word.pos} {word.form} {len(word.surface)}",
        )
        hashes = (zlib.crc32(name.encode()) % N_CLASSES for name in classes)
        return *hashes, self.prior(word.token), word.known, len(word.surface)


def _symbols(
    texts: Sequence[str], spans: NDArray[np.int64], owners: NDArray[np.int64]
) -> NDArray[np.int64]:
    joined = "".join(f"{text}\0" for text in texts).encode("utf-32-le")
    codes = np.frombuffer(joined, np.uint32).astype(np.int64)
    marks = 4 * _repeats(codes, owners)
    marks[spans[:, 0]] += 1
    marks[spans[:, 1] - 1] += 2
    codes[(codes >= ord("0")) & (codes <= ord("9"))] = ord("0")
    # ASCII and kana have rows of their own, and the rest share theirs.
    shared = 384 + codes % (N_CHARACTERS - 384)
    characters = np.where(codes < 128, codes, np.where(codes >> 8 == 0x30, codes - 0x2F80, shared))
    pairs = (codes * 40_503 + np.roll(codes, -1) * (codes > 0)) * 2_654_435_761 >> 13
    return np.column_stack([characters, pairs % N_PAIRS, marks])


def _repeats(codes: NDArray[np.int64], owners: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each character, the length of the run around it that repeats the run before, or 0."""
    lengths = np.zeros(len(codes), np.int64)
    for size in range(1, min(LONGEST_REPEAT, len(codes) // 2) + 1):
        same = (codes[size:] == codes[:-size]) & (owners[size:] == owners[:-size])
        ones = np.ones(size, np.int64)
        whole = np.convolve(same.astype(np.int64), ones, "valid") == size
        lengths[size:][np.convolve(whole.astype(np.int64), ones) > 0] = size
    return lengths
