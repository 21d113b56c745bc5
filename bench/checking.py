"""Speed and peak memory of `gecnn check` on a text, beside Aspell where it is installed.

python bench/checking.py [FILE]

Without a file, the text is words drawn from the shipped lexicon by frequency, one in fifty
misspelt. That is harder than prose, since such a context makes many words doubtful.
"""

from __future__ import annotations

import random
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from gecnn.documents.languages import sentence_language
from gecnn.documents.sentences import sentence_spans

ROUNDS = 3


def generated_text(n_words: int = 40_000) -> str:
    from gecnn.english.lexicon import Lexicon
    from gecnn.storage import open_task

    lexicon, draw = Lexicon.load(open_task("fast", "spelling")), random.Random(0)
    common = lexicon.words[:8000]
    words = draw.choices(common, [lexicon[word].frequency for word in common], k=n_words)
    words = [w[:2] + w[3:] if draw.random() < 0.02 else lexicon.cased(w) for w in words]
    return "".join(" ".join(words[i : i + 16]) + ".\n" for i in range(0, n_words, 16))


def seconds(command: list[str], text: str) -> float:
    with tempfile.TemporaryFile() as file:
        file.write(text.encode())
        file.seek(0)
        started = time.perf_counter()
        done = subprocess.run(command, stdin=file, stdout=subprocess.DEVNULL, check=False)
    if done.returncode > 1:
        sys.exit(f"{command[0]} failed")
    return time.perf_counter() - started


def main() -> None:
    text = Path(sys.argv[1]).read_text("utf-8") if sys.argv[1:] else generated_text()
    # No sentence twice, so that no cache flatters the figure.
    sentences = list(dict.fromkeys(text[start:end] for start, end in sentence_spans(text)))
    text, english = "\n\n".join(sentences), sentence_language(sentences[0]) == "en"
    size, unit = (len(text.split()), "words") if english else (len(text), "characters")
    ours = [sys.executable, "-m", "gecnn", "check", "--format", "jsonl"]
    peer = english and shutil.which("aspell")
    piped = "!\n" + "".join(f"^{line}\n" for line in text.splitlines())

    starts, rates, ratios = [], [], []
    for _ in range(ROUNDS):
        starts.append(seconds(ours, sentences[0]))
        rates.append(size / (seconds(ours, text) - starts[-1]))
        if peer:
            ratios.append(rates[-1] * seconds([peer, "-a", "--lang=en"], piped) / size)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        1 << 20 if sys.platform == "darwin" else 1 << 10
    )

    print(f"text         {size:,} {unit}")
    print(f"start-up     {statistics.median(starts):.1f} s")
    spread = f"{min(rates):,.0f} to {max(rates):,.0f}"
    print(f"speed        {statistics.median(rates):,.0f} {unit} a second ({spread})")
    if ratios:
        print(
            f"to Aspell    {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        )
    print(f"peak memory  {peak:.0f} MB")


if __name__ == "__main__":
    main()
