"""Words by their readings in the dictionary, as far as the training text uses them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from gecnn.japanese.mistype.kana import KANJI
from gecnn.pipeline.storage import Checkpoint, write_table

FILE = "readings.tsv"


class Spelling(NamedTuple):
    surface: str
    reading: str
    uses: int


class Homophones:
    def __init__(self, spellings: Iterable[Spelling]) -> None:
        self._all = sorted(spellings, key=lambda spelling: (-spelling.uses, spelling))
        self._by_reading: dict[str, list[Spelling]] = {}
        self._readings: dict[str, list[str]] = {}
        for spelling in self._all:
            self._by_reading.setdefault(spelling.reading, []).append(spelling)
            self._readings.setdefault(spelling.surface, []).append(spelling.reading)
        self.of = lru_cache(maxsize=1 << 16)(self._of)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Homophones:
        return cls(Spelling(word, sound, int(n)) for word, sound, n in checkpoint.table(FILE))

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, self._all)

    def read_as(self, reading: str) -> list[Spelling]:
        """The commonest first."""
        return self._by_reading.get(reading, [])

    def readings(self, surface: str) -> list[str]:
        return self._readings.get(surface, [])

    def _of(self, surface: str, sound: str = "") -> tuple[str, ...]:
        """Words in other kanji that share one of its readings, the commonest first. `sound` is its
        reading if the table lacks it."""
        own = KANJI.findall(surface)
        others = [s for reading in self.readings(surface) or [sound] for s in self.read_as(reading)]
        others.sort(key=lambda spelling: -spelling.uses)
        # With the same kanji or fewer, it is only another way to write the word.
        differing = (s.surface for s in others if not set(KANJI.findall(s.surface)) <= set(own))
        return tuple(dict.fromkeys(differing)) if own else ()
