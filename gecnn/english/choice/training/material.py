"""A run's corpora, sorted by what word choice can learn from each."""

from __future__ import annotations

import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from random import Random

from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.english.choice.training.errors import WrongWord
from gecnn.english.choice.training.marks import MarkedSentence, marked_sentence
from gecnn.english.lexicon import Lexicon
from gecnn.training.runs import Run, lines
from gecnn.training.splits import held_out, is_for_mix

_FOLDS = 5


@dataclass
class Material:
    everyday: list[str] = field(default_factory=list)
    """With `edited`, a sample of the lines that the encoder and the tables never saw."""
    edited: list[str] = field(default_factory=list)
    """From the sources whose `error_share` is under 1."""
    corrected: list[str] = field(default_factory=list)
    """From the sources that leave no error unmarked."""
    pairs: list[MarkedSentence] = field(default_factory=list)
    essays: list[MarkedSentence] = field(default_factory=list)
    """Their errors are counted into the confusion prior."""

    @classmethod
    def of(cls, run: Run, lexicon: Lexicon, random: Random, *, counting: bool) -> Material:
        """Unless it is `counting`, the sentences of essays are pairs like any others."""
        task, own = run.task, cls()
        kinds = f"{task['kinds']}|{task['learned_kinds']}"
        text: list[tuple[str, bool]] = []
        for source in run.sources("train"):
            if source.is_plain:
                unseen = filter(held_out, lines(source))
                text += [(line, source.error_share < 1) for line in unseen] * source.repeat
                continue
            for row in run.sentences(source):
                marked = marked_sentence(row, kinds, task["mended_kinds"], lexicon)
                if not (counting and row.group):
                    own.pairs += [marked] * source.repeat
                elif not is_for_mix(row):
                    own.essays.append(marked)
                if not source.unmarked:
                    own.corrected += [row.corrected()] * source.repeat
        for line, edited in dict(random.sample(text, min(len(text), task["sentences"]))).items():
            (own.edited if edited else own.everyday).append(line)
        return own

    def folds(
        self, thesaurus: Thesaurus, most: int, random: Random
    ) -> Iterator[tuple[list[MarkedSentence], list[WrongWord]]]:
        """For each part of the essays: the sentences of the other parts, and its own errors. Essays
        share their subjects, so no pair of words is taken more than `most` times."""
        numbers = [zlib.crc32(own.group.encode()) % _FOLDS for own in self.essays]
        errors = [(n, e) for n, own in zip(numbers, self.essays, strict=True) for e in own.errors]
        random.shuffle(errors)
        seen: Counter[object] = Counter()
        kept: dict[int, list[WrongWord]] = {}
        for number, error in errors:
            seen[pair := (error.tokens[error.at].lower(), error.meant)] += 1
            if seen[pair] <= most and _is_choice(error, thesaurus):
                kept.setdefault(number, []).append(error)
        for fold, own in sorted(kept.items()):
            yield [s for n, s in zip(numbers, self.essays, strict=True) if n != fold], own


def _is_choice(error: WrongWord, thesaurus: Thesaurus) -> bool:
    """Another form of the same word is grammar, and so are pronouns and the forms of `be`."""
    written = error.tokens[error.at].lower()
    family = thesaurus.family(written)
    if not error.is_single:
        return bool(family)
    return error.meant[0] not in family if family else written not in FUNCTION_WORDS
