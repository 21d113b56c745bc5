import re
import subprocess
import sys

import pytest

import gecnn

MARK = re.compile(r"\{(.*?)\|(.*?)\}")


@pytest.mark.parametrize(
    "marked",
    [
        "毎朝コーヒー{が|を}飲みます。",
        "昨日、レストラン{に|で}晩ご飯を食べました。",
        "教室{で|に}学生がいます。",
        "これは面白い{の|}映画です。",
        "これは私{|の}かばんです。",
        "今日{わ|は}暑いですね。",
        "毎日、水{お|を}たくさん飲みます。",
        "台所{に|で}料理{が|を}作りました。",
        "窓{を|が}風で壊れました。",
        "𩸽と ﾊﾟﾝ{が|を}食べました。",
    ],
)
def test_errors_are_corrected(checker, marked):
    text = MARK.sub(r"\1", marked)
    for finding in reversed(checker.check(text)):
        assert text[finding.start : finding.end] == finding.text
        text = text[: finding.start] + finding.suggestions[0].text + text[finding.end :]
    assert text == MARK.sub(r"\2", marked)


@pytest.mark.parametrize(
    "text",
    [
        "妹が作りました。妹は作りました。",
        "この本は多くの人に読まれています。",
        "ファイルが削除されました。ファイルを削除しました。",
        "恐れ入りますが、少々お待ちください。",
        "明日お電話します。",
        "設定は config.yml の recieve_timeout で変更できます。",
        "例文 `水が飲みます` を直してください。",
        "詳しくは https://example.jp/wiki/水が飲みます ページへ。",
        "それ、もう食べた？",
    ],
)
def test_correct_text_is_left_alone(checker, text):
    assert checker.check(text) == []


def test_a_far_predicate_decides():
    checker = gecnn.load(min_confidence=0)

    def doubt(ending):
        found = checker.check(f"写真が来週の月曜日までに必ず先生に{ending}。")
        return [(f.confidence, f.suggestions[0].text) for f in found if f.start == 2]

    ((confidence, meant),) = doubt("送ってください")
    assert meant == "を"
    assert all(fix != "を" and other < confidence for other, fix in doubt("届きます"))


def test_a_mixed_document_gets_both_checks(checker):
    text = "毎朝コーヒーが飲みます。It is beautifull."
    japanese, english = checker.check(text)
    assert (japanese.check, english.check) == ("particle", "spelling")
    assert japanese.message == "「が」ではなく「を」ではありませんか。"
    assert gecnn.load(lang="ja").check(text) == [japanese]
    assert gecnn.load(checks="spelling").check(text) == [english]


def test_a_dictionary_term_is_left_alone(checker, tmp_path):
    (tmp_path / "terms").write_text("面白いの映画\n", "utf-8")
    text = "これは面白いの映画です。"
    assert checker.check(text)
    assert gecnn.load(dictionary=tmp_path / "terms").check(text) == []


def test_text_without_a_full_stop_is_checked_to_its_end(checker):
    text = "朝は駅まで歩いて、" * 3000 + "毎朝コーヒーが飲みます"
    assert checker.check(text)[-1].start == text.rindex("が")


def test_a_sentence_without_words_has_no_findings(checker):
    assert checker.with_options(lang="ja", min_confidence=0).check("\u200b") == []


def test_english_loads_nothing_of_japanese():
    program = "import gecnn, sys; gecnn.load().check('A tset.'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "gecnn.english" in modules
    assert {"gecnn.japanese.analysis", "fugashi"}.isdisjoint(modules)
