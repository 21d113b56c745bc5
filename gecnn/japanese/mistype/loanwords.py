"""A speller for katakana, where the analyser takes any string for a word that it lacks."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from rapidfuzz.distance import OSA

from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.mistype.edits import kind_of
from gecnn.japanese.mistype.kana import neighbours
from gecnn.pipeline.storage import Checkpoint, write_table

FILE = "loanwords.tsv"
RUN = re.compile(r"[ァ-ヴ][ァ-ヴー]*")
_LEAST_USES, _LEAST_MEANT = 2, 6
"""Of a word in the table, and of one that is offered."""
_LONGEST_WORD, _LONGEST_RUN, _LONGEST_REPEAT = 14, 32, 3
_NEW, _JOIN = -2.5, -2.5
"""The log-chance that a run is a word never seen, and that another word follows in it."""
_LEAST_GAIN, _MOST = 6.0, 2
_VARIANTS = str.maketrans("ァィゥェォヴ", "アイウエオブ", "ー")


class Respelling(NamedTuple):
    edit: Edit
    gain: float
    word: str
    """The word of the table that it makes, which may be a part of the run."""
    run: tuple[int, int]


class Loanwords:
    """`uses` counts whole runs of katakana. A run's score is its log-probability: as one of them,
    a compound of them, or a new word spelt by the pairs of kana that rare words have."""

    def __init__(self, uses: Mapping[str, int]) -> None:
        self.uses = uses
        self._log_total = math.log(sum(uses.values()) + 1)
        self._score = lru_cache(maxsize=1 << 14)(self._make_score)
        self._fixes = lru_cache(maxsize=1 << 14)(self._make_fixes)

    @classmethod
    def count(cls, lines: Iterable[str]) -> Loanwords:
        uses = Counter(run for line in lines for run in RUN.findall(line))
        kept = {w: n for w, n in uses.items() if n >= _LEAST_USES and len(w) <= _LONGEST_WORD}
        return cls(dict(sorted(kept.items())))

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> Loanwords:
        return cls({word: int(n) for word, n in checkpoint.table(FILE)})

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, self.uses.items())

    def is_common(self, word: str) -> bool:
        return self.uses.get(word, 0) >= _LEAST_MEANT

    def score(self, text: str) -> float:
        """Of all its runs."""
        return sum(map(self._score, RUN.findall(text)))

    def respellings(self, text: str) -> Iterator[list[Respelling]]:
        """For each doubtful run, the edits that make it far likelier, the best first."""
        for run in RUN.finditer(text):
            if fixes := self._fixes(run[0]):
                before, after = text[: run.start()], text[run.end() :]
                yield [
                    Respelling(least_edit(text, before + fix + after), gain, word, run.span())
                    for gain, fix, word in fixes
                ]

    def _make_fixes(self, run: str) -> list[tuple[float, str, str]]:
        if not 3 <= len(run) <= _LONGEST_RUN or self.is_common(run):
            return []
        found = {
            (fix := run[:at] + run[at + size :]): fix
            for size in range(1, _LONGEST_REPEAT + 1)
            for at in range(size, len(run))
            if run.startswith(run[at - size : at], at)
        }
        heads, tails = self._compounds(run), self._compounds(run, backwards=True)[::-1]
        found |= {
            run[:start] + word + run[end:]: word
            for start, head in enumerate(heads)
            if head > -math.inf
            for end in range(start + 2, min(start + _LONGEST_WORD, len(run)) + 1)
            if tails[end] > -math.inf
            for word in self._near(run[start:end])
        }
        gains = (
            (
                self._compounds(fix)[-1] - _JOIN + _error_score(run, fix) - self._score(run),
                fix,
                word,
            )
            for fix, word in found.items()
            if _plain(fix) != _plain(run)
        )
        return sorted((row for row in gains if row[0] > _LEAST_GAIN), reverse=True)[:_MOST]

    def _near(self, typed: str) -> Iterator[str]:
        for key in (typed, *_without_one(typed)):
            for word in self._index.get(key, ()):
                if OSA.distance(typed, word) == 1:
                    yield word

    def _compounds(self, run: str, backwards: bool = False) -> list[float]:
        """The best score of each beginning of the run, or each ending, as words of the table."""
        best, step = [0.0], -1 if backwards else 1
        run = run[::step]
        for end in range(1, len(run) + 1):
            scores = (
                best[start] + math.log(n) - self._log_total + _JOIN
                for start in range(max(end - _LONGEST_WORD, 0), end - 1)
                if best[start] > -math.inf and (n := self.uses.get(run[start:end][::step]))
            )
            best.append(max(scores, default=-math.inf))
        return best

    def _make_score(self, run: str) -> float:
        pairs, firsts = self._spelling
        new = sum(math.log((pairs[a, b] + 0.1) / (firsts[a] + 9)) for a, b in pairwise(f" {run} "))
        return max(_NEW + new, self._compounds(run)[-1] - _JOIN)

    @cached_property
    def _spelling(self) -> tuple[Counter[tuple[str, str]], Counter[str]]:
        text = f" {' '.join(self.uses)} "
        return Counter(pairwise(text)), Counter(text)

    @cached_property
    def _index(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for word in self.uses:
            if word[2:] and self.is_common(word):
                for key in {word, *_without_one(word)}:
                    index.setdefault(key, []).append(word)
        return index


def _without_one(word: str) -> Iterator[str]:
    return (word[:at] + word[at + 1 :] for at in range(len(word)))


def _error_score(typed: str, meant: str) -> float:
    """The log-chance of the error, against that of a dropped kana."""
    edit = least_edit(typed, meant)
    kind, fix = kind_of(edit, typed), edit.text
    if kind == "swapped" or (fix and typed[edit.start : edit.end] in neighbours(fix)):
        return -1.5
    return 0 if kind.startswith(("missing", "doubled")) else -4.5


def _plain(word: str) -> str:
    """Without what writers differ on: long vowels, small vowels, and an English plural."""
    return re.sub("(?<=[エケセテネヘメレゲゼデベペ])イ|ズ$", "", word.translate(_VARIANTS))
