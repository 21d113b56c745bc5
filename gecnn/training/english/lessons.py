"""The spelling head's batches and loss."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from random import Random

import torch
from torch import Tensor

from gecnn.english.spelling.edits import ErrorTables, Habit
from gecnn.english.spelling.head import SpellingHead
from gecnn.english.spelling.model import Parts, SpellingModel
from gecnn.english.spelling.places import Sentence
from gecnn.training.english.examples import Example, agreeing_arcs, gold_tags
from gecnn.training.english.mining import Pair, TableLearner, is_word_pair
from gecnn.training.english.slips import SlipMaker
from gecnn.training.runs import Config

_FOLDS = 3
_VALIDATION_BATCHES = 6
_LEVELS = (0.0, 0.5, 1.0, 1.0, 2.5)
"""Writers differ: a sentence's slips come at one of these times their rates."""


@dataclass
class Material:
    text: list[Example] = field(default_factory=list)
    """Correct sentences, which get generated errors."""
    tagged: list[Example] = field(default_factory=list)
    written: list[Example] = field(default_factory=list)
    """Sentences with their writers' own errors."""
    misspellings: list[Pair] = field(default_factory=list)
    """(meant, typed) without a sentence; they are planted in `text`."""

    def confusions(self) -> Counter[Pair]:
        marked = (pair for example in (*self.tagged, *self.written) for pair in example.pairs())
        return Counter(pair for pair in (*self.misspellings, *marked) if is_word_pair(*pair))

    def fold(self, number: int) -> Material:
        own = slice(number, None, _FOLDS)
        return Material(self.text, self.tagged[own], self.written[own], self.misspellings[own])


class Lessons:
    """Real errors are scored with tables learned from the other folds of the data.

    With tables that hold the very errors it is trained on, the head would learn to trust the
    tables far more than new text bears out.
    """

    def __init__(
        self,
        head: SpellingHead,
        parts: Parts,
        train: Material,
        dev: Material,
        earlier: Mapping[Pair, int],
        habits: Sequence[Habit],
        settings: Config,
        seed: int,
    ) -> None:
        self.model, self._settings, self._seed, self._dev = head, settings, seed, dev
        learner, everything = TableLearner(parts.lexicon), train.confusions() + Counter(earlier)
        self.tables: ErrorTables = learner.learn(everything, habits)
        self._places: dict[str, list[tuple[Example, int]]] = {
            meant: [] for meant, _ in train.misspellings
        }
        for example in train.text:
            for i, token in enumerate(example.tokens):
                if (places := self._places.get(token.lower())) is not None:
                    places.append((example, i))
        dev.misspellings = [pair for pair in dev.misspellings if self._places.get(pair[0])]
        self._folds = []
        for material in map(train.fold, range(_FOLDS)):
            own = material.confusions()
            model = SpellingModel(parts, learner.learn(everything - own, habits), head)
            material.misspellings = [
                pair for pair in material.misspellings if self._places[pair[0]]
            ]
            self._folds.append(
                (
                    model,
                    SlipMaker(parts.lexicon, own + Counter(earlier), settings["slips"]),
                    material,
                )
            )

    def loss(self, step: int) -> Tensor:
        model, slips, material = self._folds[step % _FOLDS]
        loss = self._loss(model, slips, material, Random(f"{self._seed} {step}"))
        penalty: float = self._settings["habit_penalty"]
        return loss + penalty * self.model.habits.square().sum()

    def validate(self) -> dict[str, float]:
        model, slips, _ = self._folds[0]
        losses = [
            self._loss(model, slips, self._dev, Random(i)) for i in range(_VALIDATION_BATCHES)
        ]
        return {"score": -torch.stack(losses).mean().item()}

    def _loss(
        self, model: SpellingModel, slips: SlipMaker, material: Material, random: Random
    ) -> Tensor:
        """Mean loss for a sentence."""
        sizes, mode = self._settings["batch"], model.design.mode

        def draw(examples: Sequence[Example], kind: str) -> list[Example]:
            return random.choices(examples, k=sizes[kind]) if examples else []

        tagged = draw(material.tagged, "tagged") if mode != "spelling" else []
        if mode == "joint":
            tagged = [
                slips.spoil(example, random, random.choice(_LEVELS) / 2) for example in tagged
            ]
        untagged = []
        if mode != "tags":
            untagged = draw(material.written, "written")
            untagged += [
                slips.spoil(e, random, random.choice(_LEVELS)) for e in draw(material.text, "text")
            ]
            for meant, typed in (
                random.choices(material.misspellings, k=sizes["planted"])
                if material.misspellings
                else ()
            ):
                example, i = random.choice(self._places[meant])
                untagged.append(slips.spoil(example, random, 1.0, (i, (1, typed))))

        total = self.model.transitions.new_zeros(())
        for examples, whole in ((tagged, True), (untagged, False)):
            if examples:
                tags = gold_tags(examples)
                scored = model.score(
                    [Sentence(example.tokens) for example in examples],
                    correct=mode == "joint" or not whole,
                    tag=mode == "joint" or whole,
                    whole=whole,
                    gold_tags=tags,
                )
                allowed = agreeing_arcs(scored, examples, tags)
                total = (
                    total + scored.lattices.loss(scored.scores, scored.transitions, allowed).sum()
                )
        return total / max(len(tagged) + len(untagged), 1)
