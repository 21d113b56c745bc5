"""Sentence pairs, lists of misspellings, and plain text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import dropwhile

from rapidfuzz.distance import Indel

from gecnn.corpora.alignment import align
from gecnn.corpora.lines import TableRow, table_rows
from gecnn.corpora.records import Edit, Record
from gecnn.documents.dictionaries import read_rows
from gecnn.documents.lines import split_lines
from gecnn.errors import CorpusError

ISOLATED = "isolated"
"""The kind of an edit whose record is a word without its sentence."""

_WRITTEN = re.compile(
    r"(?i)(?:as.)?(?:written|source|src|original|wrong|incorrect|error|input|text|before)"
    r"(?:.(?:sentence|text))?|誤り?|誤文|誤用文?|原文|(?:修正|訂正|添削)前"
)
_CORRECTED = re.compile(
    r"(?i)(?:correct(?:ed|ion)?|target|tgt|trg|right|fixed|output|after)"
    r"(?:.(?:sentence|text))?|正|正文|正解|正用文?|(?:修正|訂正|添削)[後文]?"
)
_SENTENCE = re.compile(r"[.!?。！？]|\S+ \S+ \S+ |[ぁ-ゖ].*[ぁ-ゖ].*[ぁ-ゖ]")
_MOST_TITLES = 5


def pair_record(written: str, corrected: str) -> Record:
    return Record(written, align(written, corrected))


def read_pairs(text: str, name: str) -> Iterator[Record]:
    """`as written<TAB>corrected`, or the same as a spreadsheet saves it.

    A header may name the two among more columns, and in either order.
    """
    rows = table_rows(text, name)
    named = _under_header(rows, name, _WRITTEN, _CORRECTED)
    if named is None:
        rows = list(dropwhile(_is_title, rows))
        rows = rows[1:] if _is_header(rows) else rows
    pairs = []
    for row in rows if named is None else named:
        if len(row.cells) != 2 or not all(row.cells):
            raise CorpusError(
                f"{name}, line {row.line}: expected two columns, as written and corrected, found "
                f"{sum(map(bool, row.cells))}; put a tab between them, or name them in a header"
            )
        pairs.append(row.cells)
    # Any list of sentences has commas, so they alone do not make it a table.
    unlike = sum(Indel.normalized_similarity(*pair) < 0.4 for pair in pairs)
    if named is None and "\t" not in text and 2 * unlike >= len(pairs):
        raise CorpusError(f"{name} holds no pairs; put a tab between a sentence and its correction")
    return (pair_record(*pair) for pair in pairs)


def read_toefl_spell(text: str, name: str) -> Iterator[Record]:
    """A table whose header names `Misspelling` and `Correction`."""
    columns = (re.compile(heading, re.IGNORECASE) for heading in ("Misspelling", "Correction"))
    rows = _under_header(table_rows(text, name), name, *columns)
    if rows is None:
        raise CorpusError(f"{name} has no header that names Misspelling and Correction")
    for row in rows:
        if not row.cells[0]:
            raise CorpusError(f"{name}, line {row.line}: it has no Misspelling")
        yield _misspelling(*row.cells)


def _under_header(
    rows: list[TableRow], name: str, *headings: re.Pattern[str]
) -> list[TableRow] | None:
    """The rows below a header, cut down to the columns with these headings."""
    for i, header in enumerate(rows[: _MOST_TITLES + 1]):
        found = [[k for k, c in enumerate(header.cells) if h.fullmatch(c)] for h in headings]
        if all(found):
            # An unquoted comma in a sentence would move the rest of its row along.
            for row in rows[i + 1 :]:
                if len(row.cells) > len(header.cells):
                    raise CorpusError(
                        f"{name}, line {row.line}: more columns than the header has; "
                        "give each a heading, and put quotes around a cell that holds a comma"
                    )
            padding = [""] * len(header.cells)
            return [
                TableRow(row.line, [(row.cells + padding)[columns[0]] for columns in found])
                for row in rows[i + 1 :]
                if row.cells != header.cells
            ]
    return None


def _is_title(row: TableRow) -> bool:
    return len(row.cells) == 1 and not row.cells[0].endswith(tuple(".!?。！？"))


def _is_header(rows: list[TableRow]) -> bool:
    """Whether the first row is two labels that are not alike, above sentences."""
    if len(rows) < 2 or len(rows[0].cells) != 2:
        return False
    first, second = ([bool(_SENTENCE.search(cell)) for cell in row.cells] for row in rows[:2])
    return not any(first) and all(second) and Indel.normalized_similarity(*rows[0].cells) < 0.7


def read_dictionary(text: str, name: str) -> Iterator[Record]:
    """The INCO rows of the paper's dictionary."""
    rows = (row for row in read_rows(text, name) if row.surface)
    return (_misspelling(row.surface, row.correction) for row in rows if row.verdict == "INCO")


def read_text(text: str, name: str) -> Iterator[Record]:
    """A sentence or a paragraph a line."""
    return (Record(line) for line in map(str.strip, split_lines(text)) if line)


def _misspelling(typed: str, meant: str) -> Record:
    return Record(typed, (Edit(0, len(typed), meant, ISOLATED),))
