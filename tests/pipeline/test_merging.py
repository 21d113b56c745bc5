import itertools

from hypothesis import given
from hypothesis import strategies as st

from gecnn import Finding, Suggestion
from gecnn.pipeline.merging import Mended, likeliest

TEXT = "abcdefghijkl"


def finding(start, end, fix="", check="spelling", confidence=0.5, text=TEXT):
    return Finding(
        start=start,
        end=end,
        text=text[start:end],
        check=check,
        rule="",
        message="",
        confidence=confidence,
        safe=False,
        suggestions=[Suggestion(fix, confidence)],
    )


def test_findings_on_mended_text_go_back_to_their_places():
    mended = Mended(TEXT, [finding(0, 2, "WXYZ"), finding(6, 9, "Q")])
    assert mended.text == "WXYZcdefQjkl"
    sentence, start, end = mended.query(9, 11)
    assert sentence[start:end] == "jk"
    found = [finding(*span, text=mended.text) for span in ((1, 3), (4, 6), (7, 9), (9, 11))]
    assert [(f.text, TEXT[f.start : f.end]) for f in mended.restore(found)] == [
        ("cd", "cd"),
        ("jk", "jk"),
    ]


@given(
    st.lists(
        st.tuples(st.integers(0, 9), st.integers(0, 3), st.sampled_from("ab"), st.floats(0, 1))
    )
)
def test_the_likeliest_stay_in_order_without_overlap(rows):
    found = [finding(at, at + size, check=check, confidence=p) for at, size, check, p in rows]
    kept = likeliest(found)
    assert all(a.end <= b.start and a != b for a, b in itertools.pairwise(kept))
    for lost in (f for f in found if f not in kept):
        near = [f for f in kept if f.start <= lost.end and lost.start <= f.end]
        assert any(f.confidence >= lost.confidence for f in near)


def test_an_amending_finding_takes_in_the_mend_that_it_lies_on():
    mend = finding(2, 4, "XYZ", confidence=0.9)
    mended = Mended(TEXT, [mend])
    further = finding(4, 6, "Q", "grammar", 0.6, mended.text)
    (both,) = mended.restore([further], amends=True)
    assert (both.text, both.suggestions[0], both.safe) == ("cde", Suggestion("XYQ", 0.54), False)
    assert likeliest([mend, both], amending=["grammar"]) == [both]
    undoing = finding(2, 5, "cd", "grammar", text=mended.text)
    assert list(mended.restore([undoing], amends=True)) == []


def test_an_amending_finding_stands_beside_one_that_it_touches():
    found = [finding(0, 2, "X"), finding(2, 2, ",", "grammar"), finding(2, 4, "Y", "grammar")]
    assert likeliest(found, amending=["grammar"]) == found
    assert len(likeliest([found[1], finding(2, 2, ";")], amending=["grammar"])) == 1
