import itertools
import re
import unicodedata
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gecnn
from gecnn.corpora.pairs import pair_record
from gecnn.documents.edits import Edit, least_edit
from gecnn.documents.usage import WordUsage
from gecnn.findings import shifted
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.edits import KINDS, kind_of
from gecnn.japanese.mistype.kana import neighbours
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.spans import peaks
from gecnn.japanese.mistype.training.data import single_errors
from gecnn.japanese.mistype.training.errors import MistypeErrors, count_spellings
from gecnn.japanese.registers import is_casual
from gecnn.training.kind_table import recall_by_kind


@pytest.fixture(scope="module")
def mistypes(checker):
    return checker.with_options(checks="mistype")


@pytest.mark.parametrize(
    ("text", "typed", "meant", "rule"),
    [
        ("祖母は毎年、庭で野菜をを育てている。", "を", "", "doubled"),
        ("入力した値はデータベースに保存されまます。", "まます", "ます", "doubled"),
        (
            "新しいアプリケションを起動してください。",
            "アプリケション",
            "アプリケーション",
            "missing",
        ),
        ("詳しくは付属の説明書をお読みくさだい。", "くさだい", "ください", "swapped"),
        ("この関数は二つの引数を受け取りまず。", "まず", "ます", "wrong"),
        ("環境問題に感心を持つ若者が増えている。", "感心", "関心", "conversion"),
    ],
)
def test_a_finding_covers_the_word_and_mends_it(mistypes, text, typed, meant, rule):
    (found,) = mistypes.check(text)
    assert (found.text, found.suggestions[0].text, found.rule) == (typed, meant, rule)
    assert text[found.start : found.end] == typed


@pytest.mark.parametrize(
    "text",
    [
        "御手洗（みたらい）さんは五十嵐（いがらし）さんと話した。",
        "それじゃあ、いってきまーす！",
        "えー、それってまじでやばくない？",
        "昨日はめっちゃ疲れてたから、すぐ寝ちゃった。",
        "ウラジスラフ・ホダセヴィチの詩集を読んだ。",
        "`ををを` という文字列を渡します。",
    ],
)
def test_readings_casual_speech_names_and_code_get_none(mistypes, text):
    assert mistypes.check(text) == []


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("サンドイチ", "サンドイッチ"),
        ("チョコレレート", "チョコレート"),
        ("チョレコート", "チョコレート"),
        ("チョコレードケーキ", "チョコレートケーキ"),
        ("ケーキチョコチョコレート", "ケーキチョコレート"),
        ("チョコレートケーキ", None),
        ("サンドイッチー", None),
        ("ヴワディスワフ", None),
    ],
)
def test_the_katakana_speller_mends_words_and_compounds(typed, meant):
    speller = Loanwords.count(["チョコレートとケーキ、サンドイッチとホットコーヒー"] * 9)
    text = f"駅で{typed}を買う"
    mended = [fixes[0].edit.applied(text) for fixes in speller.respellings(text)]
    assert mended == ([f"駅で{meant}を買う"] if meant else [])


def test_a_lost_voicing_mark_is_offered_though_it_breaks_the_word(mistypes):
    (found,) = mistypes.with_options(min_confidence=0.02).check("ご連絡ありがとうごさいます。")
    assert (found.text, found.suggestions[0].text) == ("ごさい", "ござい")


def test_a_swap_is_one_slip_and_distant_edits_are_two():
    assert len(single_errors(pair_record("お読みくさだい。", "お読みください。"))) == 1
    assert (
        len(single_errors(pair_record("本をを読んでから寝まず。", "本を読んでから寝ます。"))) == 2
    )


def test_a_dictionary_protects_a_term(mistypes, tmp_path):
    text = "新しいアプリケションを起動してください。"
    (tmp_path / "terms.txt").write_text("アプリケション\n", "utf-8")
    assert mistypes.check(text)
    assert mistypes.with_options(dictionary=tmp_path / "terms.txt").check(text) == []


def test_a_term_is_not_lengthened_into_a_common_word(mistypes, tmp_path):
    text = "このアプリケーショを使います。"
    (tmp_path / "terms.txt").write_text("アプリケーショ\n", "utf-8")
    assert mistypes.check(text)
    assert mistypes.with_options(dictionary=tmp_path / "terms.txt").check(text) == []


def test_a_doubled_katakana_is_found_at_the_end_of_a_line(mistypes):
    (found,) = mistypes.check("これはプログララム\nを使う例です。")
    assert found.suggestions[0].text == "プログラム"


def test_decomposed_and_wrapped_text_has_the_same_finding(mistypes):
    text = unicodedata.normalize("NFD", "データベースに値が\n保存されまます。")
    (found,) = mistypes.check(text)
    assert (text[: found.start] + found.suggestions[0].text + text[found.end :]).endswith(
        "保存されます。"
    )


def test_two_checks_on_one_place_give_one_finding(checker):
    text = "私は毎朝、新聞が読んでから会社へ行きます。"
    alone = [
        checker.with_options(checks=c, min_confidence=0.1).check(text)
        for c in ("particle", "mistype")
    ]
    rivals = [f for own in alone for f in own if f.text == "が"]
    together = [f for f in checker.with_options(min_confidence=0.1).check(text) if f.text == "が"]
    assert len(rivals) == 2
    assert together == [max(rivals, key=lambda f: f.confidence)]


