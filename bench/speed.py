"""gecnn and its peers in turn, as the Markdown tables of docs/speed.md. Linux and macOS."""

from __future__ import annotations

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

import checking
from figures import print_table

from gecnn import GecnnError

PARTS = ("lattices", "english", "japanese", "growth", "accurate")
_SAMPLE_MEGABYTES, _ACCURATE_MEGABYTES = 0.6, 0.12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--english", type=Path, help="prose with errors; else text is generated")
    parser.add_argument("--japanese", type=Path, help="prose; else that row is left out")
    parser.add_argument(
        "--corpus", type=Path, help="much edited English; else its rows are left out"
    )
    parser.add_argument("--megabytes", type=float, default=20, help="how much of the corpus")
    parser.add_argument("--only", choices=PARTS, nargs="+", default=PARTS)
    asked = parser.parse_args()

    def text(path: Path | None, megabytes: float) -> str:
        sentences = checking.read_sentences(path) if path else checking.generated_sentences()
        return checking.distinct(sentences, megabytes)

    for path in (asked.english, asked.japanese, asked.corpus):
        if path and not path.is_file():
            parser.error(f"{path} is no file")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    threads = os.environ.get("OMP_NUM_THREADS", "unset")
    print(f"{cores} cores, load {os.getloadavg()[0]:.1f}, OMP_NUM_THREADS {threads}", flush=True)

    rows, growth = [], None
    if set(asked.only) - {"lattices", "accurate"}:
        start_row, start_seconds = checking.start_up()
        if "english" in asked.only:
            rows += checking.english(text(asked.english, _SAMPLE_MEGABYTES), start_seconds)
        if "japanese" in asked.only and asked.japanese:
            rows.append(checking.japanese(text(asked.japanese, _SAMPLE_MEGABYTES)))
        rows.append(start_row)
        if "growth" in asked.only and asked.corpus:
            memory, growth = checking.growth(text(asked.corpus, asked.megabytes), start_seconds)
            rows.append(memory)
    if "lattices" in asked.only:
        import decoding  # Last: a child's peak memory is never less than its parent's.

        rows[:0] = decoding.rows()
    if "accurate" in asked.only and find_spec("transformers"):
        import accurate

        for path, lang in ((asked.corpus, "en"), (asked.japanese, "ja")):
            rows += [accurate.row(text(path, _ACCURATE_MEGABYTES), lang)] if path else []
    print_table(["Work", "gecnn", "Peer", "Ratio (least–most)"], rows)
    if growth:
        print_table(["Text", "Size", "Seconds", "Words/s, start-up aside", "Peak memory"], growth)


if __name__ == "__main__":
    try:
        main()
    except GecnnError as error:
        sys.exit(str(error))
