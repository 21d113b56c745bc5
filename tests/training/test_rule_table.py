from gecnn.corpora.records import Edit, Record
from gecnn.japanese.patterns import RuleSet
from gecnn.training.rule_table import alarms_by_group

ROWS = [
    Record("晴れた。庭の草の刈りました。", (Edit(7, 8, "を"),)),
    Record("橋が建設されいる。", (Edit(6, 6, "て"),)),
    Record("屋根の赤い家が見える。"),
    Record("水を飲む。", (Edit(0, 1, "湯"),)),
]


def test_alarms_are_counted_by_group():
    first, refined = (alarms_by_group(RuleSet.builtin(n), ROWS) for n in ("first", "refined"))
    both = {"true_1": 1, "true_2": 1, "true": 2, "detected": 2, "errors": 3, "characters": 39}
    assert {name: n for name, n in refined.items() if n} == both
    assert first == refined | {"false_2": 1, "false": 1, "alarm_rate": 100_000 / 39}


def test_rules_without_a_group_count_in_the_total():
    figures = alarms_by_group(RuleSet.builtin("failure"), [Record("切符をを買う。")])
    assert (figures["false"], "false_0" in figures) == (1, False)
