"""Trigram models, which KenLM's own programs estimate."""

from __future__ import annotations

import shutil
import subprocess
from collections.abc import Callable, Container, Iterable, Sequence
from pathlib import Path

import numpy as np

from gecnn.errors import OptionError
from gecnn.scorers.ngram import FILE
from gecnn.training.cloze import TokenCorpus
from gecnn.training.runs import Run

Namer = Callable[[str, Container[str]], str]


def estimate_trigrams(
    run: Run, tokenizer: Callable[[Iterable[str]], Iterable[list[str]]], namer: Namer, out: Path
) -> dict[str, float]:
    """`namer` gives the model's word for a token, given the vocabulary."""
    estimate, build = (_program(name, run.task["tools"]) for name in ("lmplz", "build_binary"))
    text, arpa = run.folder / "text.txt", run.folder / "model.arpa"
    # Repeats would spoil the counts of counts that smoothing rests on.
    lines = dict.fromkeys(run.training_lines())
    _write_text(TokenCorpus.collect(tokenizer(lines)), run.task["vocabulary"], namer, text)
    pruning = map(str, run.task["prune"])
    options = [
        "-o",
        "3",
        "-S",
        "2G",
        "-T",
        str(run.folder),
        "--discount_fallback",
        "--prune",
        *pruning,
    ]
    _call([estimate, *options, "--text", text, "--arpa", arpa])
    _call([build, "-q", "7", "-b", "6", "-a", "22", "trie", arpa, out / FILE])
    text.unlink()
    return {"megabytes": (out / FILE).stat().st_size / 1e6}


def _write_text(corpus: TokenCorpus, size: int, namer: Namer, path: Path) -> None:
    counts: dict[str, int] = {}
    for token, n in zip(corpus.types, corpus.counts().tolist(), strict=True):
        counts[token.lower()] = counts.get(token.lower(), 0) + n
    vocabulary = set(sorted(counts, key=lambda word: -counts[word])[:size])
    words = np.array([namer(token, vocabulary) for token in corpus.types], object)[corpus.tokens]
    ends = np.cumsum(corpus.lengths).tolist()
    with path.open("w", encoding="utf-8") as file:
        file.writelines(" ".join(words[a:b]) + "\n" for a, b in zip([0, *ends], ends, strict=False))


def _program(name: str, folder: str) -> str:
    if found := shutil.which(name, path=folder) or shutil.which(name):
        return found
    raise OptionError(f"KenLM's {name} is not in {folder} or on the PATH; run make kenlm")


def _call(command: Sequence[str | Path]) -> None:
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode:
        raise OptionError(f"{command[0]} failed: {' '.join(done.stderr.split())[-200:]}")
