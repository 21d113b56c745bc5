"""SCOWL and WordNet, as Debian's `scowl` and `wordnet-base` install them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from gecnn.errors import CorpusError

_LIST = re.compile(r"(?P<dialect>[\w]+)-(?P<kind>[\w-]+)\.(?P<level>\d+)")
_AMERICAN = ("english", "american", "variant_1", "special")
_BRITISH = ("english", "british", "british_z", "british_variant_1", "special")
_RAREST = 80
_WORDNET_FILES = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}
# The digit that stands for each part in a sense key; 5 is an adjective satellite.
_KEY_PARTS = {"1": "n", "2": "v", "3": "a", "4": "r", "5": "a"}
_POINTER = re.compile(r" (\S{1,2}) (\d{8}) ([nvar]) ([0-9a-f]{2})([0-9a-f]{2})")

_Synset = tuple[str, str]
"""A part of speech and an offset in its file."""


class _Pointer(NamedTuple):
    symbol: str
    target: _Synset
    source_word: int
    """Counted from 1 among the synset's words; 0 where whole synsets are linked."""
    target_word: int


class Scowl:
    def __init__(self, folder: Path) -> None:
        self.levels: dict[str, int] = {}
        self.name_levels: dict[str, int] = {}
        self.american: set[str] = set()
        self.british: set[str] = set()
        for path in sorted(folder.glob("*")):
            name = _LIST.fullmatch(path.name)
            if not name or int(name["level"]) > _RAREST:
                continue
            dialect, level = name["dialect"], int(name["level"])
            # Seldom-used variants are as often slips, so they count as rare words.
            level = max(level, {"variant_2": 70, "variant_3": 80}.get(dialect[-9:], 0))
            for entry in path.read_text("utf-8", "replace").split():
                word = entry.lower()
                ordinary = name["kind"] == "contractions" or (
                    entry == word and name["kind"] == "words"
                )
                levels = self.levels if ordinary or word == "i" else self.name_levels
                levels[word] = min(level, levels.get(word, level))
                if ordinary and level <= 60:
                    self.american.update([word] * (dialect in _AMERICAN))
                    self.british.update([word] * (dialect in _BRITISH))
        if not self.levels:
            raise CorpusError(
                f"SCOWL is not in {folder}; install Debian's scowl, or set task.scowl"
            )
        standard = self.american | self.british
        self.doubtful = {w for w, level in self.levels.items() if level <= 60 and w not in standard}


class WordNet:
    """Its look-ups take a lower-case lemma and a part of speech (n, v, a or r). They give other
    lemmas of one word, each with a weight in (0, 1] that is 1 where the link joins the commonest
    senses of both."""

    def __init__(self, folder: Path, key: str = "task.wordnet") -> None:
        """`key` is the setting that names the folder."""
        self._folder, self._key = folder, key
        self.words: dict[str, set[str]] = {part: set() for part in _WORDNET_FILES}
        """By part of speech: n, v, a and r."""
        self._members: dict[_Synset, list[str]] = {}
        self._pointers: dict[_Synset, list[_Pointer]] = {}
        for part, name in _WORDNET_FILES.items():
            for line in self._lines(f"data.{name}"):
                cells = line.split()
                members = [word.split("(")[0] for word in cells[4 : 4 + 2 * int(cells[3], 16) : 2]]
                self._members[part, cells[0]] = members
                self.words[part].update(members)
                self._pointers[part, cells[0]] = [
                    _Pointer(symbol, (other, at), int(a, 16), int(b, 16))
                    for symbol, at, other, a, b in _POINTER.findall(line.split("|")[0])
                ]
        self.derived = {
            (self._members[synset][p.source_word - 1], self._members[p.target][p.target_word - 1])
            for synset, pointers in self._pointers.items()
            for p in pointers
            if p.symbol in ("+", "\\") and p.source_word
        }
        """Pairs of which one is formed from the other."""

    def synonyms(self, word: str, part: str) -> dict[str, float]:
        return self._reached(word, part, lambda synset: [synset])

    def co_hyponyms(self, word: str, part: str) -> dict[str, float]:
        """The words of other synsets under the same direct hypernym."""

        def sisters(synset: _Synset) -> Iterator[_Synset]:
            for parent in self._linked(synset, "@"):
                yield from (other for other in self._linked(parent, "~") if other != synset)

        return self._reached(word, part, sisters)

    def relatives(self, word: str, part: str) -> dict[str, float]:
        """Direct hypernyms and hyponyms, similar-to, also-see and verb groups."""
        return self._reached(word, part, lambda synset: self._linked(synset, *"@~&^$"))

    def antonyms(self, word: str, part: str) -> dict[str, float]:
        """The words of opposite synsets; for adjectives, of the whole opposite cluster."""

        def opposites(synset: _Synset) -> Iterator[_Synset]:
            direct = self._linked(synset, "!")
            # Only the head of a cluster has antonyms; its satellites borrow them.
            heads = [] if direct else self._linked(synset, "&")
            for opposite in direct + [o for head in heads for o in self._linked(head, "!")]:
                yield from (opposite, *self._linked(opposite, "&"))

        return self._reached(word, part, opposites)

    def _linked(self, synset: _Synset, *symbols: str) -> list[_Synset]:
        return [p.target for p in self._pointers[synset] if p.symbol in symbols]

    def _reached(
        self, word: str, part: str, step: Callable[[_Synset], Iterable[_Synset]]
    ) -> dict[str, float]:
        found: dict[str, float] = {}
        for synset, weight in self._senses.get((word, part), {}).items():
            for target in step(synset):
                for other in self._members[target]:
                    if other != word and other.isalpha() and other.islower():
                        both = (weight * self._senses[other, target[0]][target]) ** 0.5
                        found[other] = max(both, found.get(other, 0.0))
        return dict(sorted(found.items(), key=lambda item: (-item[1], item[0])))

    @cached_property
    def _senses(self) -> dict[tuple[str, str], dict[_Synset, float]]:
        """For a lemma and part, how common each sense is beside its commonest."""
        tagged = {}
        for line in self._lines("cntlist.rev"):
            key, number, count = line.split()
            lemma, _, kind = key.partition("%")
            tagged[lemma, _KEY_PARTS[kind[0]], int(number)] = int(count)
        senses = {}
        for part, name in _WORDNET_FILES.items():
            for line in self._lines(f"index.{name}"):
                lemma, _, size, *rest = line.split()
                # Most senses were never tagged, and then their order is all that is known.
                counts = {
                    (part, at): tagged.get((lemma, part, number), 0) + 1 / number
                    for number, at in enumerate(rest[-int(size) :], 1)
                }
                most = max(counts.values())
                senses[lemma, part] = {synset: n / most for synset, n in counts.items()}
        return senses

    def _lines(self, name: str) -> list[str]:
        """Without the licence, whose lines begin with a space."""
        path = self._folder / name
        if not path.is_file():
            raise CorpusError(
                f"{path} is missing; install Debian's wordnet-base, or set {self._key}"
            )
        return [line for line in path.read_text("latin-1").splitlines() if line[:1].strip()]
