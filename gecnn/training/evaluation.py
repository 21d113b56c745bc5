"""`gecnn evaluate`: a corpus with marks gives precision and recall, a treebank the accuracy of
tags, and plain text the rate of alarms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import gecnn
from gecnn.checker import Checker
from gecnn.corpora import Record, load_corpus, records
from gecnn.errors import OptionError
from gecnn.findings import Finding
from gecnn.japanese.patterns import RuleSet
from gecnn.pipeline.registry import rankers, specs
from gecnn.pipeline.storage import open_task
from gecnn.training import significance
from gecnn.training.kind_table import recall_by_kind
from gecnn.training.metrics import (
    correction_figures,
    precision_recall_curve,
    reliability_curve,
    tally,
)
from gecnn.training.ranking import detection_curve, ranking_figures
from gecnn.training.reviews import score_sample, write_sample
from gecnn.training.rule_table import alarms_by_group
from gecnn.training.runs import MODEL, Config, fold_folder, sources
from gecnn.training.splits import fold_of

Curves = dict[str, Sequence[tuple[float, float]]]
_CURVE_FROM = 0.02


def evaluate(config: Config, curves: Curves) -> Iterator[dict[str, object]]:
    """A row of figures for each corpus of the split. Adds to `curves` if a plot is wanted."""
    settings, data, task = config["evaluation"], config["data"], config["task"]["name"]
    if settings["judged"]:
        yield dict(score_sample(Path(settings["judged"])))
        return
    if task not in specs():
        raise OptionError(f"{task} is no check; evaluate a check that stands on it")
    split = "train" if config["folds"] else settings["split"]
    if not data.get(split) and (split != "dev" or not data.get("train")):
        raise OptionError(f"this data has no {split} part; set evaluation.split")
    listed = sources(data.get(split) or data["train"])
    corpora = [
        (s, list(records(load_corpus(s)))) for s in listed if not config["folds"] or not s.is_plain
    ]
    if config["scorer"]["kind"] == "rules":
        rules = RuleSet.builtin(*config["scorer"]["rules"].split("+"))
        for source, rows in corpora:
            alarms = alarms_by_group(rules, rows)
            yield {"rules": config["scorer"]["rules"], "data": source.name, **alarms}
        return
    if settings["by_kind"]:
        if specs()[task].language != "ja":
            raise OptionError("evaluation.by_kind is for Japanese typos; set task=mistype")
        least = settings["min_confidence"]
        checker = gecnn.load(config["checkpoint"], lang="ja", min_confidence=least)
        typos = [row for _, rows in corpora for row in rows]
        yield from recall_by_kind(checker, typos, settings["safe"])
        return
    systems = [
        _System(config, str(m), settings["min_confidence"])
        for m in (config["checkpoint"], config["against"])
        if m
    ]
    for source, rows in corpora:
        if rows[0].tags and specs()[task].tags and not settings["checks"]:
            figures = _tagging(systems, rows)
        elif settings["by_rule"] and any(row.edits for row in rows):
            for rule, figures in _by_rule(systems[0], rows, config):
                yield {"checkpoint": config["checkpoint"], "data": source.name, "rule": rule} | {
                    k: round(v, 4) for k, v in figures.items()
                }
            continue
        elif any(row.edits for row in rows):
            figures = _correction(systems, rows, config)
            if task in rankers() and not (config["folds"] or settings["checks"]):
                figures |= ranking_figures([s.checkers[0] for s in systems], rows, config)
            for system in systems if settings["plot"] else ():
                found = _System(config, system.model, _CURVE_FROM).check(rows)
                label = system.label + (f", {source.name}" if len(corpora) > 1 else "")
                kinds = config["task"]["kinds"]
                if settings["reliability"]:
                    curves[f"{task}, {label}"] = reliability_curve(rows, found, kinds)
                    continue
                curves[label] = (
                    detection_curve(rows, found, task, kinds)
                    if task in rankers()
                    else precision_recall_curve(rows, found, kinds)
                )
        else:
            correct = [row for row in rows if row.meant == row.tokens] or rows
            figures = _alarms(systems[0].check(correct), correct, specs()[task].language)
        yield {"checkpoint": config["checkpoint"], "data": source.name} | {
            k: round(v, 4) for k, v in figures.items()
        }


class _System:
    """A checkpoint; or with `folds`, a run whose models each answer for the fold they never saw."""

    def __init__(self, config: Config, model: str, min_confidence: float | None) -> None:
        self.model, task = model, config["task"]["name"]
        self.label = Path(model).parent.name if Path(model).name == MODEL else Path(model).name
        folds: list[str | Path] = [
            fold_folder(Path(model), i) / MODEL for i in range(config["folds"] or 0)
        ]
        language, settings = specs()[task].language, config["evaluation"]
        checks, self._safe_only = _checks(settings["checks"] or [task], language), settings["safe"]
        self.checkers: list[Checker] = [
            gecnn.load(
                open_task(each, task).path if checks == [task] else each,
                lang=language,
                checks=checks,
                min_confidence=min_confidence,
            )
            for each in folds or [model]
        ]

    def check(self, rows: Sequence[Record]) -> list[list[Finding]]:
        folds = [fold_of(row, len(self.checkers)) for row in rows]
        found = [
            checker.check_many(
                [row.text for row, fold in zip(rows, folds, strict=True) if fold == i]
            )
            for i, checker in enumerate(self.checkers)
        ]
        return [[f for f in next(found[fold]) if f.safe or not self._safe_only] for fold in folds]

    def tag_hits(self, rows: Sequence[Record]) -> list[bool]:
        hits = []
        for i, checker in enumerate(self.checkers):
            own = [row for row in rows if fold_of(row, len(self.checkers)) == i]
            text = "\n".join(
                " ".join(token.replace(" ", "_") for token in row.tokens) for row in own
            )
            for row, tokens in zip(own, checker.tag(text, tokenized=True), strict=True):
                hits += [token.tag == tag for token, tag in zip(tokens, row.tags, strict=True)]
        return hits


def _checks(named: str | list[str], language: str) -> list[str]:
    if named == "all":
        return [name for name, spec in specs().items() if spec.language == language]
    return [named] if isinstance(named, str) else named


def _correction(systems: list[_System], rows: Sequence[Record], config: Config) -> dict[str, float]:
    kinds, settings = config["task"]["kinds"], config["evaluation"]
    results = [list(zip(rows, system.check(rows), strict=True)) for system in systems]
    ours, *others = ([tally(*pair, kinds) for pair in result] for result in results)
    if settings["sample"] and config["task"]["name"] not in rankers():
        write_sample(
            Path(settings["sample"]), results[0], kinds, settings["sample_size"], config["seed"]
        )
    figures = correction_figures(ours)
    for theirs in others:
        figures |= significance.paired_bootstrap(ours, theirs, config["seed"])
        figures |= significance.paper_tests(ours, theirs)
    return figures


def _by_rule(
    system: _System, rows: Sequence[Record], config: Config
) -> Iterator[tuple[str, dict[str, float]]]:
    """Every finding of a rule is judged. Its recall is of the kinds that `task.rule_kinds` gives
    it, or else of the task's."""
    task, found = config["task"], system.check(rows)
    for rule in specs()[task["name"]].rules:
        kinds = task.get("rule_kinds", {}).get(rule, task["kinds"])
        own = [
            (row, [f for f in fs if f.rule == rule]) for row, fs in zip(rows, found, strict=True)
        ]
        judged = [tally(*pair, ".*") for pair in own]
        answered = correction_figures([tally(*pair, kinds) for pair in own])
        yield (
            rule,
            {
                "findings": sum(counts.right + counts.wrong for counts in judged),
                "precision": correction_figures(judged)["precision"],
                "errors": answered["errors"],
                "recall": answered["recall"],
            },
        )


def _tagging(systems: list[_System], rows: Sequence[Record]) -> dict[str, float]:
    ours, *others = (system.tag_hits(rows) for system in systems)
    figures = {"words": len(ours), "accuracy": sum(ours) / len(ours)}
    for theirs in others:
        figures["accuracy_gain"] = (sum(ours) - sum(theirs)) / len(ours)
        figures["p_accuracy"] = significance.mcnemar(ours, theirs)
    return figures


def _alarms(found: list[list[Finding]], rows: Sequence[Record], lang: str) -> dict[str, float]:
    """In 10,000 English words, or in 100,000 Japanese characters."""
    size = sum(len(row.text.split() if lang == "en" else row.text) for row in rows)
    unit, per = ("words", 10_000) if lang == "en" else ("characters", 100_000)
    return {unit: size, "alarm_rate": per * sum(map(len, found)) / size}
