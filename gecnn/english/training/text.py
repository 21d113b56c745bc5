"""The recipes that learn from plain English: the encoder and the trigram model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from gecnn.english.lexicon import Lexicon
from gecnn.english.parts import EnglishParts
from gecnn.english.tokens import tokenize
from gecnn.english.vocabulary import ngram_word
from gecnn.training.cloze import TokenCorpus, pretrain
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out
from gecnn.training.trigrams import estimate_trigrams


def pretraining_sentences(lines: Iterable[str]) -> Iterator[list[str]]:
    """Tokens of the lines not held out, a few of them typed as casually as people do."""
    for number, line in enumerate(lines):
        if held_out(line):
            continue
        tokens = tokenize(line.lower() if number % 37 == 0 else line)
        yield tokens[:-1] if number % 29 == 0 else tokens


def train_encoder(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    return {}, pretrain(run, TokenCorpus.collect(pretraining_sentences(run.training_lines())), out)


def train_trigrams(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    return {}, estimate_trigrams(run, pretraining_sentences, ngram_word, out)


def shared_parts(run: Run) -> EnglishParts:
    """Those that the keys of `parts` name."""
    return EnglishParts(run.encoder("en"), run.ngram("en"), Lexicon.load(run.part("lexicon", "en")))
