"""How many of the errors in a file of sentence pairs codespell corrects, by its first suggestion.

python bench/slips.py corpora/en/doc-slips/test.tsv
"""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from gecnn import Finding, Suggestion
from gecnn.corpora import load_corpus, records
from gecnn.corpora.loading import Source
from gecnn.training.metrics import correction_figures, tally

_REPORT = re.compile(r":(\d+): (\S+) ==> ([^,|\n]+)")


def codespell(lines: list[str]) -> list[list[Finding]]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "text.txt").write_text("\n".join(lines), "utf-8")
        command = [sys.executable, "-m", "codespell_lib", "text.txt"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if not done.stdout and done.returncode:
        sys.exit(done.stderr)
    found: list[list[Finding]] = [[] for _ in lines]
    for number, typed, meant in _REPORT.findall(done.stdout):
        # It names no column, and reports a line's words from left to right.
        own, word = found[int(number) - 1], re.compile(rf"(?<!\w){re.escape(typed)}(?!\w)")
        if place := word.search(lines[int(number) - 1], own[-1].end if own else 0):
            own.append(_finding(place, meant.strip()))
    return found


def _finding(place: re.Match[str], meant: str) -> Finding:
    return Finding(
        start=place.start(),
        end=place.end(),
        text=place[0],
        check="spelling",
        rule="typo",
        message="",
        confidence=1,
        safe=False,
        suggestions=[Suggestion(meant, 1)],
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    rows = list(records(load_corpus(Source("pairs", sys.argv[1]))))
    pairs = zip(rows, codespell([row.text for row in rows]), strict=True)
    for name, figure in correction_figures([tally(*pair, ".*") for pair in pairs]).items():
        print(f"{name}\t{figure:.4g}")
