import json
import pickle
from pathlib import Path

import pytest

import gecnn
from gecnn.pipeline.registry import specs

TWO = "It was a beautifull day. We didnt go."
JAPANESE = "毎朝、牛乳が飲みます。"


def rules(findings):
    return [f"{finding.check}/{finding.rule}" for finding in findings]


def test_each_rule_that_speaks_can_be_switched_off(checker):
    text = f"{TWO} I did a mistake in the strong rain.\n\n{JAPANESE}設定は保存されまます。"
    spoken = set(rules(checker.check(text)))
    assert len({name.partition("/")[0] for name in spoken}) >= 4
    for name in spoken:
        quiet = checker.with_options(ignore=name)
        assert name not in [*rules(quiet.check(text)), *quiet.rule_names]
    everything = [f"{name}/{rule}" for name, spec in specs().items() for rule in spec.rules]
    assert checker.with_options(ignore=everything).check(text) == []


def test_a_check_without_rules_to_report_is_not_even_loaded():
    for ignore in ("grammar", [f"grammar/{rule}" for rule in specs()["grammar"].rules]):
        checker = gecnn.load(checks="spelling,grammar", ignore=ignore)
        assert rules(checker.check(TWO)) == ["spelling/typo", "spelling/apostrophe"]
        assert [path.name for path in checker._model._loaded] == ["spelling"]


def test_a_whole_check_several_names_and_pickling():
    checker = gecnn.load(ignore=["particle", "spelling/split, spelling/typo"])
    for each in (checker, pickle.loads(pickle.dumps(checker))):
        assert rules(each.check(f"{TWO}\n\n{JAPANESE}")) == ["spelling/apostrophe"]
    assert checker.correct(TWO) == TWO.replace("didnt", "didn't")
    assert len(checker.with_options(ignore=None).check(TWO)) == 2


def test_an_ignored_finding_does_not_hide_one_of_a_check_that_reads_mended_text(checker, tmp_path):
    (tmp_path / "rows.csv").write_text("did,0,0,0,VBD,do,VB,INCO,performed")
    listed, text = checker.with_options(dictionary=tmp_path / "rows.csv"), "I did a mistake."
    assert rules(listed.check(text)) == ["spelling/dictionary"]
    assert (
        listed.with_options(ignore="spelling/dictionary").check(text) == checker.check(text) != []
    )


def test_a_users_own_rule_gives_way_when_it_is_ignored(checker, tmp_path):
    (tmp_path / "own.rules").write_text(
        'rule: long\npattern: ["牛乳"] ["が"]\nrule: short\npattern: ["が"]\n'
    )
    own = checker.with_options(rules=tmp_path / "own.rules")
    found = [
        rules(own.with_options(ignore=ignore).check(JAPANESE))
        for ignore in ("", "mistype/long", "mistype/long,mistype/short")
    ]
    assert found == [["mistype/long"], ["mistype/short"], ["particle/wrong"]]


@pytest.mark.parametrize(
    ("name", "remedy"),
    [
        ("spelling/tpyo", "spelling has typo, real-word"),
        ("spelling/", "spelling has typo"),
        ("mistype/mine", "mistype has missing"),
        ("typo", "write spelling/typo"),
        ("style/long", "CHECK/RULE, where CHECK is one of spelling"),
    ],
)
def test_an_unknown_name_is_one_line(gecnn_cli, name, remedy):
    status, out, err = gecnn_cli("check", "--ignore", name, stdin=b"Fine.")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert f"no rule {name!r}" in err and remedy in err


def test_the_flag_adds_to_the_settings_and_nothing_ignored_is_fixed(gecnn_cli):
    Path("gecnn.toml").write_text('ignore = ["spelling/typo"]')
    Path("a.txt").write_text(TWO)
    (found,) = json.loads(gecnn_cli("check", "--format", "json", "a.txt")[1])
    assert found["rule"] == "apostrophe"
    assert gecnn_cli("check", "--fix", "--ignore", "spelling/apostrophe", "a.txt") == (0, "", "")
    gecnn_cli("check", "--fix", "a.txt")
    assert Path("a.txt").read_text() == TWO.replace("didnt", "didn't")
    Path("gecnn.toml").write_text('ignore = ["spelling/tpyo"]')
    assert "gecnn.toml: no rule 'spelling/tpyo'" in gecnn_cli("check", "a.txt")[2]
