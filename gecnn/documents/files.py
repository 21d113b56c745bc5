"""Text files, read and written so that only what was changed changes."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from gecnn.documents.edits import Edit, least_edit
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


def rewrite(document: Document, new: str | bytes) -> None:
    """Replace the file in one step, through any symbolic link, keeping its permissions."""
    if isinstance(new, str) and not document.can_hold(new):
        raise EncodingError(f"{document.path} is in {document.encoding}, which lacks a character")
    content = document.edited([least_edit(document.text, new)]) if isinstance(new, str) else new
    target = Path(document.path).resolve()
    if not target.is_file() or not os.access(target, os.W_OK):
        raise InputError(f"cannot write {document.path}: it is read-only or no regular file")
    with _draft(content, like=target, name=document.path) as draft:
        if target.read_bytes() != document.content:
            raise InputError(f"{document.path} changed while it was checked; run gecnn again")
        draft.replace(target)


def write_copy(original: Path, content: bytes) -> Path:
    """Write `NAME.fixed.EXT` beside a file. An earlier copy may hold work, so it stays."""
    target, number = original.with_suffix(f".fixed{original.suffix}"), 1
    while os.path.lexists(target):
        number += 1
        target = original.with_suffix(f".fixed-{number}{original.suffix}")
    with _draft(content, like=original, name=str(target)) as draft:
        draft.chmod(draft.stat().st_mode | stat.S_IWUSR)
        draft.replace(target)
    return target


@contextmanager
def _draft(content: bytes, like: Path, name: str) -> Iterator[Path]:
    """A file beside `like`, with its owner and permissions, that is wholly on the disk."""
    try:
        handle, made = tempfile.mkstemp(dir=like.parent, prefix=".gecnn-")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            for owner in (-1, like.stat().st_uid) if hasattr(os, "chown") else ():
                with suppress(OSError):  # Only root may give a file away.
                    os.chown(made, owner, like.stat().st_gid)
            shutil.copymode(like, made)
            yield Path(made)
        finally:
            Path(made).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}; nothing was changed") from None
