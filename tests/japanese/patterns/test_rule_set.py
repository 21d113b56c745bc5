import pickle
import subprocess
import sys
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest

from gecnn import OptionError
from gecnn.documents.dictionaries import Dictionary
from gecnn.findings import apply_fixes
from gecnn.japanese.patterns import BUILTIN, RuleSet

NONE = Dictionary()
HOUSE = """
rule: kudasai
pattern: ["て" | "で"] [@a:"下さい"]
replace: ください
safe: yes

rule: can-do
pattern: [@noun:サ変名詞] [@rest:"することが可能"]
replace: {noun}できる
message: 「{noun}{rest}」は冗長です。{{3}}

rule: narrow-letters
pattern: ["PDF"]
replace: PDF
safe: yes

rule: filler
pattern: [@a:"基本的に"]
replace: ""
safe: yes
"""


@pytest.mark.parametrize("name", BUILTIN)
def test_shipped_rules_pass_their_examples(name):
    rules = RuleSet.builtin(name)
    assert all(rule.message and rule.wrong and rule.right for rule in rules.rules)
    assert list(rules.failed_examples()) == []
    assert {rule.group for rule in rules.rules} == ({0} if name == "failure" else {*range(1, 10)})


@pytest.mark.parametrize(
    "text",
    [
        "両肩が痛い。",
        "屋根の赤い家が見える。",
        "駅などでは混雑した。",
        "全五巻を読み続けた。",
    ],
)
def test_refining_removes_false_alarms(text):
    assert RuleSet.builtin("first").findings(text, NONE)
    assert not RuleSet.builtin("refined").findings(text, NONE)


def test_an_unknown_name_is_refused():
    with pytest.raises(OptionError, match="refined, first, failure"):
        RuleSet.builtin("vocabulary")


def test_replacements(read):
    text = "基本的にＰＤＦかPDFを見て下さい。印刷することが可能"
    findings = read(HOUSE).findings(text, NONE)
    assert apply_fixes(text, findings) == "PDFかPDFを見てください。印刷することが可能"
    assert [finding.text for finding in findings[:3]] == ["基本的に", "ＰＤＦ", "下さい"]
    assert findings[2].message == "「下さい」は「ください」と書きます。"
    last = findings[3]
    assert (last.check, last.rule, last.confidence, last.safe) == ("mistype", "can-do", 1.0, False)
    assert last.suggestions[0].text == "印刷できる"
    assert last.message == "「印刷することが可能」は冗長です。{3}"


def test_a_wrapped_match_is_not_fixed(read):
    (finding,) = read(HOUSE).findings("見て下\nさい。", NONE)
    assert (finding.text, finding.safe, "\n" in finding.message) == ("下\nさい", False, False)


def test_findings_are_apart_and_the_longest_wins(read):
    rules = read('rule: a\npattern: ["犬"]\nrule: b\npattern: ["犬と"]\nrule: c\npattern: ["と猫"]')
    assert [(f.rule, f.start) for f in rules.findings("犬と猫と犬", NONE)] == [("b", 0), ("a", 4)]


def test_offsets_in_long_and_decomposed_text(read):
    text = unicodedata.normalize("NFD", "風が吹き、" * 100 + "読んで下さい。")
    assert [f.start for f in read(HOUSE).findings(text, NONE)] == [text.index("下")]


def test_code_and_dictionary_entries_get_no_finding(read):
    text = "`見て下さい`と映画『待って下さい』を見て下さい。"
    findings = read(HOUSE).findings(text, Dictionary(frozenset({"待って下さい"})))
    assert [finding.start for finding in findings] == [text.rindex("下")]


def test_a_file_adds_to_the_compounds(read):
    text, refined = "毎朝公園を走り抜かす。", RuleSet.builtin("refined")
    assert [finding.rule for finding in refined.findings(text, NONE)] == ["compound-verb"]
    assert not (read("join: 抜かす") + refined).findings(text, NONE)


def test_failed_examples_are_named(read):
    rules = read('\nrule: r\npattern: ["犬"]\nwrong: 猫だ。\nright: 犬だ。\nwrong: 犬だ。')
    missed, matched = rules.failed_examples()
    assert missed.endswith("own.rules, line 2: r misses its wrong example 猫だ。")
    assert matched.endswith("r matches its right example 犬だ。")


def test_pickled_and_shared_between_threads():
    rules = RuleSet.builtin("refined", "failure")
    texts = [text for rule in rules.rules for text in rule.wrong] * 4
    copy = pickle.loads(pickle.dumps(rules))
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda text: copy.findings(text, NONE), texts))
    assert all(found)
    assert found == [rules.findings(text, NONE) for text in texts]


def test_an_empty_set():
    assert not RuleSet.read([])
    assert RuleSet.read([]).findings("切符をを買う。", NONE) == []


def test_rules_need_no_torch():
    code = (
        "import sys; from gecnn.japanese.patterns import RuleSet; RuleSet.builtin('refined'); "
        "sys.exit('torch' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
