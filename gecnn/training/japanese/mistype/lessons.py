"""The mistype head's batches and loss."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random
from typing import NamedTuple

import torch
from torch import Tensor

from gecnn.documents.dictionaries import Dictionary
from gecnn.errors import CorpusError
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.evidence import Case
from gecnn.japanese.mistype.head import Head
from gecnn.japanese.mistype.model import MistypeModel
from gecnn.japanese.mistype.places import THOROUGH
from gecnn.training.runs import Config
from gecnn.training.splits import hold_back


class Example(NamedTuple):
    case: Case
    right: int | None
    """The change that mends it, or one past the last for another fix; None if it is correct."""


def examples(model: MistypeModel, texts: Sequence[tuple[str, Change | None]]) -> list[Example]:
    """The places that the scanner doubts in these texts, each of which has one slip or none."""
    found = []
    for cases in model.cases([text for text, _ in texts], Dictionary(), THOROUGH):
        for case in cases:
            place, (text, mend) = case.place, texts[case.place.source]
            head, tail = text[: place.offset], text[place.offset + len(place.window) :]
            results = [head + change.applied(place.window) + tail for change in case.changes]
            if mend is None:
                found.append(Example(case, None))
            elif mend.applied(text) in results:
                found.append(Example(case, results.index(mend.applied(text))))
            elif mend.start - 1 <= place.offset + place.at <= mend.end:
                found.append(Example(case, len(results)))
    return found


class Lessons:
    """Generated slips give way to the real ones as the run goes on."""

    def __init__(
        self,
        head: Head,
        pools: Mapping[str, list[Example]],
        settings: Config,
        steps: int,
        seed: int,
    ) -> None:
        self.model, self._settings, self._steps, self._seed = head, settings, steps, seed
        self._pools = {name: pool for name, pool in pools.items() if pool}
        if not self._pools:
            raise CorpusError("the model doubts nothing in the training data; add more sentences")
        self._dev = [example for pool in self._pools.values() for example in hold_back(pool)]

    def loss(self, step: int) -> Tensor:
        random, sizes = Random(f"{self._seed} {step}"), self._settings["batch"]
        shares = {"generated": 1 - step / self._steps / 2, "real": 2 * step / self._steps}
        batch = [
            example
            for name, pool in self._pools.items()
            for example in random.choices(pool, k=1 + int(sizes[name] * shares.get(name, 1)))
        ]
        penalty: Tensor = self._settings["habit_penalty"] * self.model.habits.square().sum()
        return self._loss(batch) + penalty

    def validate(self) -> dict[str, float]:
        return {"score": -self._loss(self._dev).item()}

    def _loss(self, batch: Sequence[Example]) -> Tensor:
        scored = self.model([example.case for example in batch])
        agreeing = torch.zeros(scored.lattices.n_arcs, dtype=torch.bool)
        ends = [*scored.firsts[1:], len(agreeing)]
        for (case, right), first, end in zip(batch, scored.firsts, ends, strict=True):
            keeping = slice(first + len(case.changes) + 1, end)
            agreeing[keeping if right is None else first + right] = True
        loss: Tensor = scored.lattices.loss(scored.scores, scored.transitions, agreeing).mean()
        return loss
