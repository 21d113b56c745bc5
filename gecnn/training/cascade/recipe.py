"""The recipe of a cascade's head: the fast check's doubts, with the hub encoder's word on each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from random import Random
from typing import NamedTuple

from torch import Tensor

from gecnn.cascade.check import CascadeCheck
from gecnn.cascade.head import Case, Design, Head
from gecnn.corpora import Record
from gecnn.errors import CorpusError, OptionError
from gecnn.findings import Query
from gecnn.models import load_check
from gecnn.options import WORD_CHOICE, Options
from gecnn.scorers.calibration import Calibration
from gecnn.scorers.heads import as_stored, save_head
from gecnn.storage import open_task
from gecnn.training.calibrating import calibrate, chosen_calibration
from gecnn.training.cascade.errors import MAKERS, rough_lines
from gecnn.training.english.confusions import replacements
from gecnn.training.loop import fit
from gecnn.training.metrics import in_scope, tally, touched
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out

_BATCH = 256


class Example(NamedTuple):
    case: Case
    right: list[int]
    """The rivals that mend it."""


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    if run.config["init"]:
        raise OptionError("a hub head is trained anew; leave init out")
    tuning, task, name = run.calibration_records(), run.task, run.task["name"]
    head = Head(run.design(Design))
    check = CascadeCheck(
        name, load_check(open_task("fast", name)), head, Calibration(), run.schedule.device
    )
    pools = examples(check, *material(run, check), task["kinds"])
    if not any(pools.values()):
        raise CorpusError("the fast check doubts nothing in the training data; add sentences")
    lessons = Lessons(head, pools, run.seed)
    figures = {
        "log-likelihood of a place": fit(lessons, run.schedule, run.folder, run.seed)["score"]
    }
    as_stored(head)
    check.calibration = chosen_calibration(run.config, None)
    if tuning:
        figures |= calibrate(check, tuning, task["kinds"])
    save_head(head, out)
    return {"scorer": asdict(head.design), "calibration": asdict(check.calibration)}, figures


def material(run: Run, check: CascadeCheck) -> tuple[list[Record], list[Record]]:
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
    return list(map(Record, correct)), errors


def examples(
    check: CascadeCheck, correct: Sequence[Record], errors: Sequence[Record], kinds: str
) -> dict[str, list[Example]]:
    ranked = _to_rank(check, errors, kinds) if check.name in WORD_CHOICE else ()
    return {"finding": list(_to_find(check, [*correct, *errors], kinds)), "ranking": list(ranked)}


def _to_find(check: CascadeCheck, rows: Sequence[Record], kinds: str) -> Iterator[Example]:
    """Where no rival is the fix, any change is better than none."""
    for source, finding, case in check.doubts([row.text for row in rows], Options()):
        met, rivals = touched(rows[source], finding), finding.suggestions
        if case and all(in_scope(edit, kinds) for edit in met):
            tried = (
                tally(rows[source], [replace(finding, suggestions=[s])], kinds) for s in rivals
            )
            right = [i for i, outcome in enumerate(tried) if outcome.right]
            yield Example(case, right or list(range(len(rivals) * bool(met))))


def _to_rank(check: CascadeCheck, rows: Sequence[Record], kinds: str) -> Iterator[Example]:
    wanted = [
        (Query(r.text, *edit[:2]), meant)
        for r in rows
        for edit, (_, meant) in replacements(r, kinds)
    ]
    for (_, meant), (words, case) in zip(
        wanted, check.rankings([q for q, _ in wanted]), strict=True
    ):
        if right := [i for i, word in enumerate(words) if word.lower() == meant]:
            yield Example(case, right)


class Lessons:
    """The head is too small to learn its examples by heart, so all of them train it."""

    def __init__(self, head: Head, pools: Mapping[str, list[Example]], seed: int) -> None:
        self.model, self._seed = head, seed
        self._pools = {name: pool for name, pool in pools.items() if pool}

    def loss(self, step: int) -> Tensor:
        random = Random(f"{self._seed} {step}")
        return self._loss(
            {name: random.choices(pool, k=_BATCH) for name, pool in self._pools.items()}
        )

    def validate(self) -> dict[str, float]:
        return {"score": -self._loss(self._pools).item()}

    def _loss(self, batches: Mapping[str, Sequence[Example]]) -> Tensor:
        total = self.model.finding.out.bias.sum() * 0
        for name, batch in batches.items():
            cases, right = zip(*batch, strict=True)
            contests = self.model.get_submodule(name)(cases)
            total = total + contests.loss(right, changing=name == "ranking").mean()
        return total
