"""Users' dictionaries: a list of words, or the CSV of Sakaguchi et al. (their figure 4)."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TextIO

from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.errors import InputError

_VERDICT = re.compile(r"""([,;\t]) *"?(?:CORR|INCO)"? *\1""")
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\ufeff"))


class DictionaryRow(NamedTuple):
    surface: str
    left_id: int
    right_id: int
    cost: int
    tag: str
    lemma: str
    coarse_tag: str
    verdict: str
    """CORR or INCO"""
    correction: str
    """`*` for a correct word."""


@dataclass(frozen=True)
class Dictionary:
    """Keys are folded by `dictionary_key`."""

    accepted: frozenset[str] = frozenset()
    corrections: dict[str, list[str]] = field(default_factory=dict)
    """For words that are listed only as wrong, what was meant, cheapest first."""

    @classmethod
    def read(cls, paths: Iterable[str | Path]) -> Dictionary:
        accepted: set[str] = set()
        wrong: list[DictionaryRow] = []
        for path in paths:
            text = read_document(path).text
            if _VERDICT.search(text):
                rows = list(read_rows(text, str(path)))
                entries = [row.surface for row in rows if row.verdict == "CORR"]
                wrong += [row for row in rows if row.verdict == "INCO"]
            else:
                entries = [line for line in split_lines(text) if not line.lstrip().startswith("#")]
            for entry in map(dictionary_key, entries):
                for word in re.findall(r"\w+(?:'\w+)*", re.sub(r"/\w+\s*$", "", entry)):
                    accepted |= {word, word.removesuffix("'s")}
        corrections: dict[str, list[str]] = {}
        for row in sorted(wrong, key=lambda row: row.cost):
            meant = corrections.setdefault(dictionary_key(row.surface), [])
            meant += [] if row.correction in meant else [row.correction]
        return cls(frozenset(accepted), {k: v for k, v in corrections.items() if k not in accepted})


def dictionary_key(word: str) -> str:
    return unicodedata.normalize("NFKC", word).translate(_INVISIBLE).replace("’", "'").lower()


def read_rows(text: str, path: str) -> Iterator[DictionaryRow]:
    """Lines before the first entry, such as a spreadsheet's header, are passed over."""
    verdict = _VERDICT.search(text)
    delimiter = verdict[1] if verdict else ","
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    started = False
    try:
        for cells in ([" ".join(cell.split()) for cell in row] for row in reader):
            started = started or not {"CORR", "INCO"}.isdisjoint(cells)
            if not started or not any(cells):
                continue
            surface, left, right, cost, tag, lemma, coarse, mark, meant = cells[:9]
            if mark != "CORR" and (mark != "INCO" or meant in ("", "*")):
                raise ValueError("CORR, or INCO with a correction, must stand in column 8")
            numbers = round(float(left)), round(float(right)), round(float(cost))
            yield DictionaryRow(surface, *numbers, tag, lemma, coarse, mark, meant)
    except (ValueError, OverflowError, csv.Error) as error:
        raise InputError(
            f"{path}, line {reader.line_num}: not a dictionary row ({error})"
        ) from None


def write_rows(rows: Iterable[DictionaryRow], file: TextIO) -> None:
    """Words that a spreadsheet would run as formulas are left out."""
    inert = (r for r in rows if not any(w.startswith(tuple("=+-@")) for w in (r[0], r[5], r[8])))
    csv.writer(file, lineterminator="\n").writerows(inert)
