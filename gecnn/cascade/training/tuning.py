"""Tuning the hub encoder on real and generated errors, in either language."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from gecnn.cascade.download import fetch
from gecnn.cascade.tuned.reading import FILE, restored_tagger
from gecnn.cascade.tuned.schemes import Scheme, SlotEdit, Units
from gecnn.cascade.tuned.tagger import AdapterConfig, EditTagger
from gecnn.corpora import Record
from gecnn.pipeline.storage import write_arrays
from gecnn.scorers.batches import batched
from gecnn.training.loop import fit, has_bfloat16, open_device
from gecnn.training.runs import Config, Run
from gecnn.training.splits import fold_of

_N_HELD_BACK = 200
_NEVER = 1e-30


class TaggingExample(NamedTuple):
    units: Units
    edits: Sequence[SlotEdit] = ()
    unknown: Collection[int] = ()
    """Units of which nothing is learnt."""
    unmarked: float = 0.0
    """The chance that an error of this sentence has no mark."""


Generator = Callable[[int, Random], list[TaggingExample]]


def is_for_heads(record: Record, language: str) -> bool:
    """The adapters leave these real errors to the heads, as the taggers of `fast` do. An English
    essay stays whole, while a Japanese group is a repository, and too large for that.
    Japanese errors without a group are learners', all of which the fast check has learnt."""
    if language == "ja":
        return bool(record.group) and fold_of(record._replace(group=""), 8) == 0
    return fold_of(record, 12) == 0


def learnt(run: Run, records: Sequence[Record], language: str) -> list[Record]:
    """Those of `records` that the adapters may learn from."""
    spares = run.task["spare_for_heads"] or not run.config["init"]
    return [row for row in records if not (spares and is_for_heads(row, language))]


class _Tuning:
    def __init__(
        self, run: Run, model: EditTagger, real: list[TaggingExample], generate: Generator
    ) -> None:
        self.model, self._generate, self._task, self._seed = model, generate, run.task, run.seed
        random = Random(run.seed)
        self._real = random.sample(real, len(real))
        self._dev = self._real[:_N_HELD_BACK] + generate(min(len(real), _N_HELD_BACK), random)
        if len(real) > 20 * _N_HELD_BACK:
            seen = set(map(id, self._dev))
            self._real = [example for example in self._real if id(example) not in seen]

    def loss(self, step: int) -> Tensor:
        """Real errors come in turn, as there is seldom time to see them twice."""
        sizes, real = self._task["batch"], self._real
        turn = range(step * sizes["real"], (step + 1) * sizes["real"]) if real else ()
        made = self._generate(sizes["generated"], Random(f"{self._seed} {step}"))
        tags, words = self._losses([*(real[i % len(real)] for i in turn), *made])
        loss: Tensor = (tags + self._task["word_weight"] * words) / sum(sizes.values())
        return loss

    def validate(self) -> dict[str, float]:
        losses = [torch.stack(self._losses(own)) for own in batched(self._dev, lambda _: 1, 50)]
        tags, words = (torch.stack(losses).sum(0) / len(self._dev)).tolist()
        return {"score": -tags - self._task["word_weight"] * words, "tags": tags, "words": words}

    def _losses(self, batch: Sequence[TaggingExample]) -> tuple[Tensor, Tensor]:
        """The sums for its tags, and for the words that go with them."""
        model = self.model
        pairs = sorted(((model.encode(e.units), e) for e in batch), key=lambda p: len(p[0].pieces))
        tagged = model([encoded for encoded, _ in pairs])
        # How likely each tag is to have been marked as the slot is. The first tag changes nothing.
        marks = [np.zeros(own.shape, np.float32) for own in (tagged.tags, tagged.gaps)]
        asked, first = [], 0
        for encoded, (units, edits, unknown, unmarked) in pairs:
            for own in marks:
                own[first : first + len(units.spans)] = [1, *[unmarked] * (own.shape[1] - 1)]
                own[[first + at for at in unknown]] = 1
            for at, gap, tags, word in edits:
                marks[gap][first + at] = 0
                marks[gap][first + at, list(tags)] = 1
                if word and (column := model.column(word)) is not None:
                    barred = -1 if gap or encoded.columns[at] == column else encoded.columns[at]
                    asked.append((first + at, gap, column, barred))
            first += len(encoded.units)
        device = tagged.tags.device
        of_units, of_gaps = (
            (scores + torch.from_numpy(own + _NEVER).to(device).log()).logsumexp(1).sum()
            for scores, own in zip((tagged.tags, tagged.gaps), marks, strict=True)
        )
        loss = -of_units - of_gaps
        if not asked:
            return loss, torch.zeros_like(loss)
        rows, gaps, columns, bars = torch.tensor(asked, device=device).T
        scores = model.word_scores(model.queries(tagged, rows, gaps.bool()))
        is_typed = torch.arange(scores.shape[1], device=device) == bars[:, None]
        scores = scores.masked_fill(is_typed, -torch.inf)
        return loss, functional.cross_entropy(scores, columns, reduction="sum")


def tune(
    run: Run, out: Path, scheme: Scheme, real: list[TaggingExample], generate: Generator
) -> tuple[Config, dict[str, float]]:
    torch.manual_seed(run.seed)
    if run.config["init"]:
        start = run.holder(run.task["name"], "init", str(run.config["init"]))
        config = AdapterConfig(**start.config["adapters"])
        model, revision = restored_tagger(start, scheme)
    else:
        config = AdapterConfig(**run.task["adapters"])
        folder, revision = fetch(config.encoder, run.task["revision"])
        model = EditTagger(config, folder, scheme.n_tags, scheme.words)
    device = open_device(run.schedule.device)
    if has_bfloat16(device):
        model.lower_precision()
    elif device.type == "cpu":
        model.train_in_integers()
    figures = fit(_Tuning(run, model, real, generate), run.schedule, run.folder, run.seed)
    arrays = {name: weight.half().numpy() for name, weight in model.state_dict().items()}
    write_arrays(out / FILE, arrays)
    entries = {"format_version": 2, "adapters": asdict(config), "revision": revision}
    return entries, {"log-likelihood of a sentence": figures["score"]}
