"""Jupyter notebooks: the Markdown cells, with their places in the JSON."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, field
from urllib.parse import unquote

from gecnn.documents.markup import markdown
from gecnn.documents.markup.excerpts import Excerpt
from gecnn.documents.tracing import Kind, Trace, Tracer
from gecnn.errors import InputError

_TOKEN = re.compile(r'("(?:[^"\\]++|\\.?)*+"?)(\s*+:)?|[\[\]{}]', re.DOTALL)
_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.")
# The keys that lead to a cell, in format 4 and in format 3. An item of a list has none.
_CELL_PATHS = (["", "cells", ""], ["", "worksheets", "", "cells", ""])
# Jupyter gives MathJax more than Markdown's own rules for maths would.
_MATHS = re.compile(
    r"\\begin\{([A-Za-z]+\*?)\}(?:[^\\`]|\\(?!(?:begin|end)\{\1\})){0,5000}+\\end\{\1\}"
    r"|(?<!\\)(\$\$?)(?:[^$`\n]|\n(?!\s*\n)){1,5000}+\2"
)
_FRAGMENT = re.compile(r"""(?:\]\(<?|\]:[ ]|href=["'])#([^\s"'>]+)""")
_HEADING = re.compile(r"^[ ]{0,3}#{1,6}[ \t]([^\n]+)|^([^\n]++)\n[=-]+[ \t]*\r?$", re.MULTILINE)


@dataclass
class _Cell:
    start: int
    kind: str = ""
    strings: list[tuple[int, int]] = field(default_factory=list)
    """The spans of its source, inside the quotes."""


def read(tracer: Tracer) -> None:
    if not tracer.source.strip():  # Editors make a new notebook as an empty file.
        return
    cells = _cells(tracer)
    _require_notebook(tracer.source)
    texts = [_decoded(tracer, cell) for cell in cells if cell.kind in ("markdown", "heading")]
    linked = {_slug(unquote(name)) for text in texts for name in _FRAGMENT.findall(text.source)}
    for text in texts:
        # A heading's anchor is made of its words.
        for heading in _HEADING.finditer(text.source) if linked else ():
            if _slug(heading[1] or heading[2]) in linked:
                text.pin(*heading.span())
        without_maths = Excerpt.replacing(text, _MATHS, "$x$", Kind.MARKUP)
        markdown.read(without_maths)
        without_maths.hand_over()
        text.hand_over(_as_json)


def escape(text: str) -> str:
    return _as_json(markdown.escape(text))


def cell_starts(source: str) -> list[int]:
    """The offset of each cell, of whatever kind."""
    return [cell.start for cell in _cells(Tracer(source))]


def _cells(tracer: Tracer) -> list[_Cell]:
    """`json` gives no offsets, so this follows the brackets and keys itself."""
    cells: list[_Cell] = []
    path: list[str] = []
    key, cell_depth = "", 0
    for token in _TOKEN.finditer(tracer.source):
        start, sign = token.start(), tracer.source[token.start()]
        if token[2]:
            key = _string(token[1])
            if key == "source" and 0 < cell_depth == len(path):
                cells[-1].strings.clear()  # Of two keys of one name, the last counts.
            continue
        if sign in "[{":
            path.append(key)
            tracer.check_depth(len(path), start)
            if sign == "{" and path in _CELL_PATHS:
                cells.append(_Cell(start))
                cell_depth = len(path)
        elif sign in "]}":
            cell_depth *= len(path) > cell_depth
            del path[-1:]
        elif cell_depth and len(path) <= cell_depth + 1:
            name = key if len(path) == cell_depth else "" if key else path[-1]
            if name == "source":
                cells[-1].strings.append((start + 1, token.end() - 1))
            elif name == "cell_type":
                cells[-1].kind = _string(token[1])
        key = ""
    return cells


def _as_json(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)[1:-1]


def _string(written: str) -> str:
    try:
        return str(json.loads(written)) if "\\" in written else written[1:-1]
    except ValueError:  # The whole file is refused for it afterwards.
        return written


def _require_notebook(source: str) -> None:
    try:
        whole = json.loads(source, parse_int=float)  # Python refuses very long integers.
    except json.JSONDecodeError as error:
        raise InputError(
            f"the notebook is not valid JSON at line {error.lineno}, column {error.colno}; "
            "mend it, or read it as plain text"
        ) from None
    cells = whole.get("cells", whole.get("worksheets")) if isinstance(whole, dict) else None
    if not isinstance(cells, list):
        raise InputError("this JSON has no list of cells, so is no notebook; read it as plain text")


def _decoded(tracer: Tracer, cell: _Cell) -> Excerpt:
    pieces, source = Trace(), tracer.source
    for start, end in cell.strings:
        for found in _ESCAPE.finditer(source, start, end):
            pieces.add(start, found.start(), source[start : found.start()], Kind.KEPT)
            meaning = json.loads(f'"{found[0]}"')
            # No fix may join two lines, even where the file writes them on one.
            pieces.add(*found.span(), meaning, Kind.MARKUP if meaning in "\r\n" else Kind.SPELT)
            start = found.end()
        pieces.add(start, end, source[start:end], Kind.KEPT)
    return Excerpt(tracer, pieces)


def _slug(text: str) -> str:
    """Jupyter, GitHub and Colab each make anchors their own way, but keep the letters."""
    return re.sub(r"[\W_]+", "", text).casefold()
