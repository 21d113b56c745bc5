"""Sentence pairs, lists of misspellings, and plain text."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from gecnn.corpora.alignment import align
from gecnn.corpora.lines import numbered
from gecnn.corpora.records import Edit, Record
from gecnn.documents.dictionaries import read_rows
from gecnn.documents.lines import split_lines

ISOLATED = "isolated"
"""The kind of an edit whose record is a word without its sentence."""

_QUOTED = re.compile(r'"(?:[^"]|"")*"')
_HEADINGS = re.compile(
    r"(?i)(?:as.)?(?:written|source|src|original|wrong|incorrect|error|input|text|before)"
    r"\t(?:correct(?:ed|ion)?|target|tgt|trg|right|fixed|output|after)"
)


def pair_record(written: str, corrected: str) -> Record:
    return Record(written, align(written, corrected))


def read_pairs(text: str, name: str) -> Iterator[Record]:
    """`as written<TAB>corrected`, with the header and the quotes that a spreadsheet may add."""
    for i, (line, blame) in enumerate(numbered(text, name)):
        cells = [cell.strip() for cell in line.strip().split("\t")]
        with blame():
            if len(cells) != 2:
                raise ValueError(
                    f"expected two columns with a tab between them, found {len(cells)}; "
                    "save the file as tab-separated text"
                )
        if all(map(_QUOTED.fullmatch, cells)) or any(
            '""' in c and _QUOTED.fullmatch(c) for c in cells
        ):
            cells = [c[1:-1].replace('""', '"') if _QUOTED.fullmatch(c) else c for c in cells]
        if i or not _HEADINGS.fullmatch("\t".join(cells)):
            yield pair_record(*cells)


def read_toefl_spell(text: str, name: str) -> Iterator[Record]:
    """A table between tabs whose header names `Misspelling` and `Correction`."""
    header: list[str] = []
    for line, blame in numbered(text, name):
        cells = next(csv.reader([line], delimiter="\t", quoting=csv.QUOTE_NONE))
        if header:
            with blame():
                row = dict(zip(header, map(str.strip, cells), strict=False))
                yield _misspelling(row["Misspelling"], row["Correction"])
        header = header or [cell.strip() for cell in cells]


def read_dictionary(text: str, name: str) -> Iterator[Record]:
    """The INCO rows of the paper's dictionary."""
    rows = read_rows(text, name)
    return (_misspelling(row.surface, row.correction) for row in rows if row.verdict == "INCO")


def read_text(text: str, name: str) -> Iterator[Record]:
    """A sentence or a paragraph a line."""
    return (Record(line) for line in map(str.strip, split_lines(text)) if line)


def _misspelling(typed: str, meant: str) -> Record:
    return Record(typed, (Edit(0, len(typed), meant, ISOLATED),))
