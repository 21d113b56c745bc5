"""A person's judgement of changes that the corpus does not mark as right."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from random import Random

from gecnn.corpora import Record
from gecnn.documents.files import read_document
from gecnn.errors import InputError, OptionError
from gecnn.findings import Finding
from gecnn.training.metrics import tally

_COLUMNS = ["acceptable", "change", "written", "changed", "reference", "right", "wrong"]
_VERDICTS = {
    "y": True,
    "yes": True,
    "1": True,
    "○": True,
    "n": False,
    "no": False,
    "0": False,
    "×": False,
}


def write_sample(
    path: Path, results: Sequence[tuple[Record, list[Finding]]], kinds: str, size: int, seed: int
) -> None:
    """A CSV whose first column is left for y or n. Each row repeats the run's two totals."""
    if path.exists():
        raise OptionError(f"{path} exists, and may hold judgements; name a new file")
    outcomes = [(row, f, tally(row, [f], kinds)) for row, findings in results for f in findings]
    differing = [(row, finding) for row, finding, outcome in outcomes if outcome.wrong]
    totals = [sum(outcome.right for *_, outcome in outcomes), len(differing)]
    # The mark tells spreadsheets that it is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for row, found in Random(seed).sample(differing, min(size, len(differing))):
            fix = found.suggestions[0].text if found.suggestions else "?"
            changed = row.text[: found.start] + fix + row.text[found.end :]
            cells = f"[{found.text}] → [{fix}]", row.text, changed, row.corrected()
            writer.writerow(
                ["", *(re.sub(r"^(?=\s*[=+\-@＝＋－＠])", "'", c) for c in cells), *totals]
            )


def score_sample(path: Path) -> dict[str, float]:
    """Precision as marked, and with the acceptable share of the other changes counted as right."""
    text = read_document(path).text
    header = re.search(r'(?i)"?acceptable *"?([,;\t])', text)
    if not header:
        raise InputError(f"{path} is no sample: write one with evaluation.sample=FILE")
    reader = csv.reader(io.StringIO(text[header.start() :], newline=""), delimiter=header[1])
    verdicts, right, wrong = [], 0, 0
    for number, cells in enumerate(list(reader)[1:], 2):
        if mark := "".join(cells[:1]).strip().lower():
            try:
                verdicts.append(_VERDICTS[mark])
                right, wrong = (int(re.sub(r"\D", "", cell)) for cell in cells[5:7])
            except (KeyError, ValueError):
                raise InputError(
                    f"{path}, row {number}: put y or n first, and keep the other cells"
                ) from None
    if not verdicts:
        raise InputError(f"{path} has no judgements; put y or n in its first column")
    share, total = sum(verdicts) / len(verdicts), max(right + wrong, 1)
    return {
        "judged": len(verdicts),
        "acceptable": share,
        "precision": right / total,
        "acceptable_precision": (right + share * wrong) / total,
    }
