"""What the scanner, which sees the particles as typed, says of each slot."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gecnn.japanese.analysis import Analysis, normalise
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.mistype.scans import Scan, TextScanner
from gecnn.japanese.particle.table import PARTICLES
from gecnn.pipeline.batch import Batch
from gecnn.scorers.arrays import Floats, Integers

_UNLISTED = -12.0
"""The log-probability of a particle that is none of the scanner's fixes."""


class WordScan(NamedTuple):
    scan: Scan
    firsts: list[int]
    """The scan's row for each word's first character."""

    def doubted(self, least: float) -> list[int]:
        """The words that may have to change, or to get a particle before them."""
        doubts = self.scan.doubts.take(self.firsts)
        words: list[int] = np.flatnonzero(doubts >= least).tolist()
        return words


class SlotScans(NamedTuple):
    """A row for each slot."""

    states: Floats
    odds: Floats
    """(slots, classes): the log-odds of writing each class, against keeping the text."""
    doubts: Floats
    """The log-odds of any change there."""


def scan_words(
    scanner: TextScanner, texts: Sequence[str], analyses: Sequence[Analysis], batch: Batch | None
) -> list[WordScan]:
    normal = list(map(normalise, texts))
    scans = scanner.scan([text for text, *_ in normal], batch)
    return [
        WordScan(scan, [bisect_left(starts, start) for start, _ in analysis.spans])
        for scan, (_, starts, _), analysis in zip(scans, normal, analyses, strict=True)
    ]


def scan_slots(
    network: Scanner, places: Sequence[tuple[WordScan, int]], typed: Integers
) -> SlotScans:
    """Each place is a sentence's scan, and the word at which a slot begins."""
    rows = [(own.scan, own.firsts[word]) for own, word in places]
    states = np.array([scan.states[at] for scan, at in rows], np.float32).reshape(-1, network.size)
    steps = np.array([scan.steps[at] for scan, at in rows], np.float32).reshape(-1, len(Step))
    steps -= steps[:, :1]
    ids = np.array([network.fix_ids.get(particle, 0) for particle in PARTICLES])
    sides = (typed > 0).astype(np.int64)
    fillings = network.fillings(states)[np.arange(len(rows)), sides].take(ids, 1)
    odds = np.where(ids > 0, fillings, _UNLISTED)
    odds += np.where(sides, steps[:, Step.REPLACE], steps[:, Step.INSERT])[:, None]
    odds[:, 0] = steps[:, Step.DELETE]
    doubts = np.logaddexp.reduce(steps[:, 1:], 1)
    return SlotScans(states, odds.clip(-15, 10), doubts.clip(-15, 10))
