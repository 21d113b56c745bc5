import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.documents.languages import sentence_language
from gecnn.japanese.analysis import analyse


def test_offsets_point_at_what_was_written():
    text = " 𩸽と ﾊﾟﾝを\u3000１２個\t食べ\r\nた。"
    words, spans = analyse(text)
    found = {word.token: text[start:end] for word, (start, end) in zip(words, spans, strict=True)}
    assert (found["𩸽"], found["パン"], found["0"], found["た"]) == ("𩸽", "ﾊﾟﾝ", "１２", "た")


def test_decomposed_kana_and_wrapped_lines_read_as_the_clean_text():
    text = "学生が図書館で本を読んでいます。"
    variants = unicodedata.normalize("NFD", text), f"{text[:4]}\n  {text[4:]}"
    assert [analyse(variant).words for variant in variants] == [analyse(text).words] * 2


def test_readings_and_unknown_words():
    name, _, unknown, _, verb = analyse("田中がズヴォルグを読む").words
    assert (name.reading, name.known, name.subclass) == ("タナカ", True, "人名-姓")
    assert (unknown.reading, unknown.known) == ("", False)
    assert (verb.reading, verb.subclass, verb.conjugation) == ("ヨム", "", "五段・マ行")


@given(st.text() | st.text("がｶﾞ猫を𠮷㈱…\u3099\ufe0f \n\0a,\t\ud800"))
def test_any_text_gives_spans_in_order(text):
    spans = analyse(text).spans
    assert spans == sorted(spans)
    assert all(0 <= start < end <= len(text) for start, end in spans)


@pytest.mark.parametrize(
    ("sentence", "language"),
    [
        ("Good morning.", "en"),
        ("docker compose up を実行します。", "ja"),
        ("In that town people say おおきに to thank you for almost anything.", "en"),
        ("I like ドラゴンボール.", "en"),
        ("今天天气很好。", None),
    ],
)
def test_language_of_a_sentence(sentence, language):
    assert sentence_language(sentence) == language
