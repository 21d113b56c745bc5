"""The prose of a document after an edit, without reading all of its markup again."""

from __future__ import annotations

import re
from bisect import bisect_left

from gecnn.documents.edits import Edit
from gecnn.documents.markup import SOURCE_SYNTAXES
from gecnn.documents.prose import Prose, prose_of
from gecnn.errors import InputError

_REACH, _WRAP_REACH = 10_000, 21
_BLANK_LINE = re.compile(r"\n[ \t]*\r?\n")
_PLAIN = re.compile(r"(?:[^\W_]|[ .,;?'’、。])*")
_TITLE_OR_TABLE = re.compile(r"^[ \t>]*(?:[#=|]|[^\w\s]{3}|-+\s*$)|\||</?h\d", re.MULTILINE)
"""Links may name a heading by its words, and the columns of a table may depend on their width."""
_NEXT = "\n\nText"
"""So that it shows if an edit reaches into what follows."""
_READ_WHOLE = ("notebook", "unknown", *SOURCE_SYNTAXES)
"""JSON has no paragraphs, and the others guess what is prose from all of its words."""


def prose_after(old: Prose, source: str, syntax: str) -> Prose:
    """What `prose_of(source, syntax)` gives, where `old` is that of an earlier source.

    Most edits change words within a run of prose. The paragraph is then read alone, before and
    after, and if it shows no other change, the rest of the document is only moved.
    """
    if source == old.source:
        return old
    edit = _difference(old.source, source)
    plain = _PLAIN.fullmatch(old.source[edit.start : edit.end] + edit.text)
    if plain and syntax not in _READ_WHOLE and _stays_in_paragraph(old, edit, syntax):
        return old.retyped(edit) or prose_of(source, syntax)
    return prose_of(source, syntax)


def _stays_in_paragraph(old: Prose, edit: Edit, syntax: str) -> bool:
    source, floor = old.source, max(edit.start - _REACH, 0)
    starts = [blank.end() for blank in _BLANK_LINE.finditer(source, floor, edit.start)]
    after = _BLANK_LINE.search(source, edit.end, edit.end + _REACH)
    first, last = starts[-1] if starts else 0, after.start() if after else len(source)
    if last - first > 2 * _REACH or _TITLE_OR_TABLE.search(paragraph := source[first:last]):
        return False
    # Whether a line was only wrapped depends on the links around its end, which are defined afar.
    near = source[max(edit.start - _WRAP_REACH, first) : min(edit.end + _WRAP_REACH, last)]
    if "\n" in near and "[" in paragraph:
        return False
    try:
        alone = prose_of(paragraph + _NEXT, syntax)
        moved = alone.retyped(Edit(edit.start - first, edit.end - first, edit.text))
        return moved is not None and moved.reads_like(prose_of(moved.source, syntax))
    except InputError:
        return False


def _difference(old: str, new: str) -> Edit:
    """By bisection, so that long texts are compared at the speed of memory."""
    most = min(len(old), len(new))
    head = bisect_left(range(most), True, key=lambda n: not new.startswith(old[: n + 1]))
    tail = bisect_left(range(most - head), True, key=lambda n: not new.endswith(old[-n - 1 :]))
    return Edit(head, len(old) - tail, new[head : len(new) - tail])
