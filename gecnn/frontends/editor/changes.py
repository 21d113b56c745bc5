"""An editor's changes to a text. pygls would also end a line at a form feed, and editors do not."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable
from itertools import islice

from lsprotocol import types

from gecnn.frontends.ranges import units

_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|\Z)")


def changed(
    text: str, changes: Iterable[types.TextDocumentContentChangeEvent], encoding: str
) -> str:
    """Each change counts its places in the text that the one before it left."""
    for change in changes:
        if isinstance(change, types.TextDocumentContentChangePartial):
            places = change.range.start, change.range.end
            start, end = sorted(_offset(text, place, encoding) for place in places)
            text = text[:start] + change.text + text[end:]
        else:
            text = change.text
    return text


def _offset(text: str, place: types.Position, encoding: str) -> int:
    """A place past the end of its line, or of the text, stands for that end."""
    if (found := next(islice(_LINE.finditer(text), place.line, None), None)) is None:
        return len(text)
    line = found[1]
    column = bisect_left(range(len(line)), place.character, key=lambda n: units(line[:n], encoding))
    return found.start() + column
