"""The one kind of row that every corpus is read into."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import datasets
import pyarrow

from gecnn.documents.edits import Edit as Edit
from gecnn.documents.sentences import sentence_spans


class Record(NamedTuple):
    """A paragraph, a sentence or a word, as written."""

    text: str
    edits: tuple[Edit, ...] = ()
    tokens: tuple[str, ...] = ()
    """For a treebank: its own tokens, with `tags` and `meant` in step."""
    tags: tuple[str, ...] = ()
    meant: tuple[str, ...] = ()
    group: str = ""
    """The essay or document that it comes from."""

    def checked(self) -> Record:
        if not all(0 <= edit.start <= edit.end <= len(self.text) for edit in self.edits):
            raise ValueError("an edit lies outside the text")
        return self

    def sentences(self) -> Iterator[Record]:
        """Parted as checking would part it. A treebank's own sentence stays whole."""
        if self.tags:
            yield self
            return
        for start, end in sentence_spans(self.text):
            inside = (e for e in self.edits if start <= e.start <= e.end <= end)
            moved = tuple(e._replace(start=e.start - start, end=e.end - start) for e in inside)
            yield Record(self.text[start:end], moved, group=self.group)

    def corrected(self) -> str:
        """Of edits at one place, the first counts."""
        parts, done = [], 0
        for edit in sorted({e[:2]: e for e in reversed(self.edits)}.values(), key=lambda e: e[:2]):
            if edit.fix is not None and edit.start >= done:
                parts += [self.text[done : edit.start], edit.fix]
                done = edit.end
        return "".join([*parts, self.text[done:]])


_TEXT, _NUMBER = datasets.Value("string"), datasets.Value("int64")
FEATURES = datasets.Features(
    text=_TEXT,
    edits=[{"start": _NUMBER, "end": _NUMBER, "fix": _TEXT, "kind": _TEXT}],
    tokens=[_TEXT],
    tags=[_TEXT],
    meant=[_TEXT],
    group=_TEXT,
)


def to_dataset(rows: Iterable[Record]) -> datasets.Dataset:
    """In memory, so that nothing is written to a cache that could go stale."""
    listed = list(rows)
    columns: dict[str, list[object]] = {
        name: [row[i] for row in listed] for i, name in enumerate(Record._fields)
    }
    columns["edits"] = [[edit._asdict() for edit in row.edits] for row in listed]
    table = pyarrow.Table.from_pydict(columns, schema=FEATURES.arrow_schema)
    return datasets.Dataset(table, fingerprint=uuid.uuid4().hex)


def records(dataset: datasets.Dataset) -> Iterator[Record]:
    for batch in dataset.iter(10_000):
        for text, edits, tokens, tags, meant, group in zip(
            *map(batch.get, Record._fields), strict=True
        ):
            marks = tuple(Edit(**edit) for edit in edits)
            yield Record(text, marks, tuple(tokens), tuple(tags), tuple(meant), group)
