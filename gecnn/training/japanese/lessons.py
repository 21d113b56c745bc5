"""The particle head's batches and loss: pseudo-errors are the source, real ones the target."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from gecnn.corpora import Record
from gecnn.errors import CorpusError, OptionError
from gecnn.japanese.analysis import analyse
from gecnn.japanese.particle.check import slot_span
from gecnn.japanese.particle.head import SHARED, SOURCE, TARGET, PaperHead
from gecnn.japanese.particle.model import ParticleModel, Sentence
from gecnn.japanese.particle.slots import find_slots
from gecnn.japanese.particle.table import CLASSES
from gecnn.training.japanese.errors import ErrorRates
from gecnn.training.runs import Config

# For each way of adapting, whose weights train on pseudo-errors and on real ones.
_DOMAINS = {
    "TRG": (None, SHARED),
    "SRC": (SHARED, None),
    "ALL": (SHARED, SHARED),
    "AUG": (SOURCE, TARGET),
}
_MOST_VALIDATED = 800


class Lessons:
    def __init__(
        self,
        model: ParticleModel,
        rates: ErrorRates,
        text: Sequence[tuple[str, float]],
        real: Sequence[Record],
        dev: Sequence[Record],
        settings: Config,
        seed: int,
    ) -> None:
        """`text` holds correct sentences, each with its share of the pseudo-errors."""
        if settings["adaptation"] not in _DOMAINS:
            raise OptionError(f"task.adaptation must be one of {', '.join(_DOMAINS)}")
        if (
            not isinstance(settings["multiplier"], int | float)
            or not 0 <= settings["multiplier"] <= 2
        ):
            raise OptionError("task.multiplier must be from 0 to 2")
        if not any(record.edits for record in real):
            raise CorpusError("the training data holds no pairs with a particle error; add some")
        self.model, self._crf, self._rates = model.head, model, rates
        self._text, self._real, self._dev = text, real, dev[:_MOST_VALIDATED]
        self._settings, self._seed = settings, seed

    def loss(self, step: int) -> Tensor:
        settings, random = self._settings, Random(f"{self._seed} {step}")
        source, target = _DOMAINS[settings["adaptation"]]
        batches = []
        if source is not None:
            drawn = random.choices(self._text, k=settings["batch"]["pseudo"])
            spoilt = [
                self._rates.spoil(t, share * settings["multiplier"], random) for t, share in drawn
            ]
            batches.append((spoilt, source))
        if target is not None:
            batches.append((random.choices(self._real, k=settings["batch"]["real"]), target))
        total = sum(crf + classes for crf, classes in (self._losses(*batch) for batch in batches))
        penalty = settings["habit_penalty"] * self.model.habits.square().sum()
        if isinstance(self.model, PaperHead):
            penalty = penalty + settings["prior"] * self.model.weights.square().sum()
        loss: Tensor = total / sum(len(records) for records, _ in batches) + penalty
        return loss

    def validate(self) -> dict[str, float]:
        return {"score": -self._losses(self._dev, TARGET)[0].item() / len(self._dev)}

    def _losses(self, records: Sequence[Record], domain: int) -> tuple[Tensor, Tensor | float]:
        """Summed over the records: the CRF's loss, and that of guessing each slot's class."""
        sentences: list[Sentence] = []
        wanted = []
        for record in records:
            analysis = analyse(record.text)
            slots = find_slots(record.text, analysis, self._crf.table.typed, frozenset())
            fixes = {(edit.start, edit.end): edit.fix or "" for edit in record.edits}
            wanted += [CLASSES.get(fixes.get(slot_span(analysis, s), "?"), s.typed) for s in slots]
            sentences.append((analysis.words, slots))
        gold = torch.tensor(wanted, dtype=torch.int64)
        scored = self._crf.score(sentences, domain, gold)

        # Of two right changes over one word, the lattice can take only one.
        words, right = scored.words, np.append(gold.numpy()[scored.slots] == scored.meant, False)
        changed = np.zeros(words.ends.max(initial=0), bool)
        changed[words.begins[right[words.changes]]] = True
        allowed = np.where(words.changes < 0, ~changed[words.begins], right[words.changes])
        agreeing = torch.from_numpy(allowed[scored.origins])
        crf = scored.lattices.loss(scored.scores, scored.transitions, agreeing).sum()
        if scored.fits is None or domain == TARGET:
            return crf, 0.0
        return crf, functional.nll_loss(scored.fits, gold.to(crf.device), reduction="sum")
