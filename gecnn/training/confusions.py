"""The words that writers put for one another, counted in corrected text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator

from gecnn.corpora import Edit, Record
from gecnn.training.metrics import in_scope

Pair = tuple[str, str]
"""A word as written, and the word that was meant."""


def replacements(record: Record, kinds: str) -> Iterator[tuple[Edit, Pair]]:
    """The edits in scope that put one word for another, with both in lower case."""
    for edit in record.edits:
        written, meant = record.text[edit.start : edit.end].lower(), (edit.fix or "").lower()
        if in_scope(edit, kinds) and written.isalpha() and meant.isalpha() and written != meant:
            yield edit, (written, meant)


def mine_confusions(records: Iterable[Record], kinds: str) -> Counter[Pair]:
    """How often each replacement is made, among the edits of these kinds or of no kind."""
    return Counter(pair for record in records for _, pair in replacements(record, kinds))
