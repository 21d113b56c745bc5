"""A run's corpora, as the examples that the tagger and the head draw."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import accumulate
from random import Random

from gecnn.corpora import Record, Source
from gecnn.english.grammar.operations import Operations
from gecnn.english.grammar.training.errors import GrammarErrors
from gecnn.english.grammar.training.examples import (
    GrammarExample,
    from_record,
    reversed_example,
    without_vague,
)
from gecnn.english.grammar.training.fragments import restyled
from gecnn.english.passages import WINDOW
from gecnn.english.tokens import tokenize
from gecnn.errors import CorpusError
from gecnn.training.runs import Run, lines
from gecnn.training.splits import fold_of

_FOLDS = 6
"""The tagger leaves one fold of the real errors to the head."""
_VAGUE_EVERY = 5
"""The generator imitates the vague errors of one sentence in so many: some show a wrong tense."""
_LEAST_MARKS = 0.005
"""An essay with fewer marks for each character was hardly read, if its corpus is incomplete."""


def is_for_head(record: Record) -> bool:
    return fold_of(record, _FOLDS) == 0


class GrammarMaterial:
    """`wants_line` and `wants_record` choose a stage's part of the text and of the real errors."""

    def __init__(
        self,
        run: Run,
        operations: Operations,
        wants_line: Callable[[str], bool],
        wants_record: Callable[[Record], bool],
    ) -> None:
        self._task = run.task
        self.real: list[GrammarExample] = []
        self.tagged: list[Record] = []
        self._texts: list[tuple[list[str], Source]] = []
        reversed_errors, vague = [], run.task["vague"]
        for source in run.sources("train"):
            if source.is_plain:
                self._texts.append((list(filter(wants_line, lines(source))), source))
                continue
            records = well_marked(run.sentences(source), source)
            self.tagged += [record for record in records if record.tags]
            records = [record for record in records if not record.tags]
            reversed_errors += [
                reversed_example(without_vague(r, vague) if i % _VAGUE_EVERY else r, operations)
                for i, r in enumerate(records)
            ]
            wanted = list(filter(wants_record, records))
            own = [from_record(r, operations, vague, source.unmarked) for r in wanted]
            self.real += [e for e in own if 0 < len(e.tokens) <= WINDOW] * source.repeat
            if not source.unmarked:
                self._texts.append(([record.corrected() for record in wanted], source))
        self._texts = [(text, source) for text, source in self._texts if text]
        if not self._texts or not any(example.mends for example in reversed_errors):
            raise CorpusError("the training data holds no grammar errors; add sentence pairs")
        self.n_lines = sum(len(text) for text, _ in self._texts)
        self._weights = list(accumulate(len(text) * s.repeat for text, s in self._texts))
        self.errors = GrammarErrors(operations, reversed_errors, run.task["errors"])

    def generated(self, n: int, random: Random) -> list[GrammarExample]:
        """About `n` sentences. Writers differ, so errors come together."""
        task, sentences, factors = self._task, [], []
        for text, source in random.choices(self._texts, cum_weights=self._weights, k=n):
            at = random.randrange(len(text))
            flawed = random.random() < task["flawed"] * source.error_share ** task["genre"]
            spliced = flawed and random.random() < task["errors"]["splice"]
            for line in text[at : at + 1 + spliced]:
                tokens = tokenize(line)[:WINDOW] or ["."]
                if not spliced and random.random() < task["fragments"]:
                    tokens = restyled(tokens, random)
                sentences.append((tokens, spliced and line is not text[at]))
                factors.append(flawed * random.gammavariate(2, task["rate"] / 2))
        made = self.errors.corrupt([tokens for tokens, _ in sentences], factors, random)
        examples: list[GrammarExample] = []
        for example, (_, joins) in zip(made, sentences, strict=True):
            examples.append(self.errors.spliced(examples.pop(), example) if joins else example)
        return examples


def well_marked(records: Sequence[Record], source: Source) -> list[Record]:
    surplus: dict[str, float] = defaultdict(float)
    for record in records:
        surplus[record.group] += len(record.edits) - _LEAST_MARKS * len(record.text)
    return [r for r in records if not (source.unmarked and r.group) or surplus[r.group] > 0]
