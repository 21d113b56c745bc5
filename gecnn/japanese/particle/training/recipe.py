"""The recipe of the particle check: a new head, or a trained one adapted to a user's errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from gecnn.corpora import Record
from gecnn.japanese.mistype.scans import TextScanner
from gecnn.japanese.mistype.training.data import is_for_head, single_errors
from gecnn.japanese.particle.head import ParticleConfig, make_head
from gecnn.japanese.particle.model import ParticleModel
from gecnn.japanese.particle.table import PhraseTable
from gecnn.japanese.particle.training.errors import ErrorRates, particle_errors
from gecnn.japanese.particle.training.objective import Line, ParticleObjective
from gecnn.scorers.encoder import Encoder
from gecnn.scorers.ngram import NgramModel
from gecnn.training.runs import Config, Run
from gecnn.training.splits import hold_back, reserved


def prepare(run: Run, start: ParticleModel | None) -> tuple[ParticleModel, ParticleObjective]:
    task = run.task
    text: list[Line] = []
    pairs: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            kept = (line for line in run.lines(source) if not reserved(line))
            # Formal prose has a lower share of errors, and is far less often untidy.
            everyday = 0 if source.technical else min(source.error_share, 1) ** 3
            text += [Line(line, source.error_share, everyday) for line in kept] * source.repeat
        else:
            pairs += run.sentences(source) * source.repeat
    real = list(map(particle_errors, pairs))
    dev = [particle_errors(r) for source in run.sources("dev") for r in run.sentences(source)]
    dev = dev or hold_back(real)
    text = text or [Line(record.corrected(), 1, 1) for record in real]
    if task["pseudo_sentences"] and task["pseudo_sentences"] < len(text):
        text = Random(run.seed).sample(text, task["pseudo_sentences"])

    rates = ErrorRates(real, *((0, 0) if start else (task["smoothing"], task["kana_rate"])))
    if start:
        # The trained head relies on the rates that it knows; the user's weigh in as habits.
        table = PhraseTable(dict.fromkeys(rates.table.rates, 0.01) | start.table.rates)
        model = ParticleModel(start.encoder, start.ngram, table, start.head, start.scanner)
    else:
        encoder, ngram, config = run.encoder("ja"), run.ngram("ja"), run.scorer(ParticleConfig)
        scanner = (
            _scanner(run, encoder, ngram) if task["scanner"] and config.kind != "paper" else None
        )
        head = make_head(config, encoder, scanner).initialise(run.seed)
        model = ParticleModel(encoder, ngram, rates.table, head, scanner)
        if task["noise"]:
            untidy = (particle_errors(pair, among_others=True) for pair in pairs)
            tidy = {record.text for record in (*real, *dev)}
            real += [record for record in untidy if record.text not in tidy]
        real += _natives(run)
    return model, ParticleObjective(model, rates, text, real, dev, task, adapts=start is not None)


def _scanner(run: Run, encoder: Encoder, ngram: NgramModel) -> TextScanner | None:
    """That of `parts.scanner`, unless it learned to read another encoder."""
    inherited = dict(run.inherited)
    checkpoint = run.part("scanner", "ja")
    if checkpoint.config["provenance"].get("encoder-ja") != inherited["encoder-ja"]:
        run.inherited = inherited
        return None
    with checkpoint.reading():
        return TextScanner.on(encoder, ngram, checkpoint)


def _natives(run: Run) -> list[Record]:
    """Natives' slips of particles that the scanner has not seen, and their corrected sentences."""
    pairs = (pair for source in run.sources("natives") for pair in run.sentences(source))
    unseen = (pair for pair in pairs if all(map(is_for_head, single_errors(pair))))
    slips = [record for record in map(particle_errors, unseen) if record.edits]
    return [*slips, *(Record(record.corrected()) for record in slips)]


def generate_errors(
    model: ParticleModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    rates = ErrorRates(map(particle_errors, real), task["smoothing"], task["kana_rate"])
    return (record for line in text if (record := rates.corrupt(line, 1.0, random)).edits)
