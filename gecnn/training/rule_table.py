"""Table 1 of Wakita and Okumura: a rule set's false and true alarms, by group."""

from __future__ import annotations

from collections.abc import Sequence

from gecnn.corpora import Record
from gecnn.documents.dictionaries import Dictionary
from gecnn.japanese.patterns import RuleSet
from gecnn.training.metrics import touched


def alarms_by_group(rule_set: RuleSet, rows: Sequence[Record]) -> dict[str, float]:
    """`false_1`, `true_1` and so on for each group that has rules, then `false` and `true` in all.

    An alarm is a finding, so a place counts once however many rules match there. It is true if it
    touches a marked edit. `detected` counts the edits touched, out of `errors`, and `alarm_rate`
    the false alarms in 100,000 characters.
    """
    groups = {rule.name: rule.group for rule in rule_set.rules if rule.group}
    names = [f"{verdict}_{n}" for n in sorted({*groups.values()}) for verdict in ("false", "true")]
    counts: dict[str, float] = dict.fromkeys([*names, "false", "true", "detected"], 0)
    for sentence in (sentence for row in rows for sentence in row.sentences()):
        detected: set[tuple[int, int]] = set()
        for finding in rule_set.findings(sentence.text, Dictionary()):
            edits = touched(sentence, finding)
            detected.update((edit.start, edit.end) for edit in edits)
            verdict = "true" if edits else "false"
            counts[verdict] += 1
            if finding.rule in groups:
                counts[f"{verdict}_{groups[finding.rule]}"] += 1
        counts["detected"] += len(detected)
    size = sum(len(row.text) for row in rows)
    return counts | {
        "errors": sum(len({edit[:2] for edit in row.edits}) for row in rows),
        "characters": size,
        "alarm_rate": 100_000 * counts["false"] / max(size, 1),
    }