def test_a_finding_does_not_depend_on_its_batch(mistypes):
    texts = ["資料をを送ります。", "今日は晴れです。" * 40, "値が保存されまます。"]
    assert list(mistypes.check_many(texts)) == [mistypes.check(text) for text in texts]


def test_own_rules_report_with_the_mistypes(tmp_path):
    rules = tmp_path / "house.rules"
    rules.write_text('rule: polite\npattern: [@a:"下さい"]\nreplace: ください\n', "utf-8")
    (found,) = gecnn.load(rules=rules).check("少しお待ち下さい。")
    assert (found.check, found.suggestions[0].text) == ("mistype", "ください")


@given(st.text("あいアイ漢字をー 、(1a\n\u3099ｶﾞ", max_size=30))
def test_any_text_gives_slices_in_order(checker, text):
    found = checker.with_options(lang="ja", min_confidence=0).check(text)
    assert all(text[f.start : f.end] == f.text for f in found)
    assert all(a.end <= b.start for a, b in itertools.pairwise(found))


@given(st.text("あい漢を", max_size=6), st.text("あい漢を", max_size=6))
def test_a_change_makes_one_text_of_the_other(text, corrected):
    change = least_edit(text, corrected)
    assert change.applied(text) == corrected
    assert kind_of(change, text) in KINDS


def test_keyboard_neighbours_follow_the_romaji():
    assert neighbours("す")["ず"] > neighbours("す")["し"] > neighbours("す")["む"]
    assert "リ" in neighbours("ル")
    assert "ぱ" not in neighbours("す")


def test_generated_slips_are_mended_by_their_changes_and_follow_the_real_mix():
    lines = ["会議の資料を明日までに送ります。", "良い機会なので、新しい機械を試しました。"] * 2
    real = [("本をを読む", Edit(2, 3, ""))] * 400
    slips, random, kinds = (
        MistypeErrors(count_spellings(lines), Loanwords.count(lines), lines, real),
        Random(0),
        [],
    )
    for line in lines * 50:
        typed, mends = slips.corrupt(line, 2, random)
        kinds += [kind_of(mend, typed) for mend in mends]
        for mend in reversed(mends):
            typed = mend.applied(typed)
        assert typed == line
    assert 0.7 < kinds.count("doubled-kana") / len(kinds) < 0.95
    assert len(set(kinds)) > 8


def test_a_heading_is_not_doubled_by_the_line_below_it(mistypes):
    assert mistypes.check("設定ファイル設定ファイルを開きます。")
    assert mistypes.check("設定ファイル\n設定ファイルを開きます。") == []
    (found,) = mistypes.check("入力した値はデータベースに保存されま\nます。")
    assert not found.safe


def test_a_doubled_particle_is_sure_and_fixed(checker):
    text = "集めた資料をを会議の前に配ります。"
    (found,) = checker.check(text)
    assert (found.check, found.rule, found.safe) == ("mistype", "doubled", True)
    assert checker.correct(text) == "集めた資料を会議の前に配ります。"


def test_casual_text_gets_no_safe_fix(checker):
    (found,) = checker.check("集めた資料をを会議の前に配っちゃうよ。")
    assert (found.rule, found.safe) == ("doubled", False)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("それ、ほんまに知らんかったわ", True),
        ("もう食べてる。", True),
        ("楽しかった〜", True),
        ("値は保存されません。", False),
        ("本当に必要でしょうか。", False),
    ],
)
def test_the_signs_of_casual_speech(text, expected):
    assert is_casual(text, analyse(text)) == expected


def test_a_conversion_is_explained(mistypes):
    (found,) = mistypes.check("環境問題に感心を持つ若者が増えている。")
    assert re.search("「関心」は.+、「感心」は.+です。$", found.message)


def test_a_word_that_the_document_uses_throughout_is_reported_once_and_not_fixed(mistypes):
    line = "新しいアプリケションを起動してください。"
    (found,) = mistypes.check(line)
    doubted = [shifted(replace(found, confidence=0.8, safe=True), n * len(line)) for n in range(3)]
    assert WordUsage([line * 3]).settle(doubted) == [replace(doubted[0], safe=False)]
    assert WordUsage([line * 3 + "アプリケーション"]).settle(doubted) == doubted


def test_a_word_that_is_cut_short_is_no_use_of_a_term(mistypes):
    line = "このコンポーネンは再利用できます。"
    (found,) = mistypes.check(line)
    doubted = [shifted(replace(found, confidence=0.8), 16)]
    assert WordUsage(["コンポーネント。" * 2 + line]).settle(doubted) == doubted


def test_typos_are_counted_by_kind_and_by_what_fix_applies(mistypes):
    rows = [
        pair_record("資料をを送ります。", "資料を送ります。"),
        pair_record("本を読みます。", "本を買います。"),
    ]
    every = next(recall_by_kind(mistypes, rows))
    assert (every["errors"], every["findings"], every["recall"]) == (2, 1, 0.5)
    doubtful = [pair_record("毎朝コーヒーが飲みます。", "毎朝コーヒーを飲みます。")]
    assert next(recall_by_kind(gecnn.load(), doubtful))["findings"] == 1
    assert next(recall_by_kind(gecnn.load(), doubtful, safe_only=True))["findings"] == 0


def test_the_windows_of_a_sentence_are_bounded():
    assert len(peaks(np.ones(100), 0.5, range(100))) == 7
