"""Reading a corpus line by line or row by row, with faults that name the line."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from typing import NamedTuple

from gecnn.documents.lines import split_lines
from gecnn.errors import CorpusError

_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_SEPARATOR_HINT = re.compile(r'\A"?sep=."?(?=[\r\n])')
_UNSEEN = re.compile("[\xad\u200b\u2060\ufeff]")


class TableRow(NamedTuple):
    line: int
    cells: list[str]
    """Without the empty ones at its end."""


def numbered(
    text: str, name: str, *, blanks: bool = False
) -> Iterator[tuple[str, Callable[[], AbstractContextManager[None]]]]:
    """Each line, and a context that reports a failure to parse it."""
    for number, line in enumerate(split_lines(text), 1):
        if blanks or line.strip():
            yield line, partial(_blame, name, number)


@contextmanager
def _blame(name: str, number: int) -> Iterator[None]:
    try:
        yield
    except (ValueError, LookupError, TypeError) as error:
        cause = f"no field {error}" if isinstance(error, KeyError) else error
        raise CorpusError(f"{name}, line {number}: {cause}") from None


def table_rows(text: str, name: str) -> list[TableRow]:
    """The rows that are not empty, of a table between tabs, commas or semicolons."""
    text = _SEPARATOR_HINT.sub("", _UNSEEN.sub("", unicodedata.normalize("NFC", text)))
    head = "\n".join(split_lines(text[:50_000])[:200])
    delimiter = max("\t;,", key=lambda d: _regularity(_split(head, d, strict=False)))
    if 2 * len(re.findall(r"(?m)^.*\S *\t[\t ]*\S", head)) >= len(re.findall(r"(?m)^.*\S", head)):
        delimiter = "\t"
    try:
        rows = _split(text, delimiter, strict=True)
    except csv.Error as error:
        raise CorpusError(f"{name}, {error}; mend its quotes, or use tabs") from None
    first = min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)
    return [TableRow(row.line, row.cells[first:]) for row in rows]


def _regularity(rows: list[TableRow]) -> int:
    """How many rows have the commonest width, of two or more."""
    return max(Counter(len(row.cells) for row in rows if len(row.cells) > 1).values(), default=0)


def _split(text: str, delimiter: str, *, strict: bool) -> list[TableRow]:
    rows = []
    for line, cells in _between_tabs(text) if delimiter == "\t" else _csv(text, delimiter, strict):
        tidy = [re.sub(r"\s*[\r\n\xa0]\s*", " ", cell).strip() for cell in cells]
        while tidy and not tidy[-1]:
            tidy.pop()
        rows += [TableRow(line, tidy)] if tidy else []
    return rows


def _csv(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    lines = (
        re.sub(r'(?<=")[ \t]+(?=[\r\n]|\Z)', "", line) for line in io.StringIO(text, newline="")
    )
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    start = 1
    try:
        for cells in reader:
            yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise csv.Error(f"line {start}: {error}") from None


def _between_tabs(text: str) -> Iterator[tuple[int, list[str]]]:
    """Quotation marks here are mostly the writer's, so only a spreadsheet's are taken off."""
    lines, done = split_lines(text), 0
    while done < len(lines):
        first, done = done, _row_end(lines, done)
        cells = [cell.strip() for cell in "\n".join(lines[first:done]).split("\t")]
        quoted = [cell for cell in cells if _QUOTED.fullmatch(cell)]
        if len(quoted) == sum(map(bool, cells)) or any('""' in c or "\n" in c for c in quoted):
            cells = [c[1:-1].replace('""', '"') if c in quoted else c for c in cells]
        yield first + 1, cells


def _row_end(lines: list[str], first: int) -> int:
    """A spreadsheet puts quotes around a cell that holds line breaks."""
    row = lines[first]
    for last in range(first + 1, min(first + 20, len(lines))) if row.count('"') % 2 else ():
        row += f"\n{lines[last]}"
        if row.count('"') % 2 == 0:
            broken = [cell for cell in row.split("\t") if "\n" in cell]
            return last + 1 if all(map(_QUOTED.fullmatch, broken)) else first + 1
    return first + 1
