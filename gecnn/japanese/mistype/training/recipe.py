"""The recipe of the mistype check: a new head on a scanner, or one adapted to a user's errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from gecnn.corpora import Edit, Record
from gecnn.errors import CorpusError
from gecnn.japanese.analysis import analyse, normalise
from gecnn.japanese.mistype.head import MistypeConfig, MistypeHead
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.model import MistypeModel
from gecnn.japanese.mistype.scans import TextScanner
from gecnn.japanese.mistype.training.data import gather, is_for_head, is_slip, single_errors
from gecnn.japanese.mistype.training.errors import MistypeErrors
from gecnn.japanese.mistype.training.examples import examples
from gecnn.japanese.mistype.versions import word_span
from gecnn.japanese.training.styles import restyled
from gecnn.training.objectives import SpanObjective
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out


def prepare(run: Run, start: MistypeModel | None) -> tuple[MistypeModel, SpanObjective]:
    task, random = run.task, Random(run.seed)
    apart = task["held_out_only"]
    lines, every = gather(run, held_out if apart else bool)
    real = [e for e in every if not apart or (is_for_head(e) and is_slip(e))]
    text = [
        line if start else restyled(line, everyday, random)
        for line, everyday in dict(lines).items()
    ]
    if start and not real:
        raise CorpusError("the training data holds no pairs that differ; add some")
    model = _adapted(start, real) if start else _new(run)

    sample = random.choices(text, k=min(len(text), 10_000))
    errors = MistypeErrors(model.reader.homophones, model.loanwords, sample, real)
    drawn = random.choices(text, k=0 if start else min(task["generated"], 10 * len(text)))
    corrupted = (errors.corrupt(line, 1, random) for line in drawn)
    generated = [(typed, mends[0]) for typed, mends in corrupted if mends]
    mended = (edit.applied(typed) for typed, edit in real)
    right = (normalise(line)[0] for own in run.sources("right") for line in run.lines(own))
    correct = [(line, None) for line in dict.fromkeys([*text, *mended, *right])]
    groups: dict[str, Sequence[tuple[str, Edit | None]]] = {
        "correct": correct,
        "generated": generated,
        "real": real,
    }
    pools = {name: list(examples(model, group)) for name, group in groups.items()}

    def sizes(step: int) -> dict[str, int]:
        """Generated errors give way to the real ones as the run goes on."""
        done = step / run.schedule.steps
        shares = {"correct": 1, "generated": 1 - done / 2, "real": 2 * done}
        return {name: 1 + int(task["batch"][name] * share) for name, share in shares.items()}

    return model, SpanObjective(model.head, model.head.span_scores, pools, sizes)


def generate_errors(
    model: MistypeModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    lines, seen = [normalise(line)[0] for line in text], [e for r in real for e in single_errors(r)]
    errors = MistypeErrors(model.reader.homophones, model.loanwords, lines, seen)
    for typed, mends in (errors.corrupt(line, 1, random) for line in lines):
        yield from (Record(typed, (mend,)) for mend in mends)


def _new(run: Run) -> MistypeModel:
    encoder, checkpoint = run.encoder("ja"), run.part("scanner", "ja")
    with checkpoint.reading():
        scanner = TextScanner.on(encoder, run.ngram("ja"), checkpoint)
        loanwords = Loanwords.load(checkpoint)
    head = MistypeHead(run.scorer(MistypeConfig), 0).initialise(run.seed)
    return MistypeModel(scanner, loanwords, head, [])


def _adapted(old: MistypeModel, real: Sequence[tuple[str, Edit]]) -> MistypeModel:
    habits = list(dict.fromkeys([*old.habits, *filter(None, (_habit(*error) for error in real))]))
    head = old.head.with_habits(len(habits))
    return MistypeModel(old.scanner, old.loanwords, head, habits)


def _habit(text: str, edit: Edit) -> tuple[str, str] | None:
    """The words at fault, as typed and as meant. A single character takes its neighbours along."""
    first, last = word_span(edit, analyse(edit.applied(text)))
    reach = int(last - first < 2)
    for start, end in analyse(text).spans:
        if start < first < end + reach:
            first = start
        if start - reach < last < end:
            last = end
            break
    typed = text[first:last]
    meant = text[first : edit.start] + edit.text + text[edit.end : last]
    return (typed, meant) if typed and (typed + meant).isprintable() else None
