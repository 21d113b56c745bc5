"""The head's objective, on sentences that the tagger never saw. Their candidates are found once."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.features import GrammarInputs, describe
from gecnn.english.grammar.model import GrammarModel
from gecnn.english.grammar.operations import INSERT
from gecnn.english.grammar.rules import Diagnosed, GrammarEdit, exclusions
from gecnn.english.grammar.training.examples import GrammarExample
from gecnn.english.passages import Sentence
from gecnn.errors import CorpusError
from gecnn.scorers.batches import batched
from gecnn.training.objectives import Objective
from gecnn.training.splits import hold_back

_BATCH_TOKENS = 3000


class GrammarCase(NamedTuple):
    group: Diagnosed
    inputs: GrammarInputs
    right: list[bool]
    unmarked: list[float]
    """For each edit: the chance that it has no mark, if it mends an error."""


def marked_edits(example: GrammarExample, model: GrammarModel) -> Iterator[GrammarEdit]:
    for at, (operation, *_) in example.mends:
        if at < len(example.tokens):
            token = example.tokens[at]
            meant = model.proposer.operations.result(token, operation)
            yield GrammarEdit(at, "" if operation >= INSERT else token, meant)


class GrammarObjective(Objective):
    def __init__(
        self,
        model: GrammarModel,
        examples: Mapping[str, Sequence[GrammarExample]],
        sizes: Mapping[str, int],
    ) -> None:
        self._model, self._sizes = model, sizes
        pools = {name: list(self._cases(own)) for name, own in examples.items()}
        self._pools = {name: pool for name, pool in pools.items() if pool}
        if not self._pools:
            raise CorpusError("the check doubts nothing in the training data; add more sentences")
        self._dev = {name: hold_back(pool) for name, pool in self._pools.items()}

    def loss(self, random: Random, step: int) -> Tensor:
        pools = self._pools.items()
        return self._loss(
            [c for name, pool in pools for c in random.choices(pool, k=self._sizes[name])]
        )

    def held_out_loss(self) -> Tensor:
        losses = [self._loss(cases) * self._sizes[name] for name, cases in self._dev.items()]
        return torch.stack(losses).sum() / max(sum(self._sizes[name] for name in self._dev), 1)

    def _loss(self, cases: Sequence[GrammarCase]) -> Tensor:
        """Paths with an unmarked edit agree with the marks too, as far as marks go missing."""
        head = self._model.head
        inputs = GrammarInputs(
            *map(np.concatenate, zip(*(case.inputs for case in cases), strict=True))
        )
        groups, scores = [case.group for case in cases], head.edit_scores(inputs)
        lattices, _ = self._model.lattices(groups, scores, inputs.ngram_gains)
        right = np.array([own for case in cases for own in case.right])
        unmarked = np.array([own for case in cases for own in case.unmarked])
        costs = np.append(np.where(right, 0, np.log(unmarked.clip(math.ulp(1)))), 0)
        arcs, core = lattices.arcs, lattices.lattices
        discount = head.ops.asarray((costs[arcs.edits] * (arcs.steps == 0))[lattices.origins])
        allowed = lattices.agreeing(right, unmarked > 0)
        # An optional edit must not take the place of a marked one.
        taken = np.zeros(int(lattices.edits.sizes.sum()) + 1, int)
        taken[lattices.edits.begins[right] + 1] = 1
        covers = taken.cumsum()[arcs.ends] > taken.cumsum()[arcs.begins]
        allowed &= (~covers | np.append(right, True)[arcs.edits])[lattices.origins]
        every = core.log_partition(lattices.scores, lattices.transitions)
        agreeing = core.log_partition(lattices.scores + discount, lattices.transitions, allowed)
        loss: Tensor = (every - agreeing).sum() / len(cases)
        return loss

    def _cases(self, examples: Sequence[GrammarExample]) -> Iterator[GrammarCase]:
        model = self._model
        for batch in batched(examples, lambda example: len(example.tokens) + 1, _BATCH_TOKENS):
            sentences = [Sentence(example.tokens) for example in batch]
            reading = model.shared.encoder.read([example.tokens for example in batch])
            proposed = model.proposer.propose(sentences, reading)
            described = describe(proposed, sentences, model.proposer)
            for group in model.diagnosed(sentences, proposed):
                example = batch[group.number]
                marked = set(map(_key, marked_edits(example, model)))
                right = [_key(edit) in marked for edit in group.edits]
                unmarked = [
                    1.0 if e.at in example.unknown else example.unmarked for e in group.edits
                ]
                if _fits_one_path(group, right):
                    inputs = GrammarInputs._make(column[group.rows] for column in described)
                    yield GrammarCase(group, inputs, right, unmarked)


def _key(edit: GrammarEdit) -> GrammarEdit:
    """The proposer chooses between `a` and `an` by the next word as typed."""
    chosen = edit.meant in INDEFINITE and edit.typed not in INDEFINITE
    return edit._replace(meant=INDEFINITE[0]) if chosen else edit


def _fits_one_path(group: Diagnosed, right: Sequence[bool]) -> bool:
    places = [edit.position for edit in group.edits]
    marked = [place for place, own in zip(places, right, strict=True) if own]
    return not any(
        right[min(pair)] and places[min(pair)] < place <= places[max(pair)]
        for pair in exclusions(group.edits, group.diagnoses)
        for place in marked
    )
