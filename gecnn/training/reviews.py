"""A person's judgement of changes and suggestions that the corpus does not mark as right."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from gecnn.corpora import Record
from gecnn.documents.files import read_document
from gecnn.errors import InputError, OptionError
from gecnn.findings import Finding
from gecnn.training.metrics import tally

TOPS = (1, 5, 10, 50)
_COLUMNS = ["acceptable", "change", "written", "changed", "reference", "right", "wrong"]
_RANKING_COLUMNS = ["first acceptable", "written", "reference", "its rank"]
_JUDGED_WORDS = 10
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


class Ranking(NamedTuple):
    """A doubtful word, as the one edit of `case`, and what was suggested for it."""

    case: Record
    words: Sequence[str]
    rank: int | None
    """That of the marked fix, from 1."""


def write_sample(
    path: Path, results: Sequence[tuple[Record, list[Finding]]], kinds: str, size: int, seed: int
) -> None:
    """A CSV whose first column is left for y or n. Each row repeats the run's two totals."""
    outcomes = [(row, f, tally(row, [f], kinds)) for row, findings in results for f in findings]
    differing = [(row, finding) for row, finding, outcome in outcomes if outcome.wrong]
    totals = [sum(outcome.right for *_, outcome in outcomes), len(differing)]
    rows = []
    for row, found in Random(seed).sample(differing, min(size, len(differing))):
        fix = found.suggestions[0].text if found.suggestions else "?"
        changed = row.text[: found.start] + fix + row.text[found.end :]
        rows.append(["", f"[{found.text}] → [{fix}]", row.text, changed, row.corrected(), *totals])
    _write(path, _COLUMNS, rows)


def write_ranking_sample(path: Path, rankings: Sequence[Ranking], size: int, seed: int) -> None:
    """A CSV whose first column is left for the number of the first acceptable word, or 0."""
    rows = []
    for case, words, rank in Random(seed).sample(rankings, min(size, len(rankings))):
        start, end, fix, _ = case.edits[0]
        text = f"{case.text[:start]}[{case.text[start:end]}]{case.text[end:]}"
        rows.append(["", text, fix, rank or 0, *words[:_JUDGED_WORDS]])
    _write(path, [*_RANKING_COLUMNS, *range(1, _JUDGED_WORDS + 1)], rows)


def _write(path: Path, header: Sequence[object], rows: Sequence[Sequence[object]]) -> None:
    if path.exists():
        raise OptionError(f"{path} exists, and may hold judgements; name a new file")
    # The mark tells spreadsheets that it is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(
            [re.sub(r"^(?=\s*[=+\-@＝＋－＠])", "'", str(cell)) for cell in row]
            for row in (header, *rows)
        )


def score_sample(path: Path) -> dict[str, float]:
    """The figures of either kind of sample. Rows whose first cell is blank are left out."""
    text = read_document(path).text
    header = re.search(r'(?i)"?(first )?acceptable *"?([,;\t])', text)
    if not header:
        raise InputError(f"{path} is no sample: write one with evaluation.sample=FILE")
    reader = csv.reader(io.StringIO(text[header.start() :], newline=""), delimiter=header[2])
    rows = {n: cells for n, cells in enumerate(list(reader)[1:], 2) if "".join(cells[:1]).strip()}
    wanted = "the number of the first acceptable word, or 0," if header[1] else "y or n"
    if not rows:
        raise InputError(f"{path} has no judgements; put {wanted} in its first column")
    parsed = []
    for number, cells in rows.items():
        try:
            parsed.append(_read_ranks(cells) if header[1] else _read_verdict(cells))
        except (LookupError, ValueError):
            raise InputError(
                f"{path}, row {number}: put {wanted} first, and keep the other cells"
            ) from None
    return {"judged": len(rows)} | (_score_ranks(parsed) if header[1] else _score_verdicts(parsed))


def _read_verdict(cells: Sequence[str]) -> tuple[int, ...]:
    right, wrong = (int(re.sub(r"\D", "", cell)) for cell in cells[5:7])
    return _VERDICTS[cells[0].strip().lower()], right, wrong


def _score_verdicts(rows: Sequence[tuple[int, ...]]) -> dict[str, float]:
    """Precision as marked, and with the acceptable share of the other changes counted as right."""
    _, right, wrong = rows[-1]
    share, total = sum(row[0] for row in rows) / len(rows), max(right + wrong, 1)
    return {
        "acceptable": share,
        "precision": right / total,
        "acceptable_precision": (right + share * wrong) / total,
    }


def _read_ranks(cells: Sequence[str]) -> tuple[int, ...]:
    # Some spreadsheets save 3 as 3.0, or as 3,00.
    judged, marked = (int(re.sub(r"[.,]0+\s*$", "", cells[i])) for i in (0, 3))
    if not 0 <= judged <= sum(map(bool, cells[4:])):
        raise ValueError(judged)
    return judged, marked if marked <= _JUDGED_WORDS else 0


def _score_ranks(rows: Sequence[tuple[int, ...]]) -> dict[str, float]:
    """Within the words shown: by the marked fix alone, and with any acceptable word counted."""
    tops = [n for n in TOPS if n <= _JUDGED_WORDS]
    either = rank_figures([min(filter(None, row), default=None) for row in rows], tops)
    marked = rank_figures([row[1] or None for row in rows], tops)
    return marked | {f"acceptable_{key}": value for key, value in either.items()}


def rank_figures(ranks: Sequence[int | None], tops: Sequence[int] = TOPS) -> dict[str, float]:
    """The share of ranks within each of `tops`, and the mean reciprocal rank."""
    found = list(filter(None, ranks))
    shares = {f"top{n}": sum(rank <= n for rank in found) / len(ranks) for n in tops}
    return shares | {"mrr": sum(1 / rank for rank in found) / len(ranks)}
