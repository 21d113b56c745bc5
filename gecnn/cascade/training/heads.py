"""The recipe of a head on the tuned encoder: a new one, or one adapted to a user's errors."""

from __future__ import annotations

import importlib
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from gecnn.cascade.training import frozen
from gecnn.cascade.training.tuning import is_for_heads
from gecnn.cascade.tuned.habits import TunedHabits, habit_of
from gecnn.cascade.tuned.head import TunedConfig, TunedHead, TunedSpan
from gecnn.cascade.tuned.model import TunedModel
from gecnn.cascade.tuned.proposers import proposer_for
from gecnn.cascade.tuned.reading import TunedEncoder
from gecnn.cascade.tuned.schemes import SlotEdit
from gecnn.corpora import Edit, Record
from gecnn.errors import CorpusError, OptionError
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel
from gecnn.pipeline.lattices import EditLattices, Edits
from gecnn.pipeline.registry import specs
from gecnn.scorers.batches import batched
from gecnn.training.objectives import Objective
from gecnn.training.runs import Run, lines
from gecnn.training.splits import held_out

_BATCH, _HABIT_USES = 512, 3
_MOST_IMITATED = 5000
"""The real errors from which a generator takes its rates."""
_MOVE_PENALTY = 3e-4


class _Example(NamedTuple):
    span: TunedSpan
    right: list[int]
    """The rows that mend it; none if it has no mark."""
    unmarked: float


class _HeadObjective(Objective):
    """The head is too small to learn its examples by heart, so all of them train it."""

    unit = "span"

    def __init__(self, head: TunedHead, pool: list[_Example]) -> None:
        if not pool:
            raise CorpusError(
                "the check has no candidates in the training data; add more sentences"
            )
        self._head, self._pool = head, pool

    def loss(self, random: Random, step: int) -> Tensor:
        moves = (self._head.ops.weight(f"{name}.weight") for name in ("direct", "out"))
        penalty = torch.stack([weight.square().sum() for weight in moves]).sum()
        return self._loss(random.choices(self._pool, k=_BATCH)) + _MOVE_PENALTY * penalty

    def held_out_loss(self) -> Tensor:
        return self._loss(self._pool)

    def _loss(self, batch: Sequence[_Example]) -> Tensor:
        spans, ops = [example.span for example in batch], self._head.ops
        edits = Edits.apart([len(span.features) for span in spans])
        lattices = EditLattices.build(edits, self._head.span_scores(spans), ops)
        right = np.array([i in own for span, own, _ in batch for i in range(len(span.features))])
        losses: Tensor = lattices.loss(lattices.agreeing(right))
        # A span without a mark is right, or holds an error that was overlooked.
        unmarked = torch.tensor([0 if e.right else e.unmarked for e in batch]).to(losses)
        return -torch.logaddexp((1 - unmarked).log() - losses, unmarked.log()).mean()


def prepare(run: Run, start: CheckModel | None) -> tuple[CheckModel, Objective]:
    if start:
        return _adapted(run, start)
    if not run.config["scorer"]["tuned"]:
        return frozen.prepare(run, None)
    spec, config = specs()[run.task["name"]], run.scorer(TunedConfig)
    name = run.config["parts"]["adapters"] or "accurate"
    holder = run.holder(f"adapters-{spec.language}", "parts.adapters", name)
    if holder.config["adapters"]["encoder"] != config.encoder:
        if run.config["parts"]["adapters"]:
            config = replace(config, encoder=holder.config["adapters"]["encoder"])
        else:
            print(f"gecnn: {config.encoder} has no adapters, and stays frozen", file=sys.stderr)
            run.inherited.clear()
            return frozen.prepare(run, None)
    proposer = proposer_for(spec.name)
    encoder = TunedEncoder.open(holder, proposer.scheme, config.int8, run.schedule.device)
    head = TunedHead(config, len(spec.rules)).initialise(run.seed)
    model = TunedModel(spec, proposer, encoder, head, TunedHabits())
    return model, _HeadObjective(head, list(_examples(model, _records(run, model))))


