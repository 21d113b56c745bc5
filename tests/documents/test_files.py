import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.documents.edits import Edit
from gecnn.documents.files import decode
from gecnn.documents.lines import Lines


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
