"""The cells of grid tables and simple tables."""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from gecnn.documents.markup.rst.lines import IndentedLine

_Spans = list[tuple[int, int]]
_GRID_TOP = re.compile(r"\+-[-+]+-\+")
_GRID_BORDER = re.compile(r"[-=]++")
_GRID_WALL = re.compile(r"[|+]")
_SIMPLE_TOP = re.compile(r"=++(?:[ ]++=++)++")
_SIMPLE_BORDER = re.compile(r"=[ =]*+|-[ -]*+")
_WORD = re.compile(r"\S+")


def find(
    source: str, lines: Sequence[IndentedLine], i: int, at: int, column: int
) -> tuple[int, Iterator[_Spans]] | None:
    """If a table begins here: the index of the line after it, and the lines of each cell."""
    top, after = (at, lines[i].end), i + 1
    if _GRID_TOP.fullmatch(source, *top):
        while after < len(lines) and not lines[after].follows_blank:
            if source[lines[after].start] not in "+|":
                break
            after += 1
        return after, _grid_cells(source, [top, *(line[:2] for line in lines[i + 1 : after])])
    if not _SIMPLE_TOP.fullmatch(source, *top):
        return None
    while after < len(lines) and lines[after].indent >= column:
        line, after = lines[after], after + 1
        is_border = source[line.start] == "=" and _SIMPLE_BORDER.fullmatch(source, *line[:2])
        if is_border and (after == len(lines) or lines[after].follows_blank):
            break
    starts = [found.start() - at for found in _WORD.finditer(source, *top)]
    return after, _simple_cells(source, lines[i + 1 : after], starts, column)


def _grid_cells(source: str, rows: _Spans) -> Iterator[_Spans]:
    corners: set[int] = set()
    cells: dict[int, _Spans] = {}
    for start, end in rows:
        columns = _columns(source[start:end])
        walls = []
        for wall in _GRID_WALL.finditer(source, start, end):
            at, column = wall.start(), columns[wall.start() - start]
            beside = source[max(at - 1, start) : at] + source[at + 1 : min(at + 2, end)]
            is_corner = wall[0] == "+" and not {"-", "="}.isdisjoint(beside)
            if is_corner and (source[start] == "+" or column in corners):
                corners.add(column)
            if column in corners and (is_corner or wall[0] == "|"):
                walls.append((column, at))
        for (column, left), (_, right) in pairwise(walls):
            if not _GRID_BORDER.fullmatch(source, left + 1, right):
                cells.setdefault(column, []).append((left + 1, right))
            elif column in cells:
                yield cells.pop(column)
    yield from cells.values()


def _simple_cells(
    source: str, lines: Sequence[IndentedLine], starts: list[int], column: int
) -> Iterator[_Spans]:
    """`starts` are the columns at which the cells begin."""
    cells: dict[int, _Spans] = {}
    for start, end, indent, follows_blank in lines:
        is_border = _SIMPLE_BORDER.fullmatch(source, start, end) and indent == column
        margin = indent - column
        if is_border or margin < starts[1]:
            yield from cells.values()
            cells = {}
        if is_border:
            continue
        columns, spans = _columns(source[start:end]), dict[int, tuple[int, int]]()
        for word in _WORD.finditer(source, start, end):
            number = bisect_right(starts, margin + columns[word.start() - start]) - 1
            if number not in spans:
                edge = start + bisect_left(columns, starts[number] - margin)
                # The margin before a line's first word tells a cell's own indentation.
                left = edge if spans else start - (margin - starts[number])
                left = left if not source[max(left, 0) : word.start()].strip() else word.start()
                spans[number] = max(left, 0), 0
            spans[number] = spans[number][0], word.end()
        for number, (left, right) in spans.items():
            cell = cells.setdefault(number, [])
            cell += [(left, left)] * (follows_blank and bool(cell)) + [(left, right)]
    yield from cells.values()


def _columns(line: str) -> Sequence[int]:
    """The column of each character on a terminal, which is how tables are lined up."""
    if line.isascii():
        return range(len(line) + 1)
    widths = (
        0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF")
        for c in line
    )
    return [0, *accumulate(widths)]
