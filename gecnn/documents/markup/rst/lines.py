"""The lines of a text whose indentation has meaning."""

from __future__ import annotations

import re
from typing import NamedTuple

_LINE = re.compile(r"^([^\S\n]*+)(\S[^\n]*)", re.MULTILINE)


class IndentedLine(NamedTuple):
    """`start:end` is its text, without the white space around it."""

    start: int
    end: int
    indent: int
    follows_blank: bool


def indented_lines(source: str) -> list[IndentedLine]:
    """Those that are not blank."""
    lines, done = [], -2
    for found in _LINE.finditer(source):
        start, indent = found.start(2), len(found[1].expandtabs())
        end = start + len(found[2].rstrip())
        lines.append(IndentedLine(start, end, indent, found.start() > done + 1))
        done = found.end()
    return lines
