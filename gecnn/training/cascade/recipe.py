"""The recipe of a cascade's head: the fast check's doubts, with the hub encoder's word on each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from random import Random
from typing import NamedTuple

from torch import Tensor

from gecnn.cascade.check import CascadeCheck
from gecnn.cascade.head import Case, Design, Head
from gecnn.cascade.hub import HubEncoder
from gecnn.corpora import Record
from gecnn.errors import CorpusError, OptionError
from gecnn.models import load_check
from gecnn.options import WORD_CHOICE, Options
from gecnn.scorers.calibration import Calibration
from gecnn.scorers.heads import save_head
from gecnn.storage import open_task
from gecnn.training.calibrating import chosen_calibration
from gecnn.training.cascade.errors import MAKERS, rough_lines
from gecnn.training.heads import finish_check, fit_head
from gecnn.training.metrics import in_scope, tally, touched
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out

_BATCH, _PROBE_PENALTY = 256, 0.5


class Example(NamedTuple):
    case: Case
    right: list[int]
    """The rivals that mend it."""


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    if run.config["init"]:
        raise OptionError("a hub head is trained anew; leave init out")
    tuning, task, name = run.calibration_records(), run.task, run.task["name"]
    design = run.design(Design)
    hub = HubEncoder.open(design.encoder, design.int8, run.schedule.device)
    head = Head(design, hub.width)
    check = CascadeCheck(name, load_check(open_task("fast", name)), hub, head, Calibration())
    pool = list(examples(check, material(run, check), task["kinds"]))
    if not pool:
        raise CorpusError("the fast check doubts nothing in the training data; add sentences")
    lessons = Lessons(head, pool, run.seed)
    figures = fit_head(run, lessons, "place")
    check.calibration = chosen_calibration(run.config, None)
    save_head(head, out)
    return finish_check(run, check, tuning, {"scorer": asdict(head.design)}, figures)


def material(run: Run, check: CascadeCheck) -> list[Record]:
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
    made = (
        list(
            MAKERS[check.name](check.base, text[-4 * sizes["generated"] :], real, run.task, random)
        )
        if text
        else []
    )
    marked = [row for row in real if any(in_scope(e, run.task["kinds"]) for e in row.edits)]
    errors = [
        row
        for rows, n in ((made, sizes["generated"]), (marked, sizes["real"]))
        for row in random.sample(rows, min(len(rows), n))
    ]
    correct = text[: sizes["correct"]]
    if check.name in WORD_CHOICE:
        correct[::2] = rough_lines(check.base, correct[::2], random)
    return [*map(Record, correct), *errors]


def examples(check: CascadeCheck, rows: Sequence[Record], kinds: str) -> Iterator[Example]:
    """Where no rival is the fix, any change is better than none."""
    for source, finding, case in check.doubts([row.text for row in rows], Options()):
        met, rivals = touched(rows[source], finding), finding.suggestions
        if case and all(in_scope(edit, kinds) for edit in met):
            tried = (
                tally(rows[source], [replace(finding, suggestions=[s])], kinds) for s in rivals
            )
            right = [i for i, outcome in enumerate(tried) if outcome.right]
            yield Example(case, right or list(range(len(rivals) * bool(met))))


class Lessons:
    """The head is held too small to learn its examples by heart, so all of them train it."""

    def __init__(self, head: Head, pool: Sequence[Example], seed: int) -> None:
        self.model, self._pool, self._seed = head, pool, seed

    def loss(self, step: int) -> Tensor:
        batch = Random(f"{self._seed} {step}").choices(self._pool, k=_BATCH)
        return self._loss(batch) + _PROBE_PENALTY * self.model.probe.square().mean()

    def validate(self) -> dict[str, float]:
        return {"score": -self._loss(self._pool).item()}

    def _loss(self, batch: Sequence[Example]) -> Tensor:
        cases, right = zip(*batch, strict=True)
        loss: Tensor = self.model(cases).loss(right).mean()
        return loss
