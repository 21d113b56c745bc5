"""gecnn and its peers in turn, as the Markdown tables of docs/speed.md. Linux and macOS."""

from __future__ import annotations

import argparse
import compileall
import os
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import checking
import editing
import texts
from figures import print_table

import gecnn

PARTS = ("lattices", "english", "peers", "japanese", "start", "editor", "growth", "accurate")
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

    @cache
    def text(path: Path | None, megabytes: float) -> str:
        sentences = texts.read_sentences(path) if path else texts.generated_sentences()
        return texts.distinct(sentences, megabytes)

    for path in (asked.english, asked.japanese, asked.corpus):
        if path and not path.is_file():
            parser.error(f"{path} is no file")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count()
    threads = os.environ.get("OMP_NUM_THREADS", "unset")
    vectors = os.environ.get("GECNN_VECTORS", "unset")
    print(f"{cores} cores, load {os.getloadavg()[0]:.1f}", end=", ")
    print(f"OMP_NUM_THREADS {threads}, GECNN_VECTORS {vectors}", flush=True)

    # As pip does when it installs, and did for the peers. A checkout may have no bytecode.
    compileall.compile_dir(Path(gecnn.__file__).parent, quiet=1)
    rows, growth = [], None
    if "english" in asked.only:
        rows += checking.english(text(asked.english, _SAMPLE_MEGABYTES))
    if "peers" in asked.only:
        rows += checking.proofreaders(text(asked.english, _SAMPLE_MEGABYTES))
    if "japanese" in asked.only and asked.japanese:
        rows.append(checking.japanese(text(asked.japanese, _SAMPLE_MEGABYTES)))
    if "start" in asked.only:
        rows.append(checking.start_up())
    if "editor" in asked.only:
        edited = [text(asked.corpus, _SAMPLE_MEGABYTES)] if asked.corpus else []
        rows += editing.rows([*edited, text(asked.english, _SAMPLE_MEGABYTES)])
    if "growth" in asked.only and asked.corpus and sys.platform == "linux":
        memory, growth = checking.growth(text(asked.corpus, asked.megabytes))
        rows.append(memory)
    if "lattices" in asked.only:
        import decoding  # Last, since PyTorch's threads would compete with the rest.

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
    except gecnn.GecnnError as error:
        sys.exit(str(error))
