"""`gecnn check` as users run it, beside other checkers, fugashi and the import of PyTorch."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Container
from importlib.util import find_spec
from pathlib import Path

from figures import Row, compared
from texts import beginning

ROUNDS, START_ROUNDS = 3, 5
PEER_CHARACTERS = 100_000
WORDS = "{:,.0f} words/s"
_LTEX_FOUND_ERRORS = 3
_SAMPLE_SECONDS = 0.1
CHECK = [sys.executable, "-m", "gecnn", "check", "--format", "jsonl"]
ENGLISH, JAPANESE = "This is a verey short test.", "私は毎朝コーヒーが飲みます。"


def started(command: list[str], text: str) -> subprocess.Popen[bytes]:
    with tempfile.TemporaryFile() as file:
        file.write(text.encode())
        file.seek(0)
        return subprocess.Popen(command, stdin=file, stdout=subprocess.DEVNULL)


def seconds(command: list[str], text: str = "", statuses: Container[int] = (0, 1)) -> float:
    """Until it has exited."""
    start = time.perf_counter()
    if started(command, text).wait() not in statuses:
        sys.exit(f"{' '.join(command)} failed")
    return time.perf_counter() - start


def words_a_second(command: list[str], text: str) -> float:
    """Start-up aside."""
    return len(text.split()) / (seconds(command, text) - seconds(command, ENGLISH))


def start_up() -> Row:
    torch = [sys.executable, "-c", "import torch"]
    rounds = [(seconds(CHECK, ENGLISH), seconds(torch)) for _ in range(START_ROUNDS + 1)]
    ours, peer = zip(*rounds[1:], strict=True)  # The first brings their files into memory.
    work = "Start to finish, one English sentence"
    return compared(work, "{:.2f} s", ours, "`import torch`", peer)


def english(text: str) -> list[Row]:
    n, aspell = len(text.split()), shutil.which("aspell")
    piped = "!\n" + "".join(f"^{line}\n" for line in text.splitlines())
    every, one, peer = [], [], []
    for _ in range(ROUNDS):
        every.append(words_a_second(CHECK, text))
        peer += [n / seconds([aspell, "-a", "--lang=en"], piped)] if aspell else []
        one.append(words_a_second(["env", "OMP_NUM_THREADS=1", *CHECK], text))
    return [
        compared(f"English, every check, {n:,} words", WORDS, every, "Aspell", peer),
        compared("The same on one core", WORDS, one, "Aspell", peer),
    ]


def proofreaders(text: str) -> list[Row]:
    """Those that check grammar too. They are slower, so they get one round of a shorter text."""
    text = beginning(text, PEER_CHARACTERS)
    ours, work = [words_a_second(CHECK, text)], f"English, every check, {len(text.split()):,} words"
    return [
        compared(work, WORDS, ours, "Harper", harper_rate(text)),
        compared("The same", WORDS, ours, "LanguageTool", languagetool_rate(text)),
    ]


def harper_rate(text: str) -> list[float]:
    if not find_spec("harper"):
        return []
    import harper

    linter = harper.Linter(harper.Dialect.BRITISH)
    linter.lint(ENGLISH, language=harper.Language.PLAINTEXT)
    start = time.perf_counter()
    linter.lint(text, language=harper.Language.PLAINTEXT)
    return [len(text.split()) / (time.perf_counter() - start)]


def languagetool_rate(text: str) -> list[float]:
    """Through the command line of LTeX, which holds it and needs no server."""
    if not (ltex := shutil.which("ltex-cli")):
        return []
    # conda-forge's needs its environment, with the Java in it, as if that were activated.
    prefix = Path(ltex).parents[1]
    paths = f"PATH={prefix}/bin{os.pathsep}{os.environ['PATH']}"
    command = ["env", f"CONDA_PREFIX={prefix}", paths, ltex]
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder, "text.txt"), []
        for own in (ENGLISH, text):
            path.write_text(own, "utf-8")
            times.append(seconds([*command, str(path)], statuses=[_LTEX_FOUND_ERRORS]))
    return [len(text.split()) / (times[1] - times[0])]


def japanese(text: str) -> Row:
    import fugashi
    import ipadic

    tagger, sentences = fugashi.GenericTagger(ipadic.MECAB_ARGS), text.split("\n\n")
    n = sum(map(len, sentences))

    def analyse() -> float:
        start = time.perf_counter()
        for sentence in sentences:
            for word in tagger(sentence):
                _ = word.feature
        return time.perf_counter() - start

    analyse()
    ours, peer = [], []
    for _ in range(ROUNDS):
        ours.append(n / (seconds(CHECK, text) - seconds(CHECK, JAPANESE)))
        peer.append(n / analyse())
    work = f"Japanese, every check, {n:,} characters"
    return compared(work, "{:,.0f} characters/s", ours, "fugashi", peer)


def growth(text: str) -> tuple[Row, list[list[str]]]:
    """The row of memory, and a table for the first hundredth of the text, a tenth, and all."""
    table, start_seconds = [], seconds(CHECK, ENGLISH)
    for times in (1, 10, 100):
        part, start, peak = text[: len(text) * times // 100], time.perf_counter(), 0.0
        process = started(CHECK, part)
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(_SAMPLE_SECONDS)
        if process.returncode not in (0, 1):
            sys.exit(f"{' '.join(CHECK)} failed")
        spent, size = time.perf_counter() - start, f"{len(part.encode()) / 1e6:.3g} MB"
        rate = (part.count(" ") + part.count("\n\n") + 1) / (spent - start_seconds)
        table.append([f"{times}×", size, f"{spent:.1f}", f"{rate:,.0f}", f"{peak:,.0f} MB"])
    return Row(f"Peak memory of all processes, checking {size}", f"{peak:,.0f} MB", "", ""), table


def megabytes(pid: int) -> float:
    """Of a process and its workers on Linux. A page that they share counts once."""
    try:
        usage = Path(f"/proc/{pid}/smaps_rollup").read_text()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:  # It has just ended.
        return 0
    own = sum(int(line.split()[1]) for line in usage.splitlines() if line.startswith("Pss:"))
    return own * 1024 / 1e6 + sum(megabytes(int(child)) for child in children)
