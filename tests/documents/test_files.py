import resource

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn import InputError
from gecnn.documents.edits import Edit
from gecnn.documents.files import decode, read_document, rewrite, write_copy
from gecnn.documents.lines import Lines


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


@pytest.mark.parametrize(
    ("content", "fixed"),
    [
        # 髙 and ∵ by the codes that Python would not choose.
        (b"\xfb\xfc\x82\xaa\x82\xa0\xfa\x5b", b"\xfb\xfc\x82\xf0\x82\xa0\xfa\x5b"),
        # The older shifts into kanji and back.
        (b"\x1b$@2V$,\x1b(Ja\x1b$@2V\x1b(J", b"\x1b$@2V\x1b$B$r\x1b$@\x1b(Ja\x1b$@2V\x1b(J"),
        (b"\x1b$B2V$,2V\x1b(B", b"\x1b$B2V$r2V\x1b(B"),
    ],
)
def test_only_the_bytes_of_an_edit_change(content, fixed):
    document = decode(content, "a")
    assert document.edited([]) == content
    assert document.edited([Edit(1, 2, "を")]) == fixed


@given(
    st.lists(st.tuples(*[st.text("aあ花\r\n", max_size=3)] * 3), max_size=4),
    st.sampled_from(["utf-8-sig", "utf-16", "utf-16-be", "cp932", "euc-jp", "iso-2022-jp"]),
)
def test_edited_bytes_hold_the_edited_text(steps, encoding):
    old, new, edits = "", "", []
    for kept, typed, meant in steps:
        edits.append(Edit(len(old + kept), len(old + kept + typed), meant))
        old, new = old + kept + typed, new + kept + meant
    document = decode(old.encode(encoding), "a", encoding)
    assert document.edited([]) == document.content
    assert document.edited(edits).decode(encoding) == new


def test_lines_end_in_three_ways():
    lines = Lines("a\nb\r\nc\rde")
    assert [lines.locate(i) for i in (0, 2, 5, 8)] == [(1, 1), (2, 1), (3, 1), (4, 2)]
