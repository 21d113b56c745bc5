"""The spans that the mistype head learns from."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gecnn.documents.edits import Edit
from gecnn.japanese.mistype.model import MistypeModel
from gecnn.japanese.mistype.spans import THOROUGH
from gecnn.pipeline.batch import Batch
from gecnn.training.objectives import SpanExample

_BATCH = 500


def examples(
    model: MistypeModel, texts: Sequence[tuple[str, Edit | None]]
) -> Iterator[SpanExample]:
    """The spans that the scanner doubts in these texts, each of which has one mistype or none."""
    for first in range(0, len(texts), _BATCH):
        yield from _examples(model, texts[first : first + _BATCH])


def _examples(
    model: MistypeModel, texts: Sequence[tuple[str, Edit | None]]
) -> Iterator[SpanExample]:
    for span in model.spans(Batch([text for text, _ in texts]), THOROUGH):
        window, (text, mend) = span.window, texts[span.window.source]
        head, tail = text[: window.offset], text[window.offset + len(window.text) :]
        results = [head + edit.applied(window.text) + tail for edit in span.edits]
        if mend is None:
            yield SpanExample(span, ())
        elif mend.applied(text) in results:
            yield SpanExample(span, [results.index(mend.applied(text))])
        elif mend.start - 1 <= window.offset + window.at <= mend.end:
            yield SpanExample(span, [len(results)])
