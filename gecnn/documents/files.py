"""Text files, read so that an edit changes only its own bytes."""

from __future__ import annotations

import codecs
import os
import re
import stat
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from gecnn.documents.edits import Edit
from gecnn.documents.encodings import EncodingError, detect
from gecnn.documents.lines import split_lines
from gecnn.errors import InputError

STANDARD_INPUT = "-"
MEGABYTE = 1_000_000
_TO_ASCII = b"\x1b(B"
_SHIFT = re.compile(rb"\x1b(?:\$\(?|\().")


@dataclass(frozen=True)
class Document:
    path: str
    text: str
    """Without the byte-order mark, and with its line ends as they are."""
    mark: bytes
    encoding: str
    content: bytes

    def can_hold(self, text: str) -> bool:
        return text.encode(self.encoding, "replace").decode(self.encoding) == text

    def encode(self, text: str) -> bytes:
        """`text` as this document's file would hold it."""
        return self.mark + text.encode(self.encoding)

    def edited(self, edits: Iterable[Edit]) -> bytes:
        """The file's bytes with these edits, which are in order.

        The rest is copied, not encoded again: CP932 has two codes for some characters, and
        ISO-2022-JP several ways to shift.
        """
        decoder = codecs.getincrementaldecoder(self.encoding)()
        byte, character, shift = len(self.mark), 0, _TO_ASCII

        def read_to(offset: int) -> bytes:
            nonlocal byte, character, shift
            first = byte
            while character < offset and byte < len(self.content):
                # No character is shorter than a byte, so this cannot read too far.
                step = self.content[byte : byte + offset - character]
                byte, character = byte + len(step), character + len(decoder.decode(step))
            if self.encoding.startswith("iso2022"):
                shift = (_SHIFT.findall(self.content, first, byte) or [shift])[-1]
            return self.content[first:byte]

        parts = [self.mark]
        for edit in edits:
            parts.append(read_to(edit.start))
            before, new = shift, edit.text.encode(self.encoding)
            read_to(edit.end)
            parts.append(
                _shifted(new, before, shift) if self.encoding.startswith("iso2022") else new
            )
        return b"".join([*parts, self.content[byte:]])


def _shifted(new: bytes, before: bytes, after: bytes) -> bytes:
    """ISO-2022 that was encoded alone, fitted between the shifts in force on either side."""
    new = new.removesuffix(_TO_ASCII)
    if new and not new.startswith(b"\x1b"):
        new = _TO_ASCII + new
    last = (_SHIFT.findall(new) or [before])[-1]
    return new.removeprefix(before) + (after if last != after else b"")


def decode(content: bytes, path: str, encoding: str | None = None) -> Document:
    """`encoding` is detected unless it is given."""
    mark, encoding = detect(content, path, encoding)
    try:
        return Document(path, content[len(mark) :].decode(encoding), mark, encoding, content)
    except UnicodeDecodeError as error:
        line = len(split_lines(error.object[: error.start].decode(encoding, "replace")))
        raise EncodingError(f"{path} is not valid {encoding} in line {line}") from None


def read_bytes(path: str | Path, most_bytes: int | None = None) -> bytes:
    try:
        if path == STANDARD_INPUT:
            content = sys.stdin.buffer.read(-1 if most_bytes is None else most_bytes + 1)
        else:
            with Path(path).open("rb") as file:
                status = os.fstat(file.fileno())
                require_size(path, status.st_size, most_bytes)
                bounded = most_bytes is not None and not stat.S_ISREG(status.st_mode)
                content = file.read(most_bytes + 1 if most_bytes and bounded else -1)
    except IsADirectoryError:
        raise InputError(f"{path} is a folder; name the files in it") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    require_size(path, len(content), most_bytes)
    return content


def require_size(what: object, n_bytes: int, most_bytes: int | None) -> None:
    if most_bytes is not None and n_bytes > most_bytes:
        raise InputError(f"{what} is over {most_bytes / MEGABYTE:g} MB; raise --max-size")


def read_document(path: str | Path, encoding: str | None = None) -> Document:
    return decode(read_bytes(path), str(path), encoding)
