from pathlib import Path

RULES = 'rule: polite\npattern: [@a:"下さい"]\nreplace: ください\nwrong: 見て下さい。\n'


def test_morphemes_phrases_and_the_refined_rules(gecnn_cli):
    status, out, err = gecnn_cli("analyse", "新しい橋が建設されいる。")
    lines = out.splitlines()
    assert (status, err, lines[0]) == (0, "", "新しい / 橋が / 建設され / いる。")
    assert lines[3].split() == ["橋", "名詞-一般", "橋", "ハシ", "文節頭", "体言文節"]
    assert lines[-2].startswith("bare-passive (group 1): 8-9 「れ」")


def test_own_rules_on_standard_input(gecnn_cli):
    Path("own.rules").write_text(RULES, "utf-8")
    text = "見て下さい。\x1b[2J橋が建設されいる。"
    out = gecnn_cli("analyse", "--rules", "own.rules", stdin=text.encode())[1]
    assert "polite: 2-5 「下さい」 → 「ください」" in out
    assert out.endswith("No rule matches.\n\n")
    assert "\x1b" not in out
    both = gecnn_cli("analyse", "--rules", "own.rules", "--builtin", "first", text)[1]
    assert "polite:" in both and "abrupt-end (group 1):" in both


def test_examples_decide_the_status(gecnn_cli):
    Path("own.rules").write_text(RULES, "utf-8")
    arguments = "analyse", "--rules", "own.rules", "--examples"
    assert gecnn_cli(*arguments)[:2] == (0, "1 of 1 examples pass\n")
    Path("own.rules").write_text(RULES + "right: 水を下さい。", "utf-8")
    status, out, _ = gecnn_cli(*arguments)
    assert (status, out.splitlines()[-1]) == (1, "1 of 2 examples pass")


def test_a_bad_rule_is_one_line(gecnn_cli):
    Path("own.rules").write_text("rule: r\npattern: [名詞 助詞]", "utf-8")
    assert gecnn_cli("analyse", "--rules", "own.rules", "猫") == (
        2,
        "",
        "gecnn: own.rules, line 2, column 14: expected |, & or ], but found 助詞\n",
    )
