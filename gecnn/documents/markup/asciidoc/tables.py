"""The cells of AsciiDoc's tables, each with the style that says whether it holds prose."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

_SPECIFIER = re.compile(
    r"(?<!\S)(?:(?P<span>\d{0,4}\.\d{1,4}|\d{1,4})[*+])?[<^>]?(?:\.[<^>])?(?P<style>[adehlmsv])?\Z"
)
_COLUMN = re.compile(r"(?:(\d{1,3})\*)?[<^>.]*+(?:\d++%?|~)?([a-z])?")
_PARAGRAPH = re.compile(r"\S[^\n]*+(?:\n[^\S\n]*+\S[^\n]*+)*+")
_MOST_COLUMNS = 1000


class TableCell(NamedTuple):
    start: int
    end: int
    style: str
    is_unsure: bool
    """Whether it may be code after all, or a fix could add a separator."""


def cells(source: str, start: int, end: int, sign: str, attributes: str) -> Iterator[TableCell]:
    """`sign` is the first character of the table's delimiter."""
    form = _attribute(attributes, "format") or {",": "csv", ":": "dsv"}.get(sign, "psv")
    usual = {"csv": ",", "dsv": ":", "tsv": "\t"}.get(form, "!" if sign == "!" else "|")
    separator = _attribute(attributes, "separator") or usual
    styles = _column_styles(_attribute(attributes, "cols"))
    wall = rf"(?<!\\){re.escape(separator)}" + ("" if form == "psv" else r"|\n")
    is_unsure = form != "psv" or separator != "|"
    style, number = "", -(form == "psv")
    for found in re.compile(rf"^//(?!/)[^\n]*|(?P<wall>{wall}|\Z)", re.M).finditer(
        source, start, end
    ):
        if found["wall"] is None:
            continue
        stop, specifier = found.start(), None
        if found["wall"] and form == "psv":
            specifier = _SPECIFIER.search(source, max(start, stop - 16), stop)
        stop = specifier.start() if specifier else stop
        own = style or styles[number % len(styles)]
        if text := source[start:stop].strip():
            first = source.index(text[0], start)
            yield TableCell(first, first + len(text), own, is_unsure)
        start, number = found.end(), number + 1
        style = (specifier["style"] or "") if specifier else ""
        if specifier and specifier["span"] and not {"a", "l", "m"}.isdisjoint(styles):
            # From here on the count of cells no longer tells the column.
            styles, is_unsure = ["a" if "a" in styles else ""], True


def paragraphs(source: str, cell: TableCell) -> Iterator[tuple[int, int]]:
    return (found.span() for found in _PARAGRAPH.finditer(source, cell.start, cell.end))


def _attribute(attributes: str, name: str) -> str:
    found = re.search(rf"""\b{name}[ ]*+=[ ]*+(?:"([^"]*+)"|'([^']*+)'|([^,\]]*+))""", attributes)
    return found[1] or found[2] or found[3] or "" if found else ""


def _column_styles(columns: str) -> list[str]:
    styles: list[str] = []
    for column in re.split("[,;]", columns.replace(" ", "")):
        found = _COLUMN.fullmatch(column)
        if len(styles) < _MOST_COLUMNS:
            styles += [found[2] or ""] * int(found[1] or 1) if found else [""]
    return styles or [""]
