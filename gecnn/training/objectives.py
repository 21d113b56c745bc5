"""What a check gives the training loop, and the one problem that is made of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from random import Random
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import Tensor

from gecnn.corpora import Record
from gecnn.errors import CorpusError
from gecnn.pipeline.checks import Check
from gecnn.pipeline.lattices import EditLattices, Edits
from gecnn.scorers.networks import HABITS, Network
from gecnn.scorers.ops import Array
from gecnn.training.loop import fit
from gecnn.training.runs import Run
from gecnn.training.splits import hold_back
from gecnn.training.torch_ops import TorchOps


class Objective(ABC):
    unit = "sentence"
    """What its loss is a mean over."""
    frozen: Collection[str] = ()
    """Weights that do not train."""
    calibrates = True

    @abstractmethod
    def loss(self, random: Random, step: int) -> Tensor:
        """Of a batch that depends on these two alone."""

    @abstractmethod
    def held_out_loss(self) -> Tensor: ...

    def tune(self, check: Check, rows: Sequence[Record]) -> dict[str, float]:
        """Set whatever is chosen on the calibration data and not trained, and give its figures."""
        return {}


class SpanExample(NamedTuple):
    span: Any
    """It has `features`, with a row for each candidate."""
    right: Collection[int]
    """The candidates that mend it; none if it is correct."""


class SpanObjective(Objective):
    """For spans whose features are worked out once. A step draws `sizes` of them from each pool;
    the pools in `ranked` teach only which edit is right, given that one is. `rank` scores those, if
    `score` does not."""

    unit = "span"

    def __init__(
        self,
        head: Network,
        score: Callable[[Sequence[Any]], Array],
        pools: Mapping[str, list[SpanExample]],
        sizes: Callable[[int], Mapping[str, int]],
        ranked: Collection[str] = (),
        rank: Callable[[Sequence[Any]], Array] | None = None,
    ) -> None:
        self._head, self._score, self._sizes, self._ranked = head, score, sizes, ranked
        self._rank = rank or score
        self._pools = {name: pool for name, pool in pools.items() if pool}
        if not self._pools:
            raise CorpusError(
                "the check has no candidates in the training data; add more sentences"
            )
        self._dev = {name: hold_back(pool) for name, pool in self._pools.items()}

    def loss(self, random: Random, step: int) -> Tensor:
        sizes = self._sizes(step)
        drawn = {name: random.choices(pool, k=sizes[name]) for name, pool in self._pools.items()}
        return self._loss(drawn, sizes)

    def held_out_loss(self) -> Tensor:
        return self._loss(self._dev, self._sizes(0))

    def _loss(self, batches: Mapping[str, list[SpanExample]], sizes: Mapping[str, int]) -> Tensor:
        losses = []
        for name, batch in batches.items():
            if batch:
                spans = [span for span, _ in batch]
                edits = Edits.apart([len(span.features) for span in spans])
                score = self._rank if name in self._ranked else self._score
                lattices = EditLattices.build(edits, score(spans), self._head.ops)
                right = np.array([i in own for s, own in batch for i in range(len(s.features))])
                own = lattices.loss(lattices.agreeing(right), changing=name in self._ranked)
                losses.append(own.mean() * sizes[name])
        return torch.stack(losses).sum() / max(sum(sizes[name] for name in batches), 1)


class _NetworkProblem(NamedTuple):
    ops: TorchOps
    objective: Objective
    seed: int
    habit_penalty: float

    @property
    def model(self) -> torch.nn.Module:
        return self.ops.module

    def loss(self, step: int) -> Tensor:
        loss = self.objective.loss(Random(f"{self.seed} {step}"), step)
        if self.habit_penalty:
            return loss + self.habit_penalty * self.ops.weight(HABITS).square().sum()
        return loss

    def validate(self) -> dict[str, float]:
        return {"score": -self.objective.held_out_loss().item()}


def fit_network(
    run: Run, network: Network, objective: Objective, frozen: Collection[str] = ()
) -> dict[str, float]:
    """Train in PyTorch, and leave the network ready to check."""
    network.ops = ops = TorchOps(network.weights, frozen)
    penalty = run.task.get("habit_penalty", 0) if HABITS in network.layout else 0
    problem = _NetworkProblem(ops, objective, run.seed, penalty)
    score = fit(problem, run.schedule, run.folder, run.seed)["score"]
    network.bind(ops.arrays())
    return {f"log-likelihood of a {objective.unit}": score}
