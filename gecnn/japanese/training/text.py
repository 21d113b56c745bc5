"""The recipes that learn from plain Japanese: the encoder and the trigram model."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

from gecnn.japanese.analysis import ngram_word, tokenize
from gecnn.training.cloze import TokenCorpus, pretrain
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out, reserved
from gecnn.training.trigrams import estimate_trigrams


def pretraining_sentences(lines: Iterable[str]) -> Iterator[list[str]]:
    return (tokenize(line) for line in lines if not held_out(line) and not reserved(line))


def train_encoder(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    return {}, pretrain(run, TokenCorpus.collect(pretraining_sentences(run.training_lines())), out)


def train_trigrams(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    return {}, estimate_trigrams(run, pretraining_sentences, ngram_word, out)
