import re
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.japanese.analysis import analyse
from gecnn.japanese.patterns import RuleSet
from gecnn.japanese.patterns.matcher import Matcher
from gecnn.japanese.patterns.rule_files import parse_rules, vocabulary
from gecnn.japanese.patterns.syntax import parse_pattern

SENTENCE = "田中さんは駅までには、新しい本を2冊読まれた。"


def marked(pattern, text=SENTENCE, more=""):
    rules = RuleSet([parse_rules(f"rule: r\npattern: {pattern}\n{more}", "file", vocabulary())])
    return [text[match.start : match.end] for match in rules.matches(text, analyse(text))]


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ('["駅" | "本" & 普通名詞]', ["駅", "本"]),
        ('["駅" | "を" & 助詞]', ["を"]),
        ('["駅" | ("を" & 助詞)]', ["駅", "を"]),
        ('[!助詞 | "を" & 単語長==1 & 平仮名]', ["を", "れ", "た"]),
        ("[固有名詞(姓)] [固有名詞(名・姓)接尾]", ["田中さん"]),
        ("[名詞-接尾-助数詞 | 数字]", ["2", "冊"]),
        ("[五段 & 未然形]", ["読ま"]),
        ('[原形==("新しい" | "読む")]', ["新しい", "読ま"]),
        ('[読み=="エキ"]', ["駅"]),
        ('[先頭=="新" | 末尾=="中"]', ["田中", "新しい"]),
        ("[単語長>2]", ["新しい"]),
        ("[文頭 | 文末]", ["田中", "た", "。"]),
        ("[文節頭 & 連体文節]", ["新しい"]),
        ("[文節頭 & 受身文節]", ["読ま"]),
        ("[文節末 & 体言文節]", ["は", "、", "を", "冊"]),
        ("[名詞] [@a:助詞]+", ["は", "までには", "を"]),
        ("[@a:名詞] [助詞]* [読点]", ["駅"]),
        ("[@a:形容詞] [] [@b:助詞]", ["新しい本を"]),
        ('(["駅"] | [形容詞] [名詞]) [助詞] [助詞]?', ["駅までに", "新しい本を"]),
        ("［＠a：“駅”］［助詞＆！格助詞］", ["駅"]),
    ],
)
def test_conditions_and_sequences(pattern, expected):
    assert marked(pattern) == expected


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ('["までには"]', ["までには"]),
        ('[名詞] [@a:"までに" | "は"] [係助詞]', ["までに"]),
        ('["までには" & 単語]', []),
        ('["でには"]', []),
        ('["本を" & 文節頭 & 文節末]', ["本を"]),
        ('["駅までに" & 文節末]', []),
        ('["２冊"]', ["2冊"]),
    ],
)
def test_literals_span_whole_morphemes(pattern, expected):
    assert marked(pattern) == expected


def test_spaces_count_but_wrapped_lines_do_not():
    assert marked('["Java Script"]', "Java ScriptとJavaScript") == ["Java Script"]
    assert marked('["駅まで"]', "駅\r\nまで、駅 まで") == ["駅\r\nまで"]
    assert marked("[空白の前]", "犬　猫\n鳥") == ["犬"]


def test_an_exception_cancels_what_it_overlaps():
    assert marked("[助詞]", more='except: [@a:"まで"] [@a:"に"] ["は"]') == ["は", "は", "を"]
    shared = 'group: 2\nexception: e\npattern: ["は"]\nexception: f\ngroup: 3\npattern: ["を"]'
    assert marked("[助詞]", more=shared) == ["まで", "に", "を"]


LETTERS = "abc"
CONDITIONS = st.recursive(
    st.sampled_from(LETTERS).map(lambda letter: (f'"{letter}"', {letter})),
    lambda inner: (
        inner.map(lambda c: (f"!({c[0]})", set(LETTERS) - c[1]))
        | st.builds(lambda a, b: (f"({a[0]})|({b[0]})", a[1] | b[1]), inner, inner)
        | st.builds(lambda a, b: (f"({a[0]})&({b[0]})", a[1] & b[1]), inner, inner)
    ),
    max_leaves=5,
)
PATTERNS = st.recursive(
    CONDITIONS.map(lambda c: (f"[{c[0]}]", f"[{''.join(sorted(c[1]))}z]")),
    lambda inner: (
        st.builds(lambda a, b: (a[0] + b[0], a[1] + b[1]), inner, inner)
        | st.builds(lambda a, b: (f"({a[0]}|{b[0]})", f"({a[1]}|{b[1]})"), inner, inner)
        | st.builds(lambda a, s: (f"({a[0]}){s}", f"({a[1]}){s}"), inner, st.sampled_from("*+?"))
    ),
    max_leaves=4,
).filter(lambda pattern: not re.fullmatch(pattern[1], ""))


@given(st.lists(PATTERNS, min_size=1, max_size=3), st.text(LETTERS, max_size=7))
def test_patterns_agree_with_regular_expressions(patterns, letters):
    matcher = Matcher([parse_pattern(ours, {}) for ours, _ in patterns], frozenset())
    text = " ".join(letters)
    scan = matcher.scan(text, analyse(text))
    for number, (_, regex) in enumerate(patterns):
        spans = [(i, j) for j in range(len(letters) + 1) for i in range(j)]
        expected = {span for span in spans if re.compile(regex).fullmatch(letters, *span)}
        found = {hit.span for hit in matcher.hits(scan, number)}
        assert found <= expected
        assert {end for _, end in found} == {end for _, end in expected}


@pytest.mark.parametrize(
    "pattern",
    [
        '(([]*)*)* ([] | [] [])* ["猫"]',
        "([@a:]+)+ [@b:]* [@c:]",
        "[]? " * 20 + "[@a:]" * 20,
        '([@a:"犬と犬" | "犬と" | "と犬" | "犬" | "と"]+)+\nexcept: []* [@a:] [読点]',
    ],
)
def test_work_grows_with_the_sentence_and_no_faster(pattern):
    def steps(text):
        count = 0

        def tick(*_):
            nonlocal count
            count += 1
            return tick

        rules = RuleSet([parse_rules(f"rule: r\npattern: {pattern}", "file", {})])
        analysis, before = analyse(text), sys.gettrace()
        sys.settrace(tick)
        try:
            rules.matches(text, analysis)
        finally:
            sys.settrace(before)
        return count

    short, middling, long = (steps("犬と" * n + "猫") for n in (50, 100, 200))
    assert long - middling < 2.1 * (middling - short)
