"""The recipe of a head on a frozen encoder: the fast check's doubts, with its word on each."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

from torch import Tensor

from gecnn.cascade.head import HubConfig, HubHead
from gecnn.cascade.hub import HubEncoder
from gecnn.cascade.model import CascadeModel
from gecnn.corpora import Record
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.registry import specs
from gecnn.scorers.batches import batched
from gecnn.training.metrics import in_scope, tally, touched
from gecnn.training.objectives import SpanExample, SpanObjective
from gecnn.training.runs import Run, lines
from gecnn.training.splits import held_out

_BATCH, _PROBE_PENALTY = 256, 0.5


class _CascadeObjective(SpanObjective):
    def __init__(self, head: HubHead, pool: list[SpanExample]) -> None:
        super().__init__(head, head.span_scores, {"all": list(pool)}, lambda _: {"all": _BATCH})
        # The head is held too small to learn its examples by heart, so all of them train it.
        self._pools = self._dev = {"all": pool}

    def loss(self, random: Random, step: int) -> Tensor:
        penalty: Tensor = _PROBE_PENALTY * self._head.ops.weight("probe").square().mean()
        return super().loss(random, step) + penalty


def prepare(run: Run, start: None) -> tuple[CascadeModel, SpanObjective]:
    config, revision = run.scorer(HubConfig), run.config["scorer"].get("revision")
    hub = HubEncoder.open(config.encoder, revision, config.int8, run.schedule.device)
    head = HubHead(config, hub.width).initialise(run.seed)
    model = CascadeModel(specs()[run.task["name"]], hub, head)
    pool = list(_examples(model, _records(run, model), run.task["kinds"]))
    return model, _CascadeObjective(head, pool)


def _records(run: Run, model: CascadeModel) -> list[Record]:
    """Correct sentences that the fast check never saw, and sentences with errors."""
    sizes, random = run.config["scorer"]["sentences"], Random(run.seed)
    text: list[str] = []
    real: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            text += list(filter(held_out, lines(source))) * source.repeat
        else:
            real += [row for row in run.sentences(source) if not row.tags and row.text[12:]]
    random.shuffle(text)
    text = list(dict.fromkeys(text))
    recipe, fast = importlib.import_module(model.spec.training), model.fast.model
    clean = text[-4 * sizes["generated"] :]
    made = list(recipe.generate_errors(fast, clean, real, run.task, random)) if clean else []
    marked = [row for row in real if any(in_scope(e, run.task["kinds"]) for e in row.edits)]
    errors = [
        row
        for rows, n in ((made, sizes["generated"]), (marked, sizes["real"]))
        for row in random.sample(rows, min(len(rows), n))
    ]
    correct = text[: sizes["correct"]]
    if hasattr(recipe, "add_noise"):
        correct[::2] = [recipe.add_noise(fast, line, random) for line in correct[::2]]
    return [*map(Record, correct), *errors]


def _examples(model: CascadeModel, rows: Sequence[Record], kinds: str) -> Iterator[SpanExample]:
    """Where no suggestion is the fix, any change is better than none."""
    for own in batched(rows, lambda _: 1, _BATCH):
        for source, finding, span in model.fast_findings(Batch([row.text for row in own])):
            met, fixes = touched(own[source], finding), finding.suggestions
            if span and all(in_scope(edit, kinds) for edit in met):
                tried = (
                    tally(own[source], [replace(finding, suggestions=[s])], kinds) for s in fixes
                )
                right = [i for i, outcome in enumerate(tried) if outcome.right]
                yield SpanExample(span, right or range(len(fixes) * bool(met)))
