"""A second opinion on the spans in doubt: the encoder as it was pretrained, with the span masked.

The tuned encoder sees the word that was typed, and leans on it. Masked, it must go by the context.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gecnn.cascade.head import VERDICT_FEATURES, verdict_features
from gecnn.cascade.hub import HubEncoder, HubGap
from gecnn.cascade.tuned.head import MASKED_FEATURES, TunedConfig, TunedSpan
from gecnn.scorers.arrays import Floats
from gecnn.scorers.batches import batched

_BATCH = 128


def with_masked(
    spans: Sequence[TunedSpan], sentences: Sequence[str], hub: HubEncoder, config: TunedConfig
) -> list[TunedSpan]:
    """With `MASKED_FEATURES` after their own. These are 0 where the encoder is not asked."""
    tables = [MASKED_FEATURES.table(len(span.features)) for span in spans]
    asked = (i for i, span in enumerate(spans) if _is_in_doubt(span, config))
    for own in batched(asked, lambda _: 1, _BATCH):
        gaps = [_gap(spans[i], sentences, config.context) for i in own]
        for i, (scores, _) in zip(own, hub.verdicts(gaps, config.reach), strict=True):
            _fill(tables[i], scores)
    return [
        span._replace(features=np.hstack([span.features, table]))
        for span, table in zip(spans, tables, strict=True)
    ]


def _is_in_doubt(span: TunedSpan, config: TunedConfig) -> bool:
    sure = any(own.score >= config.doubt[1] for own in span.candidates)
    return config.masked is not None and span.doubt >= config.masked and not sure


def _gap(span: TunedSpan, sentences: Sequence[str], context: int) -> HubGap:
    sentence, edits = sentences[span.candidates[0].source], [own.edit for own in span.candidates]
    start, end = min(edit.start for edit in edits), max(edit.end for edit in edits)
    fillers = [sentence[start : e.start] + e.text + sentence[e.end : end] for e in edits]
    typed = sentence[start:end]
    return HubGap(sentence[:start], sentence[end:], [typed, *fillers], context).calmed()


def _fill(table: Floats, scores: Floats) -> None:
    """A fix that no candidate is gets the features of the best one."""
    rows = verdict_features(scores)
    order = [*range(len(rows)), rows[:, VERDICT_FEATURES["gain_behind"]].argmax()]
    table[:, : len(VERDICT_FEATURES)] = rows[order]
    MASKED_FEATURES.fill(table, asked=1, likeness=2 * scores[1:, -1][order])
