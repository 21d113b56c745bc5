import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn import InputError
from gecnn.documents.dictionaries import Dictionary
from gecnn.japanese.patterns import RuleSet
from gecnn.japanese.patterns.rule_files import parse_rules, vocabulary

HEAD = "rule: r\n"
DOUBLING = "define d0: !名詞 | !動詞\n" + "".join(
    f"define d{i + 1}: d{i} & !d{i}\n" for i in range(40)
)
DEEPENING = "define d0: 名詞\n" + "".join(
    f"define d{i + 1}: (d{i} & 漢字) | 動詞\n" for i in range(99)
)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (HEAD + "pattern: [名詞", "2, column 13", "expected |, & or ]"),
        (HEAD + "pattern: [名詞]\r\n  # note\r\n  [格助司]", "4, column 4", "did you mean 格助詞"),
        (HEAD + 'pattern: ["を]', "2, column 11", "not closed"),
        (HEAD + "pattern: 名詞", "2, column 10", "expected ["),
        (HEAD + "pattern: [名詞]*", "2, column 10", "match nothing"),
        (HEAD + 'pattern: [""]', "2, column 11", "empty literal"),
        (HEAD + "pattern: [単語長==一]", "2, column 16", "number"),
        (HEAD + "pattern: " + "(" * 500, "2, column 30", "too deeply"),
        (HEAD + "pattern: " + "[]" * 500, "2, column 210", "part the pattern"),
        (HEAD + "patern: [名詞]", "2, column 1", "the keys are"),
        (HEAD + "pattern: []\nreplace: x{b}", "3, column 11", "captures @b:"),
        (HEAD + "pattern: []\nreplace:", "3, column 9", "to delete"),
        (HEAD + "pattern: []\nsafe: yes", "3, column 1", "needs a replace"),
        (HEAD + "pattern: []\ngroup: 10", "3, column 8", "1 to 9"),
        (HEAD + "pattern: []\nmessage: a\nmessage: b", "4, column 1", "a second message"),
        (HEAD + "message: a", "1, column 1", "no pattern"),
        ("pattern: []", "1, column 1", "rule: NAME"),
        ("list: a b", "1, column 1", "list NAME"),
        ("list 名詞: a b", "1, column 1", "is taken"),
        (DOUBLING, "9, column 18", "500 tests"),
        (DEEPENING, "22, column 14", "too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_mistake_is_named_with_its_place(read, text, place, cause):
    with pytest.raises(InputError, match=rf"own\.rules, line {place}: .*{re.escape(cause)}"):
        read(text)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_as_people_type_it(read, line_end):
    text = (
        "\ufeff# 社内の表記\nlist 敬称：様　殿 # 宛名\n\t御中\n\ndefine 宛名: 敬称 & 名詞\n"
        "Rule： titles  \n  pattern: [固有名詞] # 名前\n\u3000[@a:宛名]\n  replace: さん \n"
    )
    (finding,) = read(text.replace("\n", line_end)).findings("田中様です。", Dictionary())
    assert (finding.rule, finding.text, finding.suggestions[0].text) == ("titles", "様", "さん")


def test_a_file_sees_the_names_of_those_before_it(tmp_path):
    (tmp_path / "a").write_text("list 動物: 犬 猫", "utf-8")
    (tmp_path / "b").write_text("rule: r\npattern: [動物]", "utf-8")
    assert not RuleSet.read([tmp_path / "a"])
    rules = RuleSet.read([tmp_path / "a", tmp_path / "b"])
    assert [f.text for f in rules.findings("猫と鳥", Dictionary())] == ["猫"]


PIECES = [
    *'[]()|&!*+?@:"#= \n{}\\',
    "名詞",
    "a",
    "単語長",
    "==",
    "1",
    "原形",
    "\nreplace: ",
    "\nlist ",
]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_a_rule_or_one_clear_error(text):
    try:
        rules = RuleSet([parse_rules(f"{HEAD}pattern: [{text}]", "file", vocabulary())])
    except InputError as error:
        assert re.fullmatch(r"file, line \d+, column \d+: .+", str(error))
    else:
        assert all(finding.text for finding in rules.findings("猫がa 1匹いる。", Dictionary()))
