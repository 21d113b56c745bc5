"""The recipe of the particle check: a new head, or a trained one adapted to a user's errors."""

from __future__ import annotations

from pathlib import Path
from random import Random

from gecnn.corpora import Record
from gecnn.japanese.particle.check import ParticleCheck
from gecnn.japanese.particle.head import Design
from gecnn.japanese.particle.model import ParticleModel, make_head
from gecnn.japanese.particle.table import PhraseTable
from gecnn.training.calibrating import chosen_calibration
from gecnn.training.heads import finish_check, fit_head
from gecnn.training.japanese.errors import ErrorRates, particle_errors
from gecnn.training.japanese.lessons import Lessons
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import hold_back, reserved


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    tuning, task = run.calibration_records(), run.task
    start = ParticleCheck.load(run.start()) if run.config["init"] else None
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
        old = start.model
        table = PhraseTable(dict.fromkeys(rates.table.rates, 0.01) | old.table.rates)
        model = ParticleModel(old.encoder, old.ngram, table, run.unfreeze(old.head.float()))
    else:
        encoder = run.encoder("ja")
        head = make_head(run.design(Design), encoder)
        head.habits.requires_grad_(False)
        model = ParticleModel(encoder, run.ngram("ja"), rates.table, head)
    lessons = Lessons(model, rates, text, real, dev, task, run.seed)
    figures = fit_head(run, lessons, "sentence")
    check = ParticleCheck(
        model, chosen_calibration(run.config, start.calibration if start else None)
    )
    return finish_check(run, check, tuning, model.save(out), figures)
