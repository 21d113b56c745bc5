"""SCOWL and WordNet, as Debian's `scowl` and `wordnet-base` install them."""

from __future__ import annotations

import re
from pathlib import Path

from gecnn.errors import CorpusError

_LIST = re.compile(r"(?P<dialect>[\w]+)-(?P<kind>[\w-]+)\.(?P<level>\d+)")
_AMERICAN = ("english", "american", "variant_1", "special")
_BRITISH = ("english", "british", "british_z", "british_variant_1", "special")
_RAREST = 80
_WORDNET_FILES = {"n": "noun", "v": "verb", "a": "adj", "r": "adv"}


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
    def __init__(self, folder: Path) -> None:
        self.words: dict[str, set[str]] = {}
        """By part of speech: n, v, a and r."""
        synsets: dict[tuple[str, str], list[str]] = {}
        pointers = []
        for part, name in _WORDNET_FILES.items():
            path = folder / f"data.{name}"
            if not path.is_file():
                raise CorpusError(
                    f"{path} is missing; install Debian's wordnet-base, or set task.wordnet"
                )
            self.words[part] = set()
            for line in path.read_text("latin-1").splitlines():
                if line.startswith(" "):
                    continue
                cells = line.split()
                members = [word.split("(")[0] for word in cells[4 : 4 + 2 * int(cells[3], 16) : 2]]
                synsets[part, cells[0]] = members
                self.words[part].update(members)
                found = re.findall(
                    r" [+\\] (\d{8}) ([nvar]) (?!0000)(\w\w)(\w\w)", line.split("|")[0]
                )
                pointers += [
                    (members[int(a, 16) - 1], p, at, int(b, 16) - 1) for at, p, a, b in found
                ]
        self.derived = {(word, synsets[part, at][i]) for word, part, at, i in pointers}
        """Pairs of which one is formed from the other."""
