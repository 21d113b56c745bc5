import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.documents.sentences import sentence_spans, stretches


@pytest.mark.parametrize(
    "sentences",
    [
        ["It rained. ", "We left!  ", "Why?"],
        ["Ask Dr. Okafor, i.e. the one from the U.S. office."],
        ["A title\r\n \r\n", "A line\r\nthat wraps."],
        ['"Stop!" she said. ', "he did not."],
        ["I am here.", "学生です。", "We like the sea\n", "海が好きです\n", "It is so blue."],
        ["設定は config\nで変えます。", "`猫だ。犬だ` と https://a.jp/検索?q=1 を見る。"],
        ["Buy these\n", "- milk\n", "- eggs"],
        ["晴れた。", "「行こう。」と言った。", "Then we went."],
    ],
)
def test_boundaries(sentences):
    text = "".join(sentences)
    assert [text[a:b] for a, b in sentence_spans(text)] == [s.strip() for s in sentences]


@given(st.text("ab .!\n\r\t。"), st.sampled_from([1, 700]))
def test_nothing_but_space_is_lost(text, repeats):
    text *= repeats
    assert "".join("".join(text[a:b] for a, b in sentence_spans(text)).split()) == "".join(
        text.split()
    )


@given(
    st.lists(st.sampled_from(["It", " is", ".", "Dr", "!", "\n", "\r\n", " ", "猫。"])).map("".join)
)
def test_stretches_hold_the_same_sentences(text):
    parted = [
        (a + at, b + at) for at, end in stretches(text, 3) for a, b in sentence_spans(text[at:end])
    ]
    assert parted == list(sentence_spans(text))
