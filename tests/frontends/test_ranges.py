import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.findings import Finding, Suggestion, apply_fixes
from gecnn.frontends.ranges import units, widened


def finding(text, start, end, meant="の"):
    return Finding(
        start=start,
        end=end,
        text=text[start:end],
        check="particle",
        rule="missing",
        message="",
        confidence=1,
        safe=True,
        suggestions=[Suggestion(meant, 1)],
    )


def test_units():
    assert [units("aあ😀\ud800", name) for name in ("utf-8", "utf-16", "utf-32")] == [11, 5, 4]


@pytest.mark.parametrize(
    ("marked", "taken", "meant"),
    [
        ("父|時計", "父", "父の"),
        ("|時計", "時", "の時"),
        ("**父**|時計", "時", "の時"),
        ("父\r\n|。", "。", "の。"),
        ("かき\u3099|時計", "き\u3099", "き\u3099の"),
    ],
)
def test_an_insertion_takes_a_letter_beside_it(marked, taken, meant):
    text, at = marked.replace("|", ""), marked.index("|")
    (wide,) = widened([finding(text, at, at)], text)
    assert (wide.text, wide.suggestions[0].text) == (taken, meant)


def test_an_insertion_keeps_clear_of_other_findings():
    text = "猫犬鳥"
    wide = widened([finding(text, 0, 1), finding(text, 1, 1)], text)
    assert [f.text for f in wide] == ["猫", "犬"]


@given(st.text("aあ😀 \n*\u3099", min_size=1, max_size=8), st.data())
def test_widening_keeps_the_correction(text, data):
    at = data.draw(st.integers(0, len(text)))
    narrow = [finding(text, at, at)]
    (wide,) = widened(narrow, text)
    assert wide.text == text[wide.start : wide.end] != ""
    assert apply_fixes(text, [wide]) == apply_fixes(text, narrow)
