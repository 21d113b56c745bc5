"""Writing a file back, so that a failure loses no text and nobody gains access to it."""

from __future__ import annotations

import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from gecnn.documents.edits import least_edit
from gecnn.documents.encodings import EncodingError
from gecnn.documents.files import Document
from gecnn.documents.permissions import copy_permissions
from gecnn.errors import InputError


@dataclass
class _Draft:
    path: Path
    has_permissions: bool
    """Those of the original. If not, it is private."""
    needed: bool = False
    """Whether it holds the only whole text, and so must stay."""


def rewrite(document: Document, new: str | bytes) -> None:
    """Replace the file's content, through any symbolic link, keeping its owner and permissions.

    That takes one step where a new file can be given them all. Elsewhere the file is overwritten,
    while a draft beside it holds the text.
    """
    if isinstance(new, str) and not document.can_hold(new):
        raise EncodingError(f"{document.path} is in {document.encoding}, which lacks a character")
    content = document.edited([least_edit(document.text, new)]) if isinstance(new, str) else new
    target = Path(document.path).resolve()
    if not target.is_file() or not os.access(target, os.W_OK):
        raise InputError(f"cannot write {document.path}: it is read-only or no regular file")
    with _drafted(content, like=target, name=document.path) as draft:
        if target.read_bytes() != document.content:
            raise InputError(f"{document.path} changed while it was checked; run gecnn again")
        if draft.has_permissions and draft.path.stat().st_uid == target.stat().st_uid:
            draft.path.replace(target)
            return
        file = target.open("r+b")
        draft.needed = True
        try:
            _overwrite(file, content)
        except BaseException:
            _overwrite(target.open("r+b"), document.content)
            draft.needed = False
            raise
        draft.needed = False


def write_copy(original: Path, content: bytes) -> Path:
    """Write `NAME.fixed.EXT` beside a file. An earlier copy may hold work, so it stays."""
    target, number = original.with_suffix(f".fixed{original.suffix}"), 1
    while os.path.lexists(target):
        number += 1
        target = original.with_suffix(f".fixed-{number}{original.suffix}")
    with _drafted(content, like=original, name=str(target)) as draft:
        draft.path.chmod(draft.path.stat().st_mode | stat.S_IWUSR)
        draft.path.replace(target)
    return target


@contextmanager
def _drafted(content: bytes, like: Path, name: str) -> Iterator[_Draft]:
    """A file beside `like` that is wholly on the disk."""
    draft = None
    try:
        handle, made = tempfile.mkstemp(dir=like.parent, prefix=".gecnn-")
        draft = _Draft(Path(made), has_permissions=False)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
                file.flush()
                draft.has_permissions = copy_permissions(like, handle)
                os.fsync(handle)
            yield draft
        finally:
            if not draft.needed:
                draft.path.unlink(missing_ok=True)
    except OSError as error:
        state = f"its text is in {draft.path}" if draft and draft.needed else "nothing was changed"
        raise InputError(f"cannot write {name}: {error.strerror}; {state}") from None


def _overwrite(file: BinaryIO, content: bytes) -> None:
    """The file is cut only afterwards, so that a full disk still has room for the old text."""
    with file:
        file.write(content)
        file.truncate()
        os.fsync(file.fileno())
