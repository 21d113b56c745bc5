"""Phrase boundaries against a treebank's, and the speed of the rules beside MeCab's.

Usage: python bench/rules.py GSD.conllu.xz TEXT
TEXT has a sentence a line. Each is read once, so caches start cold.
"""

from __future__ import annotations

import lzma
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from gecnn.japanese.analysis import analyse
from gecnn.japanese.patterns import RuleSet
from gecnn.japanese.phrases import find_phrases


def treebank(path: str) -> Iterator[tuple[str, set[int]]]:
    """Each sentence, and the offsets inside it at which a phrase begins."""
    with (lzma.open if path.endswith(".xz") else open)(path, "rb") as file:
        blocks = file.read().decode().strip().split("\n\n")
    for block in blocks:
        text, starts = "", set()
        for row in (line.split("\t") for line in block.split("\n") if line[0] != "#"):
            if text and "BunsetuBILabel=B" in row[9]:
                starts.add(len(text))
            text += row[1] + ("" if "SpaceAfter=No" in row[9] else " ")
        yield text, starts


def boundaries(path: str) -> None:
    n_right = n_ours = n_theirs = 0
    for text, theirs in treebank(path):
        words, spans = analyse(text)
        ours = {spans[phrase.first][0] for phrase in find_phrases(words)[1:]}
        n_right += len(ours & theirs)
        n_ours += len(ours)
        n_theirs += len(theirs)
    print(
        f"{n_theirs} boundaries: precision {n_right / n_ours:.3f} recall {n_right / n_theirs:.3f}"
    )


def speed(path: str) -> None:
    lines, rules = Path(path).read_text("utf-8").splitlines(), RuleSet.builtin("refined")
    analysing = matching = 0.0
    for first in range(0, len(lines), 100):
        batch, start = lines[first : first + 100], time.process_time()
        analyses = list(map(analyse, batch))
        middle = time.process_time()
        list(map(rules.matches, batch, analyses))
        analysing += middle - start
        matching += time.process_time() - middle
    print(
        f"refined rules: {sum(map(len, lines)) / matching:,.0f} characters a CPU second, "
        f"{matching / analysing:.2f} times the time of the analysis"
    )


if __name__ == "__main__":
    speed(sys.argv[2])
    boundaries(sys.argv[1])
