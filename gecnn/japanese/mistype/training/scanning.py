"""The recipe of the scanner, which learns from generated errors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random

import torch
from torch import Tensor
from torch.nn import functional

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.edits import step_of
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.reader import ScannerReader
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.japanese.mistype.training.data import gather
from gecnn.japanese.mistype.training.errors import MistypeErrors, count_spellings
from gecnn.training.loop import has_bfloat16
from gecnn.training.objectives import Objective, fit_network
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out

_N_FIXES, _SAMPLE, _MOST_COUNTED = 400, 15_000, 450_000
Corrupted = tuple[str, Sequence[Edit]]


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    # The head learns on the held-out lines how far to trust the scanner.
    text, real = gather(run, lambda line: not held_out(line))
    random, encoder = Random(run.seed), run.encoder("ja")
    sample = random.choices(text, k=min(_SAMPLE, 20 * len(text)))
    distinct = list(dict.fromkeys(text))
    loanwords = Loanwords.count(distinct)
    if run.config["init"]:
        start = run.holder(run.task["name"], "init", str(run.config["init"]))
        with start.reading():
            homophones = Homophones.load(start)
            scanner = Scanner.load(start, encoder.width)
        errors = MistypeErrors(homophones, loanwords, sample, real)
    else:
        homophones = count_spellings(random.sample(distinct, min(len(distinct), _MOST_COUNTED)))
        errors = MistypeErrors(homophones, loanwords, sample, real)
        mends = (mend for line in sample for mend in errors.corrupt(line, 3, random)[1])
        fixes = Counter(mend.text for mend in mends if mend.text.strip()).most_common(_N_FIXES)
        scanner = Scanner(encoder.width, ["", *(fix for fix, _ in fixes)]).initialise(run.seed)
    reader = ScannerReader(encoder, run.ngram("ja"), homophones)
    objective = _ScannerObjective(scanner, reader, errors, text, run.task, run.seed)
    figures = fit_network(run, scanner, objective)
    for part in (scanner, homophones, loanwords):
        part.save(out)
    return {}, figures


class _ScannerObjective(Objective):
    def __init__(
        self,
        model: Scanner,
        reader: ScannerReader,
        errors: MistypeErrors,
        text: Sequence[str],
        settings: Config,
        seed: int,
    ) -> None:
        self._scanner, self._reader, self._errors = model, reader, errors
        self._text, self._settings = text, settings
        # Many real pairs are rewordings that no sentence shows, and would reward a timid model.
        self._dev = [row for step in range(-8, 0) for row in self._batch(Random(f"{seed} {step}"))]

    def loss(self, random: Random, step: int) -> Tensor:
        batch = self._batch(random)
        steps, fixes = self._losses(batch)
        return (steps + fixes / 2) / len(batch)

    def held_out_loss(self) -> Tensor:
        steps, fixes = self._losses(self._dev)
        return (steps + fixes) / len(self._dev)

    def _batch(self, random: Random) -> list[Corrupted]:
        batch: list[Corrupted] = []
        size = 0
        while size < self._settings["batch_characters"]:
            line = random.choice(self._text)
            chances = range(len(line) // 8 + 1)
            n = sum(random.random() < 8 * self._settings["slip_rate"] for _ in chances)
            batch.append(self._errors.corrupt(line, n, random) if n else (line, []))
            size += len(line) + 1
        return batch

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