def _adapted(run: Run, start: CheckModel) -> tuple[TunedModel, Objective]:
    if not isinstance(start, TunedModel):
        raise OptionError("a head on a frozen encoder cannot be adapted; use init=accurate")
    rows = [row for source in run.sources("train") for row in run.sentences(source)]
    windows = start.proposer.windows(Batch([row.text for row in rows]))
    uses = Counter(
        habit_of(window, rows[window.source].text, edit)
        for window in windows
        for edit in _whole_edits(rows[window.source])
        if window.start <= edit.start and edit.end <= window.end
    )
    new = (habit for habit, n in uses.items() if habit and n >= _HABIT_USES)
    habits = TunedHabits(list(dict.fromkeys([*start.habits.listed, *new])))
    encoder, config = start.encoder, start.config
    if name := run.config["parts"]["adapters"]:
        holder = run.holder(f"adapters-{start.spec.language}", "parts.adapters", name)
        encoder = TunedEncoder.open(holder, start.proposer.scheme, config.int8, run.schedule.device)
    head = start.head.with_habits(len(habits.listed))
    model = TunedModel(start.spec, start.proposer, encoder, head, habits)
    correct = [Record(row.corrected()) for row in rows if row.edits]
    return model, _HeadObjective(head, list(_examples(model, [(r, 0.0) for r in rows + correct])))


def _whole_edits(row: Record) -> list[Edit]:
    """Alignment parts a phrase into words. Those that only a space parts are one habit."""
    edits: list[Edit] = []
    for edit in sorted(e for e in row.edits if e.fix is not None):
        if (
            edits
            and edits[-1].end <= edit.start
            and row.text[edits[-1].end : edit.start] in ("", " ")
        ):
            start, end, fix, _ = edits.pop()
            edits.append(Edit(start, edit.end, f"{fix}{row.text[end : edit.start]}{edit.fix}"))
        else:
            edits.append(edit)
    return edits


def _records(run: Run, model: TunedModel) -> list[tuple[Record, float]]:
    """What the adapters never saw, each with the share of its errors that have no mark."""
    sizes, random = run.config["scorer"]["sentences"], Random(run.seed)
    text: list[str] = []
    real: list[tuple[Record, float]] = []
    for source in run.sources("train"):
        if source.is_plain:
            text += list(filter(held_out, lines(source))) * source.repeat
        else:
            real += [(row, source.unmarked) for row in run.sentences(source) if not row.tags]
    random.shuffle(text)
    text, marked = list(dict.fromkeys(text)), [row for row, _ in real]
    marked = marked[:: 1 + len(marked) // _MOST_IMITATED]
    # A small corpus, such as a user's own, is none that the adapters learnt from.
    if len(real) > sizes["real"]:
        real = [own for own in real if own[0].edits and is_for_heads(own[0], model.spec.language)]
    real = random.sample(real, min(len(real), sizes["real"]))
    for source in run.sources("unseen"):
        marked += (rows := run.sentences(source))
        real += [(row, source.unmarked) for row in rows]
    recipe, made = importlib.import_module(model.spec.training), []
    if clean := text[sizes["correct"] :][: 4 * sizes["generated"]]:
        made = list(recipe.generate_errors(model.fast.model, clean, marked, run.task, random))
    made = random.sample(made, min(len(made), sizes["generated"]))
    return [*real, *((row, 0.0) for row in (*map(Record, text[: sizes["correct"]]), *made))]


def _examples(model: TunedModel, rows: Sequence[tuple[Record, float]]) -> Iterator[_Example]:
    for own in batched(rows, lambda _: 1, _BATCH):
        for window, span in model.spans(Batch([row.text for row, _ in own])):
            row, unmarked = own[window.source]
            if window.end - window.start < len(row.text.strip()):
                continue  # The marks of so long a sentence would have to be parted too.
            marks = model.proposer.slots(window, row.corrected()) if row.edits else []
            versions = {edit.applied(row.text) for edit in row.edits if edit.fix is not None}
            right = [
                i
                for i, (candidate, slots) in enumerate(
                    zip(span.candidates, span.slots, strict=True)
                )
                if candidate.edit.applied(row.text) in versions
                or (slots and all(slot in marks for slot in slots))
            ]
            if not right and _is_met(span, marks, model):
                right = [len(span.candidates)]
            vague = (edit for edit in row.edits if edit.fix is None)
            start, end, *_ = span.candidates[0].edit
            if right or not any(edit.start <= end and start <= edit.end for edit in vague):
                yield _Example(span, right, unmarked)


def _is_met(span: TunedSpan, marks: Sequence[SlotEdit], model: TunedModel) -> bool:
    """Whether the span holds an error that the check answers for."""
    answered, reach = model.proposer.tags, model.proposer.reach
    return any(
        abs((2 * mark.at - mark.gap) - (2 * slot.at - slot.gap)) <= reach
        and (answered is None or (not mark.gap and mark.tags[0] in answered))
        for mark in marks
        for slots in span.slots
        for slot in slots
    )
