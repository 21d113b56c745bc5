"""Distillation: a slower model labels text for a faster one to learn from."""

from __future__ import annotations

from collections.abc import Sequence

import gecnn
from gecnn.corpora import Edit, Record
from gecnn.pipeline.registry import rankers, specs


def distilled(rows: Sequence[Record], teacher: str, task: str) -> list[Record]:
    """The rows with the teacher's first suggestions as their only edits. Rows with generated
    errors so lose those that the teacher cannot see, or would mend another way."""
    checks = rankers() if task in rankers() else [task]
    checker = gecnn.load(
        teacher, lang=specs()[task].language if task in specs() else "auto", checks=checks
    )
    found = checker.check_many(row.text for row in rows)
    return [
        row._replace(edits=tuple(Edit(f.start, f.end, f.suggestions[0].text) for f in own))
        for row, own in zip(rows, found, strict=True)
    ]
