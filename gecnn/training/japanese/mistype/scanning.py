"""The recipe of the scanner, which learns from generated slips."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from random import Random

import torch
from torch import Tensor
from torch.nn import functional

from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.features import Reader
from gecnn.japanese.mistype.homophones import Homophones
from gecnn.japanese.mistype.loanwords import Loanwords
from gecnn.japanese.mistype.scanner import Scanner, Step
from gecnn.scorers.heads import moved
from gecnn.training.japanese.mistype.material import gather
from gecnn.training.japanese.mistype.slips import Slips, count_spellings
from gecnn.training.loop import fit, has_bfloat16
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out

_N_FIXES, _SAMPLE, _MOST_COUNTED = 400, 15_000, 450_000
Spoilt = tuple[str, Sequence[Change]]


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
            scanner = Scanner.load(start, encoder.width).float().requires_grad_()
        slips = Slips(homophones, loanwords, sample, real)
    else:
        homophones = count_spellings(random.sample(distinct, min(len(distinct), _MOST_COUNTED)))
        slips = Slips(homophones, loanwords, sample, real)
        mends = (mend for line in sample for mend in slips.spoil(line, 3, random)[1])
        fixes = Counter(mend.fix for mend in mends if mend.fix.strip()).most_common(_N_FIXES)
        scanner = Scanner(encoder.width, ["", *(fix for fix, _ in fixes)])
    reader = Reader(encoder, run.ngram("ja"), homophones)
    lessons = _Lessons(scanner, reader, slips, text, run.task, run.seed)
    fit(lessons, run.schedule, run.folder, run.seed)
    for part in (scanner, homophones, loanwords):
        part.save(out)
    with torch.no_grad():
        return {}, {"log-likelihood of a sentence": lessons.validate()["score"]}


class _Lessons:
    def __init__(
        self,
        model: Scanner,
        reader: Reader,
        slips: Slips,
        text: Sequence[str],
        settings: Config,
        seed: int,
    ) -> None:
        self.model, self._reader, self._slips = model, reader, slips
        self._text, self._settings, self._seed = text, settings, seed
        # Many real pairs are rewordings that no sentence shows, and would reward a timid model.
        self._dev = [row for step in range(-8, 0) for row in self._batch(step)]

    def loss(self, step: int) -> Tensor:
        batch = self._batch(step)
        places, fixes = self._losses(batch)
        return (places + fixes / 2) / len(batch)

    def validate(self) -> dict[str, float]:
        places, fixes = self._losses(self._dev)
        return {"score": -(places + fixes).item() / len(self._dev)}

    def _batch(self, step: int) -> list[Spoilt]:
        random = Random(f"{self._seed} {step}")
        batch: list[Spoilt] = []
        size = 0
        while size < self._settings["batch_characters"]:
            line = random.choice(self._text)
            chances = range(len(line) // 8 + 1)
            n = sum(random.random() < 8 * self._settings["slip_rate"] for _ in chances)
            batch.append(self._slips.spoil(line, n, random) if n else (line, []))
            size += len(line) + 1
        return batch

    def _losses(self, batch: Sequence[Spoilt]) -> tuple[Tensor, Tensor]:
        texts, model = [text for text, _ in batch], self.model
        features = moved(self._reader.read(texts, list(map(analyse, texts))), model)
        steps, fillings, at = [int(Step.KEEP)] * len(features.owners), [], 0
        for text, mends in batch:
            for mend in mends:
                step, start = mend.step(text), at + mend.start
                size = 1 if step in (Step.INSERT, Step.SWAP) else mend.end - mend.start
                steps[start : start + size] = [step] * size
                if step in (Step.INSERT, Step.REPLACE):
                    fillings.append((start, step - Step.INSERT, model.fix_ids.get(mend.fix, 0)))
            at += len(text) + 1
        device = features.owners.device
        with torch.autocast(device.type, torch.bfloat16, enabled=has_bfloat16(device)):
            states = model(features)
        rows, sides, fixes = torch.tensor(fillings, dtype=torch.int64).view(-1, 3).to(device).T
        filled = model.fillings(states[rows].float())[torch.arange(len(rows)), sides, fixes]
        wanted = torch.tensor(steps, device=device)
        return functional.nll_loss(
            model.steps(states.float()), wanted, reduction="sum"
        ), -filled.sum()
