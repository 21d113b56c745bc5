"""The recipe of the table of terms: the widest word lists, and counts from technical prose."""

from __future__ import annotations

import gzip
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

import numpy as np

from gecnn.english.lexicon import UNLISTED, Lexicon
from gecnn.english.spelling.terms import N_PARTS, TermTable, hashed, pair_key
from gecnn.english.tokens import written_words
from gecnn.errors import CorpusError
from gecnn.pipeline.storage import pack_strings
from gecnn.training.runs import Config, Run, lines

_Item = TypeVar("_Item")
_WORD = re.compile("[a-z]{2,32}")
_LEAST_USES, _TARGET_USES, _SHORTEST_TARGET = 2, 8, 5


def parts(items: Sequence[_Item]) -> list[Sequence[_Item]]:
    """In order, so that most of a project's documents stand in one part."""
    size = -(-len(items) // N_PARTS)
    return [items[i * size : (i + 1) * size] for i in range(N_PARTS)]


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    scowl, cspell = Path(run.task["scowl"]), Path(run.task["cspell"])
    obscure = _listed(scowl.glob("*-words.95"), "SCOWL", "task.scowl")
    lists = Counter(
        word
        for name in run.task["lists"]
        for word in _listed(_files(cspell / f"dict-{name}"), f"@cspell/dict-{name}", "task.cspell")
    )
    uses = [Counter[str]() for _ in range(N_PARTS)]
    for source in run.sources("train"):
        for counts, part in zip(uses, parts(lines(source)), strict=True):
            counts.update(word.lower() for line in part for word in written_words(line))
    used = {
        w for w, n in sum(uses, Counter[str]()).items() if n >= _LEAST_USES and _WORD.fullmatch(w)
    }

    wrong = set(_misspellings(Path(run.task["misspellings"])))
    lexicon = Lexicon.load(run.part("lexicon", "en"))
    targets = [
        word
        for word in sorted(used - wrong)
        if len(word) >= _SHORTEST_TARGET
        and not lexicon.is_target(word)
        and (lists[word] or lexicon[word].level < UNLISTED)
        and sum(counts[word] for counts in uses) >= _TARGET_USES
        and lexicon[word].capitals < 0.5
    ]

    words = sorted({*obscure, *wrong, *lists, *used})
    facts = [(w in obscure, w in wrong, lists[w], *(counts[w] for counts in uses)) for w in words]
    hashes, rows = np.unique(hashed(words), return_index=True)
    table = np.array(facts).clip(max=255).astype(np.uint8)[rows]
    TermTable({"hashes": hashes, "facts": table, "targets": pack_strings(targets)}).save(out)
    return {"format_version": 2}, {
        "entries": len(hashes),
        "words in technical use": len(used),
        "words that may be suggested": len(targets),
    }


def _misspellings(path: Path) -> Iterator[str]:
    """Each one, and its pair with each fix, from lines of the form `typed->meant, meant`."""
    if not path.is_file():
        raise CorpusError(f"{path} is missing; set task.misspellings to codespell's dictionary.txt")
    for line in path.read_text("utf-8").lower().splitlines():
        typed, _, fixes = line.partition("->")
        if _WORD.fullmatch(typed):
            yield typed
            yield from (pair_key(typed, fix.strip()) for fix in fixes.split(",") if fix.strip())


def _files(package: Path) -> Iterator[Path]:
    return (path for pattern in ("*.txt*", "dict/*.txt*") for path in package.glob(pattern))


def _listed(paths: Iterable[Path], name: str, key: str) -> set[str]:
    """What cspell forbids, or allows only inside compounds, carries a sign and is left out."""
    texts = (
        gzip.decompress(p.read_bytes()) if p.suffix == ".gz" else p.read_bytes() for p in paths
    )
    entries = (
        line.strip().lower() for text in texts for line in text.decode("latin-1").splitlines()
    )
    if not (words := set(filter(_WORD.fullmatch, entries))):
        raise CorpusError(f"the word lists of {name} were not found; install them, or set {key}")
    return words
