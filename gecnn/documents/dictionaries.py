"""Users' dictionaries: a list of words, MeCab's CSV, or that of Sakaguchi et al. (figure 4)."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TextIO

from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.errors import InputError

_VERDICT = re.compile(r"""([,;\t]) *"?(?:CORR|INCO)"? *\1""")
# A surface, two context ids and a cost (any of which MeCab can work out), and a part of speech.
_MECAB_NUMBER = r'[^\S\t]*"?(?:[-+−(]?\d[\d.E+]*\)?|\*)?"?[^\S\t]*'
_MECAB_ROW = re.compile(
    rf"""[^\S\t]*("(?:[^"]|"")+"|[^\s,;"][^,;\t]*?)[^\S\t]*([,;\t])"""
    rf"""(?:(?:{_MECAB_NUMBER}\2){{3}} *"?\w|(?:[^,;\t]*\2){{3}}\W*[名動形副感]\w*詞)"""
)
# A comment, or the line that tells Excel the separator.
_NO_ENTRY = re.compile(r'\s*#|"?sep=."?$')
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u2060\ufeff"))
_JAPANESE = re.compile("[々-ヿ㐀-鿿\U00020000-\U0003ffff]")
_CLUSTER = re.compile(
    r"\S[\u0300-\u036f\u3099\u309a\uff9e\uff9f\ufe00-\ufe0f\U000e0100-\U000e01ef]*"
)
_SELECTORS = re.compile(r"[\s\ufe00-\ufe0f\U000e0100-\U000e01ef]")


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
                entries = _entries(split_lines(text))
            for entry in map(dictionary_key, entries):
                accepted.update(_accepted_forms(entry))
        corrections: dict[str, list[str]] = {}
        for row in sorted(wrong, key=lambda row: row.cost):
            meant = corrections.setdefault(dictionary_key(row.surface), [])
            meant += [] if row.correction in meant else [row.correction]
        return cls(frozenset(accepted), {k: v for k, v in corrections.items() if k not in accepted})

    def with_words(self, words: Iterable[str]) -> Dictionary:
        """With more lines of a word list."""
        more = {form for word in words for form in _accepted_forms(dictionary_key(word))}
        corrections = {key: meant for key, meant in self.corrections.items() if key not in more}
        return replace(self, accepted=self.accepted | more, corrections=corrections)

    def spans(self, text: str) -> list[tuple[int, int]]:
        """Where accepted entries stand in Japanese text, in order and with overlaps merged.

        Spaces and line breaks inside an entry do not count. A Latin word must stand whole.
        """
        if not self.accepted:
            return []
        letters = [
            (letter, *cluster.span())
            for cluster in _CLUSTER.finditer(text)
            for letter in _unspaced(dictionary_key(cluster[0]))
        ]
        folded = "".join(letter for letter, _, _ in letters)

        def inside_word(i: int) -> bool:
            pair = folded[i - 1 : i + 1] if 0 < i < len(folded) else ""
            return pair.isascii() and pair.isalnum() and letters[i - 1][2] >= letters[i][1]

        found: list[tuple[int, int]] = []
        for first, letter in enumerate(folded):
            for last in (first + size for size in self._sizes.get(letter, ())):
                listed = last <= len(folded) and folded[first:last] in self.accepted
                if listed and not inside_word(first) and not inside_word(last):
                    start, end = letters[first][1], letters[last - 1][2]
                    if found and start < found[-1][1]:
                        start, end = found[-1][0], max(end, found.pop()[1])
                    found.append((start, end))
        return found

    @cached_property
    def _sizes(self) -> dict[str, set[int]]:
        """The lengths of the entries, by their first letter."""
        sizes: dict[str, set[int]] = {}
        for entry in self.accepted:
            sizes.setdefault(entry[:1], set()).add(len(entry))
        return sizes


def dictionary_key(word: str) -> str:
    return unicodedata.normalize("NFKC", word).translate(_INVISIBLE).replace("’", "'").lower()


def _unspaced(text: str) -> str:
    return _SELECTORS.sub("", text)


def _entries(lines: list[str]) -> list[str]:
    """The lines of a word list, or the surfaces in MeCab's CSV, whose header is passed over."""
    lines = [line for line in lines if not _NO_ENTRY.match(line)]
    first = next(((i, row[2]) for i, row in enumerate(map(_MECAB_ROW.match, lines)) if row), None)
    if first is None:
        return lines
    start, delimiter = first
    above = [line for line in lines[:start] if line.count(delimiter) < 4]
    cell = re.compile(rf'\s*(?:"((?:[^"]|"")*)"|([^{delimiter}]*))')
    cells = filter(None, map(cell.match, lines[start:]))
    return above + [found[2] or (found[1] or "").replace('""', '"') for found in cells]


def _accepted_forms(entry: str) -> Iterator[str]:
    """Each word of an entry, and a Japanese entry as a whole, which no spaces mark out in text."""
    entry = re.sub(r"/[^\W々-鿿]+\s*$", "", entry)  # Hunspell's flags.
    for word in re.findall(r"\w+(?:'\w+)*", entry):
        # A particle in a title must not be accepted everywhere.
        if not re.fullmatch("[ぁ-ゖ]{1,2}", word):
            yield from (word, word.removesuffix("'s"))
    if _JAPANESE.search(entry):
        yield _unspaced(entry)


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
            if len(cells) < len(DictionaryRow._fields):
                raise ValueError(f"it has {len(cells)} of the {len(DictionaryRow._fields)} columns")
            surface, left, right, cost, tag, lemma, coarse, mark, meant = cells[:9]
            if mark != "CORR" and (mark != "INCO" or meant in ("", "*")):
                raise ValueError("CORR, or INCO with a correction, must stand in column 8")
            numbers = _whole(left), _whole(right), _whole(cost)
            yield DictionaryRow(surface, *numbers, tag, lemma, coarse, mark, meant)
    except (ValueError, csv.Error) as error:
        raise InputError(
            f"{path}, line {reader.line_num}: not a dictionary row ({error})"
        ) from None


def _whole(cell: str) -> int:
    """A spreadsheet may have grouped its thousands."""
    grouped = re.fullmatch(r"-?[1-9]\d{0,2}(?:[,. ]\d{3})+", cell)
    try:
        return round(float(re.sub("[,. ]", "", cell) if grouped else cell))
    except (ValueError, OverflowError):
        raise ValueError(f"columns 2 to 4 take numbers, not {cell[:40]!r}") from None


def write_rows(rows: Iterable[DictionaryRow], file: TextIO) -> None:
    """Words that a spreadsheet would run as formulas are left out."""
    inert = (r for r in rows if not any(w.startswith(tuple("=+-@")) for w in (r[0], r[5], r[8])))
    csv.writer(file, lineterminator="\n").writerows(inert)
