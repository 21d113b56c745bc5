"""A file of any kind as parts of prose, and what checking makes of each."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from gecnn.documents.encodings import EncodingError, is_surely_utf8
from gecnn.documents.files import MEGABYTE, Document, decode, read_bytes
from gecnn.documents.kinds import kind_of
from gecnn.documents.prose import Prose, prose_of
from gecnn.documents.rows import read_rows
from gecnn.documents.usage import WordUsage
from gecnn.errors import InputError
from gecnn.findings import Finding

if TYPE_CHECKING:
    from gecnn.documents.docx import WordDocument

DEFAULT_MAX_SIZE = 50
_CLINGING = r"(?i:[.,;:!?%)]+|n['’]t|['’](?:s|m|d|re|ve|ll))(?!\S)"
_BETWEEN_TOKENS = re.compile(
    rf"([\r\n]+|(?<=\S) (?={_CLINGING})|(?<=[^\x00-\u2fff]) (?=[^\x00-\u2fff]))"
)


@dataclass(eq=False)
class File:
    path: str
    syntax: str | None = None
    encoding: str | None = None
    max_size: float | None = None
    """In megabytes."""
    column: str | None = None
    tokenized: bool = False
    named: bool = True
    """Whether the user named it, and not just its folder."""
    forced: bool = False
    """Whether `encoding` was given for this very file. One for a project spares its UTF-8 files."""
    content: bytes | None = None
    """Given for a file that is not on the disk; `path` is then only its name."""

    @property
    def kind(self) -> str:
        """The syntax in which a text file is read."""
        if self.tokenized or self.column is not None:
            return self.syntax or "text"
        return self.syntax or kind_of(self.path)

    def parts(self) -> Iterator[Part | InputError]:
        """It raises what ends the reading, and yields what spoils one row only."""
        most_bytes = int((self.max_size or DEFAULT_MAX_SIZE) * MEGABYTE)
        try:
            if self.column is None:
                content = (
                    read_bytes(self.path, most_bytes) if self.content is None else self.content
                )
                yield from self._whole(content, most_bytes)
                return
            for number, text, share in read_rows(self.path, self.column, self.encoding, most_bytes):
                try:
                    if isinstance(text, InputError):
                        raise text
                    yield Part(self, self._prose(text), None, "row", number, share)
                except InputError as error:
                    yield error
        except EncodingError as error:
            raise InputError(f"{error}, or name its --encoding") from None

    def _whole(self, content: bytes, most_bytes: int) -> Iterator[Part]:
        is_word = self.path.lower().endswith((".docx", ".docm")) or (
            content.startswith(b"PK\3\4") and b"word/document" in content
        )
        if self.syntax == "docx" or is_word:
            from gecnn.documents.docx import WordDocument  # Only these files pay for lxml.

            word = WordDocument(content, self.path, most_bytes)
            paragraphs = list(word.paragraphs())
            usage = WordUsage(
                [own.text for own in paragraphs], lambda: (own.code for own in paragraphs)
            )
            for number, prose in enumerate(paragraphs, 1):
                yield Part(self, prose, word, "paragraph", number, 1 / len(word), usage)
        elif self.path.lower().endswith(".parquet"):
            raise InputError(f"{self.path} is a table; name its text with --column")
        else:
            spared = not self.forced and self.encoding and is_surely_utf8(content)
            document = decode(content, self.path, None if spared else self.encoding)
            yield Part(self, self._prose(document.text), document)

    def _prose(self, text: str) -> Prose:
        if self.tokenized:
            # The models read text as it is typed, so the spaces that a tokeniser added are markup.
            pieces = enumerate(_BETWEEN_TOKENS.split(text))
            return Prose.of_pieces(
                (piece, ("" if piece == " " else "\n\n") if i % 2 else None) for i, piece in pieces
            )
        try:
            return prose_of(text, self.kind)
        except InputError as error:
            raise InputError(f"{self.path}: {error} (--syntax text)") from None


@dataclass(frozen=True)
class Part:
    """A whole text file, a paragraph of a Word document, or a row of a table."""

    file: File
    prose: Prose
    document: Document | WordDocument | None
    unit: str = ""
    number: int = 0
    share: float = 1.0
    """Of its file."""
    usage: WordUsage | None = None
    """That of the whole document, if this is one of its paragraphs."""


@dataclass(frozen=True)
class Result:
    part: Part
    text: str
    """The part's source, as it is after any fixes."""
    findings: list[Finding]
    """On `text`."""
    on_prose: list[Finding]
    """All that was found, on the part's prose."""

    def cell(self, finding: Finding) -> int:
        """The notebook's cell that holds a finding, from 1; 0 in any other kind of file."""
        return bisect_right(self._cell_starts, finding.start)

    @cached_property
    def _cell_starts(self) -> list[int]:
        if self.part.file.kind != "notebook" or self.part.unit == "paragraph":
            return []
        from gecnn.documents.markup.notebook import cell_starts

        return cell_starts(self.text)
