"""Table 1 of Wakita and Okumura: a rule set's false and true alarms, by group."""

from __future__ import annotations

from collections.abc import Sequence

from gecnn.corpora import Record
from gecnn.documents.dictionaries import Dictionary
from gecnn.japanese.patterns import RuleSet


def alarms_by_group(rule_set: RuleSet, rows: Sequence[Record]) -> dict[str, float]:
    """`false_1`, `true_1` and so on for each group that has rules, then `false` and `true` in all.

    An alarm is what a user would see, so a place counts once however many rules match there. It
    is true if it touches a marked edit. `detected` counts the edits touched, out of `errors`.
    """
    groups = sorted({rule.group for rule in rule_set.rules} - {0})
    names = [f"{verdict}_{group}" for group in groups for verdict in ("false", "true")]
    counts: dict[str, float] = dict.fromkeys([*names, "false", "true", "detected", "errors"], 0)
    for row in rows:
        counts["errors"] += len({edit[:2] for edit in row.edits})
        for sentence in row.sentences():
            places, detected = {edit[:2] for edit in sentence.edits}, set()
            for alarm in rule_set.alarms(sentence.text, Dictionary()):
                touched = {(a, b) for a, b in places if a <= alarm.end and alarm.start <= b}
                verdict = "true" if touched else "false"
                detected |= touched
                counts[verdict] += 1
                if alarm.group:
                    counts[f"{verdict}_{alarm.group}"] += 1
            counts["detected"] += len(detected)
    size = sum(len(row.text) for row in rows)
    return counts | {"characters": size, "alarm_rate": 100_000 * counts["false"] / max(size, 1)}
