"""The recipe of the mistype check: a new head on a scanner, or one adapted to a user's slips."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from random import Random

from gecnn.errors import CorpusError
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.check import MistypeCheck
from gecnn.japanese.mistype.facts import word_span
from gecnn.japanese.mistype.features import Reader
from gecnn.japanese.mistype.head import Design, Head
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.model import MistypeModel
from gecnn.japanese.mistype.scanner import Scanner
from gecnn.scorers.heads import with_habits
from gecnn.training.calibrating import chosen_calibration
from gecnn.training.heads import finish_check, fit_head
from gecnn.training.japanese.mistype.lessons import Lessons, examples
from gecnn.training.japanese.mistype.material import gather
from gecnn.training.japanese.mistype.slips import Slips
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    tuning, task, random = run.calibration_records(), run.task, Random(run.seed)
    text, real = gather(run, held_out if task["held_out_only"] else bool)
    start = MistypeCheck.load(run.start()) if run.config["init"] else None
    if start and not real:
        raise CorpusError("the training data holds no pairs that differ; add some")
    model = _adapted(run, start.model, real) if start else _new(run)

    sample = random.choices(text, k=min(len(text), 10_000))
    slips = Slips(model.reader.homophones, model.loanwords, sample, real)
    drawn = random.choices(text, k=0 if start else min(task["generated"], 10 * len(text)))
    spoilt = (slips.spoil(line, 1, random) for line in drawn)
    generated = [(typed, mends[0]) for typed, mends in spoilt if mends]
    correct = [(line, None) for line in dict.fromkeys(text)]
    groups: dict[str, Sequence[tuple[str, Change | None]]] = {
        "correct": correct,
        "generated": generated,
        "real": real,
    }
    pools = {name: examples(model, group) for name, group in groups.items()}
    lessons = Lessons(model.head, pools, task, run.schedule.steps, run.seed)
    figures = fit_head(run, lessons, "place")
    check = MistypeCheck(
        model, chosen_calibration(run.config, start.calibration if start else None)
    )
    return finish_check(run, check, tuning, model.save(out), figures)


def _new(run: Run) -> MistypeModel:
    encoder, checkpoint = run.encoder("ja"), run.part("scanner", "ja")
    with checkpoint.reading():
        reader = Reader(encoder, run.ngram("ja"), Homophones.load(checkpoint))
        scanner, loanwords = Scanner.load(checkpoint, encoder.width), Loanwords.load(checkpoint)
    return MistypeModel(reader, scanner, loanwords, Head(run.design(Design), 0), [])


def _adapted(run: Run, old: MistypeModel, real: Sequence[tuple[str, Change]]) -> MistypeModel:
    habits = list(dict.fromkeys([*old.habits, *filter(None, (_habit(*slip) for slip in real))]))
    head = with_habits(old.head, len(habits))
    return MistypeModel(old.reader, old.scanner, old.loanwords, run.unfreeze(head), habits)


def _habit(text: str, change: Change) -> tuple[str, str] | None:
    """The words at fault, as typed and as meant. A single character takes its neighbours along."""
    first, last = word_span(change, analyse(change.applied(text)))
    reach = int(last - first < 2)
    for start, end in analyse(text).spans:
        if start < first < end + reach:
            first = start
        if start - reach < last < end:
            last = end
            break
    typed = text[first:last]
    meant = text[first : change.start] + change.fix + text[change.end : last]
    return (typed, meant) if typed and (typed + meant).isprintable() else None
