"""The ranker's batches, and its two losses: which word is meant, and whether one is."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from torch import Tensor

from gecnn.english.choice.evidence import Case, Examiner
from gecnn.english.choice.model import Head
from gecnn.english.choice.thesaurus import PARTS
from gecnn.errors import CorpusError
from gecnn.scorers.batches import batched
from gecnn.training.english.choice.errors import Slip
from gecnn.training.runs import Config
from gecnn.training.splits import hold_back

_BATCH = 200
RANKED = "ranked"
"""Pools whose name ends so teach only which word is meant."""


class Example(NamedTuple):
    case: Case
    right: list[int]
    """The arcs that mend it."""


def to_rank(examiner: Examiner, slips: Sequence[Slip]) -> Iterator[Example]:
    single = (slip for slip in slips if slip.size == len(slip.meant) == 1)
    for batch in batched(single, lambda _: 1, _BATCH):
        cases = examiner.asked([slip.tokens for slip in batch], [slip.at for slip in batch], PARTS)
        yield from (
            Example(c, right) for c, s in zip(cases, batch, strict=True) if (right := _right(c, s))
        )


def to_detect(examiner: Examiner, slips: Sequence[Slip]) -> Iterator[Example]:
    """Where the word meant is no rival, any change is better than none."""
    for batch in batched(slips, lambda _: 1, _BATCH):
        for case in examiner.doubted([slip.tokens for slip in batch]):
            if case.at == (slip := batch[case.source]).at:
                yield Example(case, _right(case, slip) or list(range(len(case.arcs))))


def to_keep(
    examiner: Examiner, sentences: Sequence[list[str]], *, rough: bool
) -> Iterator[Example]:
    """In `rough` sentences a preposition may well be wrong, so its arcs are left out."""
    for batch in batched(sentences, lambda _: 1, _BATCH):
        for case in examiner.doubted(batch):
            rows = [i for i, arc in enumerate(case.arcs) if not (rough and arc.is_preposition)]
            if rows:
                arcs = [case.arcs[i] for i in rows]
                yield Example(case._replace(arcs=arcs, evidence=case.evidence[rows]), [])


def _right(case: Case, slip: Slip) -> list[int]:
    return [
        i for i, arc in enumerate(case.arcs) if (arc.words, arc.size) == (slip.meant, slip.size)
    ]


class Lessons:
    def __init__(
        self, head: Head, pools: Mapping[str, list[Example]], settings: Config, seed: int
    ) -> None:
        self.model, self._settings, self._seed = head, settings, seed
        self._pools = {name: pool for name, pool in pools.items() if pool}
        if not self._pools:
            raise CorpusError("the training data holds no word that has rivals; add sentences")
        self._dev = {name: hold_back(pool) for name, pool in self._pools.items()}

    def loss(self, step: int) -> Tensor:
        random, sizes = Random(f"{self._seed} {step}"), self._settings["batch"]
        batches = {name: random.choices(pool, k=sizes[name]) for name, pool in self._pools.items()}
        penalty: Tensor = self._settings["habit_penalty"] * self.model.habits.square().sum()
        return self._loss(batches) + penalty

    def validate(self) -> dict[str, float]:
        return {"score": -self._loss(self._dev).item()}

    def _loss(self, batches: Mapping[str, Sequence[Example]]) -> Tensor:
        sizes = {name: self._settings["batch"][name] for name, batch in batches.items() if batch}
        total = self.model.habits.sum() * 0
        for name, size in sizes.items():
            cases, right = zip(*batches[name], strict=True)
            losses = self.model(cases).loss(right, changing=name.endswith(RANKED))
            total = total + losses.mean() * size / sum(sizes.values())
        return total
