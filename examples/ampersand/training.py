"""The error generator, and what the head learns from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from gecnn.corpora import Edit, Record
from gecnn.training.objectives import SpanExample, SpanObjective
from gecnn.training.runs import Config, Run

from .model import AmpersandHead, AmpersandModel, signs


def prepare(run: Run, start: AmpersandModel | None) -> tuple[AmpersandModel, SpanObjective]:
    model = start or AmpersandModel(AmpersandHead().initialise(run.seed))
    rows = [row for source in run.sources("train") for row in run.sentences(source)]
    correct = [row.corrected() for row in rows]
    rows += generate_errors(model, correct, rows, run.task, Random(run.seed))
    pool = [
        SpanExample(sign, [0] * any(e.start == sign.edit.start for e in rows[sign.source].edits))
        for sign in signs([row.text for row in rows])
    ]
    return model, SpanObjective(model.head, model.head.scores, {"all": pool}, lambda _: {"all": 32})


def generate_errors(
    model: AmpersandModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    for line in text:
        before, found, after = line.partition(" and ")
        if found:
            yield Record(f"{before} & {after}", (Edit(len(before) + 1, len(before) + 2, "and"),))
