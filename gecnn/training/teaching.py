"""Distillation: a slower model labels text for a faster one to learn from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

import gecnn
from gecnn.corpora import Edit, Record
from gecnn.options import CHECK_LANGUAGES, WORD_CHOICE
from gecnn.training.english.examples import join_tokens


def taught(rows: Sequence[Record], teacher: str, task: str) -> list[Record]:
    """The rows with the teacher's first suggestions as their only edits. Rows that were spoilt on
    purpose so lose the errors that the teacher cannot see, or would mend another way."""
    checks = WORD_CHOICE if task in WORD_CHOICE else (task,)
    checker = gecnn.load(teacher, lang=CHECK_LANGUAGES.get(task, "auto"), checks=checks)
    found = checker.check_many(row.text for row in rows)
    return [
        row._replace(edits=tuple(Edit(f.start, f.end, f.suggestions[0].text) for f in own))
        for row, own in zip(rows, found, strict=True)
    ]


def taught_words(
    places: Sequence[tuple[Sequence[str], int]], teacher: str, random: Random
) -> Iterator[str]:
    """For a token of each sentence, another drawn from the teacher's ranking, or nothing."""
    queries = (_query(*place) for place in places)
    for own in gecnn.load(teacher, lang="en").suggest_many(queries):
        yield random.choices(own, [s.score for s in own])[0].text if own else ""


def _query(tokens: Sequence[str], at: int) -> tuple[str, int, int]:
    before, word = f"{join_tokens(tokens[:at])} ".lstrip(), tokens[at]
    return f"{before}{word} {join_tokens(tokens[at + 1 :])}", len(before), len(before + word)
