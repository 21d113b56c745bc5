"""The recipe of the particle check: a new head, or a trained one adapted to a user's errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from gecnn.corpora import Record
from gecnn.japanese.particle.head import ParticleConfig, make_head
from gecnn.japanese.particle.model import ParticleModel
from gecnn.japanese.particle.table import PhraseTable
from gecnn.japanese.particle.training.errors import ErrorRates, particle_errors
from gecnn.japanese.particle.training.objective import ParticleObjective
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import hold_back, reserved


def prepare(run: Run, start: ParticleModel | None) -> tuple[ParticleModel, ParticleObjective]:
    task = run.task
    text: list[tuple[str, float]] = []
    real: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            kept = (line for line in lines(source) if not reserved(line))
            text += [(line, source.error_share) for line in kept] * source.repeat
        else:
            real += [particle_errors(record) for record in run.sentences(source)] * source.repeat
    dev = [particle_errors(r) for source in run.sources("dev") for r in run.sentences(source)]
    dev = dev or hold_back(real)
    text = text or [(record.corrected(), 1.0) for record in real]
    if task["pseudo_sentences"] and task["pseudo_sentences"] < len(text):
        text = Random(run.seed).sample(text, task["pseudo_sentences"])

    rates = ErrorRates(real, *((0, 0) if start else (task["smoothing"], task["kana_rate"])))
    if start:
        # The trained head relies on the rates that it knows; the user's weigh in as habits.
        table = PhraseTable(dict.fromkeys(rates.table.rates, 0.01) | start.table.rates)
        model = ParticleModel(start.encoder, start.ngram, table, start.head)
    else:
        encoder = run.encoder("ja")
        head = make_head(run.scorer(ParticleConfig), encoder).initialise(run.seed)
        model = ParticleModel(encoder, run.ngram("ja"), rates.table, head)
    return model, ParticleObjective(model, rates, text, real, dev, task, adapts=start is not None)


def generate_errors(
    model: ParticleModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    rates = ErrorRates(map(particle_errors, real), task["smoothing"], task["kana_rate"])
    return (record for line in text if (record := rates.corrupt(line, 1.0, random)).edits)
