import errno
import os
import resource
import struct

import pytest

from gecnn import InputError
from gecnn.documents.files import read_document
from gecnn.documents.writing import rewrite, write_copy

ACCESS, DEFAULT = "system.posix_acl_access", "system.posix_acl_default"


def acl(guest, group):
    """Linux's form of a list that gives these rights to user 4321 and to the file's group."""
    entries = [(1, 6, -1), (2, guest, 4321), (4, group, -1), (16, guest | group, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def set_attribute(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip("no extended attributes here")


def access(path):
    attributes = {name: os.getxattr(path, name) for name in os.listxattr(path)}
    return path.stat().st_mode, path.stat().st_uid, path.stat().st_gid, attributes


def refuse(*arguments):
    raise PermissionError(errno.EPERM, "Operation not permitted")


@pytest.fixture
def guarded(tmp_path):
    """Its mode shows the list's mask, so that the mode alone would let its group in."""
    path = tmp_path / "a.txt"
    path.write_text("the old text")
    set_attribute(path, "user.origin", b"class 3")
    set_attribute(path, ACCESS, acl(guest=6, group=0))
    return path


def test_rewriting_keeps_the_mark_the_mode_and_the_link(tmp_path):
    real, link = tmp_path / "real.txt", tmp_path / "link.txt"
    real.write_bytes(b"\xef\xbb\xbfone\r\ntwo")
    real.chmod(0o640)
    link.symlink_to(real)
    document = read_document(link)
    assert document.text == "one\r\ntwo"
    rewrite(document, "one\r\nthree")
    assert real.read_bytes() == b"\xef\xbb\xbfone\r\nthree"
    assert link.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640
    assert len(list(tmp_path.iterdir())) == 2


def test_a_file_edited_meanwhile_is_not_overwritten(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    document = read_document(path)
    path.write_text("the writer's new text")
    with pytest.raises(InputError, match="changed while"):
        rewrite(document, "fixed")
    assert path.read_text() == "the writer's new text"
    assert list(tmp_path.iterdir()) == [path]


def test_a_full_disk_loses_nothing(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(InputError, match="nothing was changed"):
            rewrite(read_document(path), "new" * 100)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


def test_a_copy_never_replaces_an_earlier_one(tmp_path):
    (tmp_path / "a.b.docx").write_bytes(b"0")
    copies = [write_copy(tmp_path / "a.b.docx", content) for content in (b"1", b"2")]
    assert {p.name: p.read_bytes() for p in copies} == {
        "a.b.fixed.docx": b"1",
        "a.b.fixed-2.docx": b"2",
    }


def test_access_lists_and_attributes_stay(guarded):
    before, inode = access(guarded), guarded.stat().st_ino
    assert access(write_copy(guarded, b"copy")) == before
    rewrite(read_document(guarded), "new")
    assert (guarded.read_text(), access(guarded)) == ("new", before)
    assert guarded.stat().st_ino != inode


def test_the_folders_default_list_is_not_taken_on(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("old")
    path.chmod(0o640)
    set_attribute(tmp_path, DEFAULT, acl(guest=6, group=4))
    before = access(path)
    rewrite(read_document(path), "new")
    assert access(path) == access(write_copy(path, b"copy")) == before


@pytest.mark.parametrize("new", ["new", "a text that is longer than the old one"])
def test_access_that_cannot_be_copied_is_kept_by_writing_in_place(guarded, monkeypatch, new):
    before = access(guarded)
    monkeypatch.setattr(os, "setxattr", refuse)
    rewrite(read_document(guarded), new)
    assert (guarded.read_text(), access(guarded)) == (new, before)
    assert list(guarded.parent.iterdir()) == [guarded]
    assert write_copy(guarded, b"copy").stat().st_mode & 0o777 == 0o600


def test_a_group_that_cannot_be_given_is_not_exchanged_for_ours(guarded, monkeypatch):
    try:
        os.chown(guarded, 4321, 4321)
    except PermissionError:
        pytest.skip("only root can give a file away")
    before = access(guarded)
    monkeypatch.setattr(os, "fchown", refuse)
    rewrite(read_document(guarded), "new")
    assert (guarded.read_text(), access(guarded)) == ("new", before)
    assert write_copy(guarded, b"copy").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("failures", "text", "n_files"), [({2}, "the old text", 1), ({2, 3}, None, 2)]
)
def test_a_failure_while_writing_in_place_loses_nothing(
    guarded, monkeypatch, failures, text, n_files
):
    calls = []

    def sync(handle):
        calls.append(handle)
        if len(calls) in failures:
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "setxattr", refuse)
    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(InputError, match="nothing was changed" if text else "text is in") as error:
        rewrite(read_document(guarded), "new")
    files = sorted(guarded.parent.iterdir())
    assert len(files) == n_files
    assert files[0].read_text() == (text or "new")
    assert files[0].name in str(error.value)
