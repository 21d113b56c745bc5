import pytest

from gecnn import InputError
from gecnn.documents.files import read_document, rewrite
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


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("text".encode("utf-16"), "UTF-16"),
        ("text".encode("utf-16-le"), "UTF-16"),
        ("one\ncafé".encode("cp1252"), "not UTF-8 .see line 2"),
        ("日本語".encode("iso2022_jp"), "ISO-2022"),
    ],
)
def test_other_encodings_are_named(tmp_path, content, cause):
    (tmp_path / "a").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_document(tmp_path / "a")


def test_lines_end_in_three_ways():
    lines = Lines("a\nb\r\nc\rde")
    assert [lines.locate(i) for i in (0, 2, 5, 8)] == [(1, 1), (2, 1), (3, 1), (4, 2)]
