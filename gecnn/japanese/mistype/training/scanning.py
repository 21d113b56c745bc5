"""The recipe of the scanner, which learns from generated errors and real ones."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from gecnn.documents.edits import Edit
from gecnn.errors import OptionError
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.edits import step_of
from gecnn.japanese.mistype.kana import KANJI
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.reader import ScannerReader
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.mistype.training.data import RealError, gather, is_for_head, is_slip
from gecnn.japanese.mistype.training.errors import MistypeErrors, count_spellings
from gecnn.japanese.mistype.training.growing import grown
from gecnn.japanese.particle.training.errors import ErrorRates, particle_errors
from gecnn.japanese.training.styles import restyled
from gecnn.training.loop import has_bfloat16
from gecnn.training.objectives import Objective, fit_network
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out

_N_FIXES, _SAMPLE, _MOST_COUNTED = 500, 15_000, 600_000
_LEARNERS_RATE = 3.0
"""Times the rates of the learners' pairs, in many of which no particle is wrong."""
Corrupted = tuple[str, Sequence[Edit]]


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    # The head learns on the held-out lines and errors how far to trust the scanner.
    text, every = gather(run, lambda line: not held_out(line))
    real = [error for error in every if is_slip(error) and not is_for_head(error)]
    random, encoder, task = Random(run.seed), run.encoder("ja"), run.task
    sample = [line for line, _ in random.choices(text, k=min(_SAMPLE, 20 * len(text)))]
    distinct = list(dict.fromkeys(line for line, _ in text))
    loanwords = Loanwords.count(distinct)
    homophones = count_spellings(random.sample(distinct, min(len(distinct), _MOST_COUNTED)))
    errors = MistypeErrors(homophones, loanwords, sample, real)
    mends = (mend for line in sample for mend in errors.corrupt(line, 3, random)[1])
    # The fixes of conversions come from the table of readings.
    counts = Counter(m.text for m in mends if m.text.strip() and not KANJI.search(m.text[1:]))
    fixes = ["", *(fix for fix, _ in counts.most_common(_N_FIXES))]
    scanner = Scanner(encoder, fixes, task["size"], task["layers"]).initialise(run.seed)
    if run.config["init"]:
        start = run.holder(task["name"], "init", str(run.config["init"]))
        with start.reading():
            old = Scanner.load(start, encoder)
        if old.size > scanner.size or old.depth > scanner.depth:
            raise OptionError(f"init needs task.size={old.size} task.layers={old.depth}, or more")
        scanner = grown(old, scanner)
    learners = [particle_errors(r) for own in run.sources("learners") for r in run.sentences(own)]
    batches = _Batches(
        errors, ErrorRates(learners, 0.5, 0.01) if learners else None, text, real, task
    )
    reader = ScannerReader(encoder, run.ngram("ja"), homophones)
    figures = fit_network(run, scanner, _ScannerObjective(scanner, reader, batches, run.seed))
    for part in (scanner, homophones, loanwords):
        part.save(out)
    return {}, figures


class _Batches(NamedTuple):
    errors: MistypeErrors
    learners: ErrorRates | None
    text: Sequence[tuple[str, float]]
    real: Sequence[RealError]
    task: Config

    def generated(self, random: Random) -> list[Corrupted]:
        batch: list[Corrupted] = []
        size = 0
        while size < self.task["batch_characters"]:
            line, everyday = random.choice(self.text)
            batch.append(self._corrupted(restyled(line, everyday, random), everyday, random))
            size += len(line) + 1
        return batch

    def pairs(self, random: Random) -> list[Corrupted]:
        """Real errors, each with its corrected sentence."""
        drawn = random.choices(self.real, k=self.task["real_pairs"]) if self.real else []
        return [row for text, e in drawn for row in ((text, [e]), (e.applied(text), []))]

    def _corrupted(self, line: str, everyday: float, random: Random) -> Corrupted:
        if self.learners and random.random() < everyday * self.task["learner_share"]:
            record = self.learners.corrupt(line, _LEARNERS_RATE, random)
            return record.text, record.edits
        chances = range(len(line) // 8 + 1)
        n = sum(random.random() < 8 * self.task["slip_rate"] for _ in chances)
        return self.errors.corrupt(line, n, random) if n else (line, [])


class _ScannerObjective(Objective):
    def __init__(self, model: Scanner, reader: ScannerReader, batches: _Batches, seed: int) -> None:
        self._scanner, self._reader, self._batches = model, reader, batches
        # Many real pairs are rewordings that no sentence shows, and would reward a timid model.
        self._dev = [
            r for step in range(-8, 0) for r in batches.generated(Random(f"{seed} {step}"))
        ]

    def loss(self, random: Random, step: int) -> Tensor:
        batch = self._batches.generated(random) + self._batches.pairs(random)
        steps, fixes = self._losses(batch)
        return (steps + fixes / 2) / len(batch)

    def held_out_loss(self) -> Tensor:
        steps, fixes = self._losses(self._dev)
        return (steps + fixes) / len(self._dev)

    def _losses(self, batch: Sequence[Corrupted]) -> tuple[Tensor, Tensor]:
        texts, model = [text for text, _ in batch], self._scanner
        inputs = self._reader.read(texts, list(map(analyse, texts)))
        steps, fillings, at = [int(Step.KEEP)] * len(inputs.owners), [], 0
        for text, mends in batch:
            for mend in mends:
                step, start = step_of(mend, text), at + mend.start
                size = 1 if step in (Step.INSERT, Step.SWAP) else mend.end - mend.start
                steps[start : start + size] = [step] * size
                if step in (Step.INSERT, Step.REPLACE):
                    fillings.append((start, step - Step.INSERT, model.fix_ids.get(mend.text, 0)))
            at += len(text) + 1
        device = model.ops.asarray(0).device
        with torch.autocast(device.type, torch.bfloat16, enabled=has_bfloat16(device)):
            states = model.states(inputs)
        rows, sides, fixes = torch.tensor(fillings, dtype=torch.int64).view(-1, 3).to(device).T
        filled = model.fillings(states[rows].float())[torch.arange(len(rows)), sides, fixes]
        wanted = torch.tensor(steps, device=device)
        return functional.nll_loss(
            model.steps(states.float()), wanted, reduction="sum"
        ), -filled.sum()
