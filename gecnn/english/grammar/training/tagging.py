"""The recipe of the tagger: generated errors first, then more and more real ones among them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from random import Random

import numpy as np
import torch
from torch import Tensor

from gecnn.corpora import Record
from gecnn.english.grammar.cloze import ClozeReader
from gecnn.english.grammar.operations import KEEP, NO_INSERTION, Operations
from gecnn.english.grammar.tagger import GrammarTagger
from gecnn.english.grammar.training.examples import GrammarExample
from gecnn.english.grammar.training.material import GrammarMaterial, is_for_head
from gecnn.english.grammar.training.paradigms import build_paradigms
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.tokens import plain
from gecnn.english.training.text import shared_parts
from gecnn.training.objectives import Objective, fit_network
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out, hold_back

_TAG_IDS = {tag: number for number, tag in enumerate(TAGS)}
_DEV_SENTENCES = 1200


class TaggerObjective(Objective):
    unit = "token"

    def __init__(
        self, tagger: GrammarTagger, operations: Operations, material: GrammarMaterial, run: Run
    ) -> None:
        self._tagger, self._material, self._task = tagger, material, run.task
        self._encoder, self._reader = operations.shared.encoder, ClozeReader(operations)
        self._finish = run.schedule.steps * (1 - run.task["finish"])
        # A sentence that is repeated must not stand on both sides.
        real = hold_back(material.real)[:: max(len(material.real) // 20 // _DEV_SENTENCES, 1)]
        if len(real) < len(material.real):
            aside = set(map(id, real))
            material.real = [example for example in material.real if id(example) not in aside]
        self._dev = [*real, *material.generated(_DEV_SENTENCES, Random(0))]

    def loss(self, random: Random, step: int) -> Tensor:
        material = self._material
        sizes = self._task["batch" if step < self._finish else "final_batch"]
        examples = material.generated(sizes["generated"], random)
        examples += random.choices(material.real, k=sizes["real"] if material.real else 0)
        tagged = random.choices(material.tagged, k=sizes["tagged"] if material.tagged else 0)
        return self._loss(examples, tagged)

    def held_out_loss(self) -> Tensor:
        return torch.stack([self._loss(self._dev[i::16], ()) for i in range(16)]).mean()

    def _loss(self, examples: Sequence[GrammarExample], tagged: Sequence[Record]) -> Tensor:
        tagger, ops = self._tagger, self._tagger.ops
        sentences = [e.tokens for e in examples] + [[*map(plain, r.tokens)] for r in tagged]
        inputs = self._reader.inputs(self._encoder.read(sentences))
        states, scores = tagger(inputs)
        firsts = np.cumsum([0, *(len(example.tokens) + 1 for example in examples)]).tolist()
        size = firsts[-1]
        # For each operation: the chance that the marks are as they are, if it is the true one.
        agrees = np.zeros((size, scores.shape[1]), np.float32)
        agrees[:] = np.array([e.unmarked for e in examples])[inputs.owners[:size], None]
        agrees[:, [KEEP, NO_INSERTION]] = 1
        for first, example in zip(firsts, examples, strict=False):
            agrees[[first + at for at in example.unknown]] = 1
            for at, operations in example.mends:
                row = agrees[first + at]
                if inputs.possible[first + at, operations[0]]:
                    row[
                        slice(NO_INSERTION)
                        if operations[0] < NO_INSERTION
                        else slice(NO_INSERTION, None)
                    ] = 0
                    row[operations] = 1
        loss = torch.zeros(())
        for choice in (slice(NO_INSERTION), slice(NO_INSERTION, None)):
            chances = scores[:size, choice].softmax(1) * ops.asarray(agrees[:, choice])
            loss = loss - (chances.sum(1) + 1e-12).log().mean()
        tags = np.array([_TAG_IDS.get(t, -1) for r in tagged for t in (*r.tags, "")], int)
        if len(rows := np.flatnonzero(tags >= 0)):
            guesses = tagger.tags(ops.take(states, size + rows))
            loss = (
                loss - self._task["tag_weight"] * guesses[np.arange(len(rows)), tags[rows]].mean()
            )
        return loss


def train_tagger(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    shared = shared_parts(run)
    operations = Operations(shared, build_paradigms(shared.lexicon))
    material = GrammarMaterial(
        run, operations, lambda line: not held_out(line), lambda record: not is_for_head(record)
    )
    tagger = GrammarTagger(shared.encoder).initialise(run.seed)
    if run.config["init"]:
        start = run.holder(run.task["name"], "init", str(run.config["init"]))
        with start.reading():
            tagger.restore(start)
    figures = fit_network(run, tagger, TaggerObjective(tagger, operations, material, run))
    tagger.save(out)
    operations.paradigms.save(out)
    return {}, figures
