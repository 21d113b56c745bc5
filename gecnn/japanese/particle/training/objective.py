"""The particle head's batches and loss: pseudo-errors are the source, real ones the target."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from gecnn.corpora import Record
from gecnn.errors import CorpusError, OptionError
from gecnn.japanese.particle.head import SHARED, SOURCE, TARGET, PaperHead
from gecnn.japanese.particle.model import ParticleModel
from gecnn.japanese.particle.slots import slot_span
from gecnn.japanese.particle.table import CLASSES, PARTICLES
from gecnn.japanese.particle.training.errors import ErrorRates
from gecnn.japanese.particle.training.noise import untidy
from gecnn.pipeline.batch import Batch
from gecnn.scorers.networks import HABITS
from gecnn.training.objectives import Objective
from gecnn.training.runs import Config

# For each way of adapting, whose weights train on pseudo-errors and on real ones.
_DOMAINS = {
    "TRG": (None, SHARED),
    "SRC": (SHARED, None),
    "ALL": (SHARED, SHARED),
    "AUG": (SOURCE, TARGET),
}
_MOST_VALIDATED = 800


class Line(NamedTuple):
    """A correct sentence."""

    text: str
    error_share: float
    everyday: float
    """From 0 for formal prose to 1 for small talk."""


class ParticleObjective(Objective):
    def __init__(
        self,
        model: ParticleModel,
        rates: ErrorRates,
        text: Sequence[Line],
        real: Sequence[Record],
        dev: Sequence[Record],
        settings: Config,
        *,
        adapts: bool,
    ) -> None:
        if settings["adaptation"] not in _DOMAINS:
            raise OptionError(f"task.adaptation must be one of {', '.join(_DOMAINS)}")
        if (
            not isinstance(settings["multiplier"], int | float)
            or not 0 <= settings["multiplier"] <= 2
        ):
            raise OptionError("task.multiplier must be from 0 to 2")
        if not any(record.edits for record in real):
            raise CorpusError("the training data holds no pairs with a particle error; add some")
        self._model, self._rates = model, rates
        self._text, self._real, self._dev = text, real, dev[:_MOST_VALIDATED]
        self._settings, self._adapts = settings, adapts
        self.frozen = () if adapts else (HABITS,)

    def loss(self, random: Random, step: int) -> Tensor:
        settings, head = self._settings, self._model.head
        source, target = _DOMAINS[settings["adaptation"]]
        batches = []
        if source is not None:
            drawn = random.choices(self._text, k=settings["batch"]["pseudo"])
            noise, multiplier = 0 if self._adapts else settings["noise"], settings["multiplier"]
            corrupted = [
                self._rates.corrupt(
                    untidy(line, everyday, noise, random), share * multiplier, random
                )
                for line, share, everyday in drawn
            ]
            batches.append((corrupted, source))
        if target is not None:
            batches.append((random.choices(self._real, k=settings["batch"]["real"]), target))
        total = sum(crf + classes for crf, classes in (self._losses(*batch) for batch in batches))
        loss: Tensor = total / sum(len(records) for records, _ in batches) + head.ops.asarray(0)
        if isinstance(head, PaperHead):
            loss = loss + settings["prior"] * head.ops.weight("weights").square().sum()
        return loss

    def held_out_loss(self) -> Tensor:
        return self._losses(self._dev, TARGET)[0] / len(self._dev)

    def _losses(self, records: Sequence[Record], domain: int) -> tuple[Tensor, Tensor | float]:
        """Summed over the records: the CRF's loss, and that of guessing each slot's class."""
        batch = Batch([record.text for record in records])
        pieces, wanted = list(self._model.pieces(batch)), []
        for source, offset, _, analysis, slots, _ in pieces:
            fixes = {(e.start - offset, e.end - offset): e.text for e in records[source].edits}
            wanted += [CLASSES.get(fixes.get(slot_span(analysis, s), "?"), s.typed) for s in slots]
        gold = np.array(wanted, np.int64)
        # Spared, unlikely edits would show up only when right; just habits can bear that.
        spared = gold[:, None] == np.arange(len(PARTICLES)) if self._adapts else None
        lattices, meant, fits = self._model.score(pieces, domain, spared, batch)
        crf = lattices.loss(lattices.agreeing(gold[lattices.edits.spans] == meant)).sum()
        if fits is None or domain == TARGET:
            return crf, 0.0
        return crf, functional.nll_loss(
            fits, torch.from_numpy(gold).to(crf.device), reduction="sum"
        )
