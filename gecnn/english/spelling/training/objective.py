"""The spelling head's batches and loss."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from random import Random

import torch
from torch import Tensor

from gecnn.corpora import Record
from gecnn.english.parts import EnglishParts
from gecnn.english.passages import Sentence
from gecnn.english.spelling.edits import ErrorTables, Habit
from gecnn.english.spelling.head import SpellingHead
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.terms import N_PARTS, TermTable
from gecnn.english.spelling.training.errors import SpellingErrors
from gecnn.english.spelling.training.examples import (
    MarkedSentence,
    agreeing_arcs,
    gold_tags,
    heading,
)
from gecnn.english.spelling.training.mining import Pair, TableLearner, is_word_pair
from gecnn.pipeline.checks import Check
from gecnn.training.calibrating import calibrate
from gecnn.training.objectives import Objective
from gecnn.training.runs import Config

_FOLDS = N_PARTS
_LAMBDAS = (0.2, 0.3, 0.45, 0.65, 1.0)
_VALIDATION_BATCHES = 6
_LEVELS = (0.0, 0.5, 1.0, 1.0, 2.5)
"""Writers differ: a sentence's errors come at one of these times their rates."""
_EDITED = (0.0, 0.0, 0.0, 0.7)
"""The same for technical prose."""


@dataclass
class SpellingData:
    text: list[MarkedSentence] = field(default_factory=list)
    """Correct sentences, which get generated errors."""
    tagged: list[MarkedSentence] = field(default_factory=list)
    written: list[MarkedSentence] = field(default_factory=list)
    """Sentences with their writers' own errors."""
    misspellings: list[Pair] = field(default_factory=list)
    """(meant, typed) without a sentence; they are planted in `text`."""
    technical: list[list[MarkedSentence]] = field(default_factory=list)
    """Correct sentences, in the parts in which the table of terms counted them."""
    rare: list[list[MarkedSentence]] = field(default_factory=list)
    """Those of them that hold a word which the lexicon does not know."""

    def confusions(self) -> Counter[Pair]:
        marked = (pair for example in (*self.tagged, *self.written) for pair in example.pairs())
        return Counter(pair for pair in (*self.misspellings, *marked) if is_word_pair(*pair))

    def fold(self, number: int) -> SpellingData:
        own = slice(number, None, _FOLDS)
        return SpellingData(
            self.text,
            self.tagged[own],
            self.written[own],
            self.misspellings[own],
            self.technical[own],
            self.rare[own],
        )


class SpellingObjective(Objective):
    """Real errors are scored with tables learned from the other folds of the data.

    With tables that hold the very errors it is trained on, the head would learn to trust the
    tables far more than new text bears out. Technical prose is likewise scored without its own
    part of the table of terms, as another project's would be.
    """

    def __init__(
        self,
        head: SpellingHead,
        shared: EnglishParts,
        terms: TermTable,
        train: SpellingData,
        dev: SpellingData,
        earlier: Mapping[Pair, int],
        habits: Sequence[Habit],
        settings: Config,
    ) -> None:
        self._head, self._settings, self._dev = head, settings, dev
        self.calibrates = head.config.mode != "tags"
        learner, everything = TableLearner(shared.lexicon), train.confusions() + Counter(earlier)
        self.tables: ErrorTables = learner.learn(everything, habits)
        self._uses: dict[str, list[tuple[MarkedSentence, int]]] = {
            meant: [] for meant, _ in train.misspellings
        }
        for example in train.text:
            for i, token in enumerate(example.tokens):
                if (uses := self._uses.get(token.lower())) is not None:
                    uses.append((example, i))
        dev.misspellings = [pair for pair in dev.misspellings if self._uses.get(pair[0])]
        self._folds = []
        for number, material in enumerate(map(train.fold, range(_FOLDS))):
            own = material.confusions()
            model = SpellingModel(
                shared, learner.learn(everything - own, habits), terms.without(number), head
            )
            material.misspellings = [pair for pair in material.misspellings if self._uses[pair[0]]]
            self._folds.append(
                (
                    model,
                    SpellingErrors(
                        shared.lexicon, own + Counter(earlier), settings["slips"], terms.targets
                    ),
                    material,
                )
            )

    def loss(self, random: Random, step: int) -> Tensor:
        return self._loss(*self._folds[step % _FOLDS], random)

    def held_out_loss(self) -> Tensor:
        model, errors, _ = self._folds[0]
        losses = (
            self._loss(model, errors, self._dev, Random(i)) for i in range(_VALIDATION_BATCHES)
        )
        return torch.stack(list(losses)).mean()

    def tune(self, check: Check, rows: Sequence[Record]) -> dict[str, float]:
        """The paper chooses λ, the n-gram costs' weight, on development data; ours is learned."""
        head = self._head

        def f1_with(weight: float) -> float:
            head.bind(head.weights | {"ngram_weight": weight})
            return calibrate(check, rows, self._settings["kinds"])["f1"]

        if head.config.kind == "paper":
            head.bind(head.weights | {"ngram_weight": max(_LAMBDAS, key=f1_with)})
        return {"n-gram weight": head.weights["ngram_weight"].item()}

    def _loss(
        self, model: SpellingModel, errors: SpellingErrors, material: SpellingData, random: Random
    ) -> Tensor:
        """Mean loss for a sentence."""
        sizes, mode = self._settings["batch"], model.config.mode

        def draw(examples: Sequence[MarkedSentence], kind: str) -> list[MarkedSentence]:
            return random.choices(examples, k=sizes[kind]) if examples else []

        tagged = draw(material.tagged, "tagged") if mode != "spelling" else []
        if mode == "joint":
            tagged = [
                errors.corrupt(example, random, random.choice(_LEVELS) / 2) for example in tagged
            ]
        untagged = []
        if mode != "tags":
            untagged = draw(material.written, "written")
            untagged += [
                errors.corrupt(e, random, random.choice(_LEVELS))
                for e in draw(material.text, "text")
            ]
            for kind in ("technical", "rare", "headings"):
                pool = [*chain(*(material.rare if kind == "rare" else material.technical))]
                own = [errors.corrupt(e, random, random.choice(_EDITED)) for e in draw(pool, kind)]
                untagged += [heading(e, random) for e in own] if kind == "headings" else own
            for meant, typed in (
                random.choices(material.misspellings, k=sizes["planted"])
                if material.misspellings
                else ()
            ):
                example, i = random.choice(self._uses[meant])
                untagged.append(errors.corrupt(example, random, 1.0, (i, (1, typed))))

        total: Tensor = self._head.ops.asarray(0)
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
                total = total + scored.lattices.loss(agreeing_arcs(scored, examples, tags)).sum()
        return total / max(len(tagged) + len(untagged), 1)
