"""Text files, read and written so that only what was changed changes."""

from __future__ import annotations

import codecs
import os
import shutil
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from gecnn.errors import InputError

STANDARD_INPUT = "-"
_WIDE_MARKS = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)


@dataclass(frozen=True)
class Document:
    path: str
    text: str
    """Without the byte-order mark, and with its line ends as they are."""
    mark: bytes = b""

    def encode(self, text: str) -> bytes:
        """`text` as this document's file would hold it."""
        return self.mark + text.encode()


def decode(content: bytes, path: str) -> Document:
    if content.startswith(_WIDE_MARKS):
        raise InputError(f"{path} is UTF-16 or UTF-32; save it as UTF-8")
    if b"\0" in content:
        raise InputError(
            f"{path} holds NUL bytes, so it is binary or UTF-16; save it as UTF-8 text"
        )
    if b"\x1b$B" in content:
        raise InputError(f"{path} is ISO-2022-JP; save it as UTF-8")
    mark = codecs.BOM_UTF8 if content.startswith(codecs.BOM_UTF8) else b""
    try:
        return Document(path, content[len(mark) :].decode(), mark)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start + len(mark)) + 1
        raise InputError(f"{path} is not UTF-8 (see line {line}); save it as UTF-8") from None


def read_bytes(path: str | Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if path == STANDARD_INPUT else Path(path).read_bytes()
    except IsADirectoryError:
        raise InputError(f"{path} is a folder; name the files in it") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None


def read_document(path: str | Path) -> Document:
    return decode(read_bytes(path), str(path))


def rewrite(document: Document, text: str) -> None:
    """Replace the file's text in one step, through any symbolic link, keeping its permissions."""
    target = Path(document.path).resolve()
    try:
        if not target.is_file() or not os.access(target, os.W_OK):
            raise InputError(f"cannot write {document.path}: it is read-only or no regular file")
        handle, name = tempfile.mkstemp(dir=target.parent, prefix=".gecnn-")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(document.encode(text))
                file.flush()
                os.fsync(file.fileno())
            shutil.copymode(target, name)
            if hasattr(os, "geteuid") and os.geteuid() == 0:
                os.chown(name, target.stat().st_uid, target.stat().st_gid)
            if target.read_bytes() != document.encode(document.text):
                raise InputError(f"{document.path} changed while it was checked; run gecnn again")
            Path(name).replace(target)
        finally:
            Path(name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot write {document.path}: {error.strerror}; it is as it was"
        ) from None
