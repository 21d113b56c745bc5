"""The recipe of the Japanese adapters: real errors beside their corrections, and generated ones."""

from __future__ import annotations

import importlib
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from random import Random

from gecnn.cascade.training.tuning import TaggingExample, learnt, tune
from gecnn.cascade.tuned.japanese_tags import JAPANESE, characters, slot_edits
from gecnn.corpora import Record
from gecnn.japanese.analysis import normalise
from gecnn.japanese.training.styles import restyled
from gecnn.pipeline.models import Model
from gecnn.pipeline.registry import specs
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out, reserved

_LONGEST, _CONTEXT = 90, 24


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    task, random = run.task, Random(run.seed)
    texts: list[tuple[list[tuple[str, float]], int]] = []
    records: list[Record] = []
    real: list[TaggingExample] = []
    for source in run.sources("train"):
        if source.is_plain:
            kept_lines = (t for t in run.lines(source) if not (held_out(t) or reserved(t)))
            own = [(t, source.error_share) for t in kept_lines if len(t) <= _LONGEST]
            texts += [(own, len(own) * source.repeat)] * bool(own)
            continue
        records += (rows := run.sentences(source))
        for row in learnt(run, rows, "ja") * source.repeat:
            real += _real_examples(row, task["corrected"], random)
    texts = texts or [([(row.corrected(), 0.0) for row in records], 1)]
    n = min(task["sentences"], 4 * sum(len(text) for text, _ in texts))
    weights = list(accumulate(weight for _, weight in texts))
    chosen = random.choices([text for text, _ in texts], cum_weights=weights, k=n)
    drawn = (random.choice(text) for text in chosen)
    styled = [restyled(normalise(line)[0], everyday, random) for line, everyday in drawn]
    pairs = list(_generated(styled, records, task, random))

    def generate(n: int, random: Random) -> list[TaggingExample]:
        return [_example(*pair) for pair in random.choices(pairs, k=n)]

    return tune(run, out, JAPANESE, real, generate)


def _example(typed: str, meant: str) -> TaggingExample:
    typed, meant = normalise(typed)[0], normalise(meant)[0]
    return TaggingExample(characters(typed), slot_edits(typed, meant))


def _real_examples(row: Record, corrected: float, random: Random) -> Iterator[TaggingExample]:
    """Its correction keeps the encoder from doubting all text on the subjects of its errors."""
    typed, meant = row.text, row.corrected()
    if row.edits and len(typed) > _LONGEST:
        head = typed.rfind("、", 0, max(min(e.start for e in row.edits) - _CONTEXT, 0)) + 1
        typed, meant = typed[head:], meant[head:]
    if 0 < len(typed) <= 2 * _LONGEST:
        yield _example(typed, meant)
        if row.edits and meant and random.random() < corrected:
            yield _example(meant, meant)


def _generated(
    text: list[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[tuple[str, str]]:
    """Each line as typed and as meant. It gets wrong particles, mistypes, both or neither."""
    fast, meant = Model("fast"), {line: line for line in text}
    for check, share in task["shares"].items():
        recipe = importlib.import_module(specs()[check].training)
        chosen = [line for line in meant if random.random() < share]
        # Learners' errors are no slips of the fingers, and the other way round.
        own = [row for row in real if bool(row.group) == (check == "mistype")] or real
        for row in recipe.generate_errors(fast[check].model, chosen, own, task[check], random):
            if row.corrected() in meant:
                meant[row.text] = meant.pop(row.corrected())
    for typed, line in meant.items():
        if typed and (typed != line or random.random() < task["correct"]):
            yield typed, line
