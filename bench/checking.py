"""`gecnn check` as users run it, beside Aspell, fugashi and the import of PyTorch."""

from __future__ import annotations

import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from pathlib import Path
from typing import NamedTuple

from figures import Row, compared

from gecnn.documents.files import read_document
from gecnn.documents.sentences import sentence_spans

ROUNDS, START_ROUNDS = 3, 5
CHECK = [sys.executable, "-m", "gecnn", "check", "--format", "jsonl"]
ENGLISH, JAPANESE = "This is a verey short test.", "私は毎朝コーヒーが飲みます。"


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    """Peak resident memory."""


def cost(command: list[str], text: str = "") -> Cost:
    with tempfile.TemporaryFile() as file:
        file.write(text.encode())
        file.seek(0)
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=file, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = (
            time.perf_counter() - started,
            os.waitstatus_to_exitcode(status),
        )
    if process.returncode not in (0, 1):
        sys.exit(f"{' '.join(command)} failed")
    return Cost(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def distinct(sentences: Iterable[str], megabytes: float) -> str:
    """No sentence twice, so that no cache flatters a figure."""
    kept: dict[str, None] = {}
    size = 0
    for sentence in sentences:
        if size >= megabytes * 1e6:
            break
        if sentence not in kept:
            kept[sentence], size = None, size + len(sentence.encode()) + 2
    return "\n\n".join(kept)


def read_sentences(path: Path) -> Iterator[str]:
    text = read_document(path).text
    return (text[start:end] for start, end in sentence_spans(text))


def generated_sentences() -> Iterator[str]:
    """Words of the shipped lexicon by frequency, one in fifty misspelt. That is harder than
    prose, since such a context makes many words doubtful."""
    from gecnn.english.lexicon import Lexicon
    from gecnn.pipeline.storage import open_task

    lexicon, draw = Lexicon.load(open_task("fast", "spelling")), random.Random(0)
    common = list(map(lexicon.word, range(20_000)))
    totals = list(accumulate(lexicon[word].frequency for word in common))
    while True:
        words = draw.choices(common, cum_weights=totals, k=16)
        line = " ".join(w[:2] + w[3:] if draw.random() < 0.02 else lexicon.cased(w) for w in words)
        yield f"{line[0].upper()}{line[1:]}."


def generated_text(n_words: int = 40_000) -> str:
    return "".join(f"{line}\n" for line in islice(generated_sentences(), -(-n_words // 16)))


def start_up() -> tuple[Row, float]:
    """The row, and our seconds. Both sides are timed until they have exited."""
    cost(CHECK, ENGLISH)  # So that every round finds its files in memory.
    rounds = [
        (cost(CHECK, ENGLISH).seconds, cost([sys.executable, "-c", "import torch"]).seconds)
        for _ in range(START_ROUNDS)
    ]
    ours, peer = zip(*rounds, strict=True)
    row = compared(
        "Start to finish, one English sentence", "{:.2f} s", ours, "`import torch`", peer
    )
    return row, statistics.median(ours)


def english(text: str, start_seconds: float) -> list[Row]:
    n, aspell = len(text.split()), shutil.which("aspell")
    piped = "!\n" + "".join(f"^{line}\n" for line in text.splitlines())
    spelling = [*CHECK, "--checks", "spelling"]
    others = [*CHECK, "--checks", "spelling,verb,collocation"]
    ours, peer, alone, without = [], [], [], []
    for _ in range(ROUNDS):
        ours.append(n / (cost(CHECK, text).seconds - start_seconds))
        alone.append(n / (cost(spelling, text).seconds - cost(spelling, ENGLISH).seconds))
        without.append(n / (cost(others, text).seconds - cost(others, ENGLISH).seconds))
        if aspell:
            peer.append(n / cost([aspell, "-a", "--lang=en"], piped).seconds)
    return [
        compared(f"English, every check, {n:,} words", "{:,.0f} words/s", ours, "Aspell", peer),
        compared("The same", "{:,.0f} words/s", ours, "spelling alone", alone),
        compared("The same", "{:,.0f} words/s", ours, "without `grammar`", without),
    ]


def japanese(text: str) -> Row:
    import fugashi
    import ipadic

    tagger, sentences = fugashi.GenericTagger(ipadic.MECAB_ARGS), text.split("\n\n")
    n = sum(map(len, sentences))

    def analyse() -> float:
        started = time.perf_counter()
        for sentence in sentences:
            for word in tagger(sentence):
                _ = word.feature
        return time.perf_counter() - started

    analyse()
    ours, peer = [], []
    for _ in range(ROUNDS):
        ours.append(n / (cost(CHECK, text).seconds - cost(CHECK, JAPANESE).seconds))
        peer.append(n / analyse())
    work = f"Japanese, every check, {n:,} characters"
    return compared(work, "{:,.0f} characters/s", ours, "fugashi", peer)


def growth(text: str, start_seconds: float) -> tuple[Row, list[list[str]]]:
    """The row of memory, and a table for the first hundredth of the text, a tenth, and all."""
    table = []
    for times in (1, 10, 100):
        part = text[: len(text) * times // 100]
        seconds, peak = cost(CHECK, part)
        size, n = f"{len(part.encode()) / 1e6:.3g} MB", part.count(" ") + part.count("\n\n") + 1
        rate = n / (seconds - start_seconds)
        table.append([f"{times}×", size, f"{seconds:.1f}", f"{rate:,.0f}", f"{peak:,.0f} MB"])
    return Row(f"Peak memory, checking {size}", f"{peak:,.0f} MB", "", ""), table
