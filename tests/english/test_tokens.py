import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.english.sound import sound_key
from gecnn.english.tokens import plain, token_spans, tokenize

SCRAPS = [*" \n.,-/`'", "can", "not", "Mr", "--x", "www.", "n't", "a" * 40]


@pytest.mark.parametrize(
    ("text", "tokens"),
    [
        ("She didn’t see Mr. Li's well-fed cat.", "She did n't see Mr. Li 's well - fed cat ."),
        ("I cannot go.Then (maybe) 3.5kg!", "I can not go . Then ( maybe ) 0.0kg !"),
        ("Run lib/x.py --dry-run, see www.a.org/b.", "Run lib/x.py --dry-run , see www.a.org/b ."),
        ("cafe\u0301 in\u00adside 今日はfine", "café inside 今日は fine"),
    ],
)
def test_tokens(text, tokens):
    assert tokenize(text) == tokens.split()


@given(st.text() | st.text("an't’s. /-`@1"))
def test_spans_cover_all_but_space_in_order(text):
    parts = [text[start:end] for start, end in token_spans(text)]
    assert all(parts)
    assert "".join("".join(parts).split()) == "".join(text.split())


@given(st.text() | st.text("an't’s. \n/-`@1,") | st.lists(st.sampled_from(SCRAPS)).map("".join))
def test_tokens_are_those_of_the_spans(text):
    assert tokenize(text) == [plain(text[start:end]) for start, end in token_spans(text)]


@pytest.mark.parametrize("pair", ["enough enuf", "physics fisiks", "knight nite", "nation nashun"])
def test_words_that_sound_alike_share_a_key(pair):
    assert len(set(map(sound_key, pair.split()))) == 1
    assert sound_key(pair.split()[0]) != sound_key("table")
