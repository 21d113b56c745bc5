import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.japanese.analysis import analyse
from gecnn.japanese.phrases import find_phrases


def parted(text, compounds=None):
    words = analyse(text).words
    phrases = find_phrases(words, compounds)
    return "/".join("".join(word.surface for word in words[p.first : p.last]) for p in phrases)


@pytest.mark.parametrize(
    "expected",
    [
        "兄は/赤い/自転車を/修理している。",
        "彼は、/「もう/帰る」と/言った。",
        "この/店は/注目され始めた。",
        "鳥が/保護され/放された。",
        "解決可能な/問題だ。",
        "机/きれいな/部屋",
        "表情豊かな/人",
        "第3回市民大会(予選)",
    ],
)
def test_boundaries(expected):
    assert parted(expected.replace("/", "")) == expected.replace("(", "/(")


def test_the_list_of_compounds_decides():
    assert parted("注目され始めた", ()) == "注目され/始めた"
    assert parted("保護され放された", {"放す"}) == "保護され放された"


def test_kinds_of_phrase():
    phrases = find_phrases(analyse("選ばれた人の自由を静かに守る。").words)
    assert [(p.nominal, p.adnominal, p.passive) for p in phrases] == [
        (False, True, True),
        (True, True, False),
        (True, False, False),
        (False, False, False),
        (False, False, False),
    ]


@given(st.text("猫がをの見るた「」、。(お1a !"))
def test_phrases_cover_the_words(text):
    words = analyse(text).words
    phrases = find_phrases(words)
    assert [i for p in phrases for i in range(p.first, p.last)] == list(range(len(words)))
    assert all(p.first < p.last for p in phrases)
