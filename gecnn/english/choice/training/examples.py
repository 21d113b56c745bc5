"""The spans that the head learns from: to rank, to detect, and to leave alone."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gecnn.english.choice.features import WordSpan
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import PARTS
from gecnn.english.choice.training.errors import WrongWord
from gecnn.scorers.batches import batched
from gecnn.training.objectives import SpanExample

_BATCH = 200


def to_rank(reader: ChoiceReader, errors: Sequence[WrongWord]) -> Iterator[SpanExample]:
    single = (error for error in errors if error.is_single)
    for batch in batched(single, lambda _: 1, _BATCH):
        spans = reader.asked([e.tokens for e in batch], [e.at for e in batch], PARTS)
        for span, error in zip(spans, batch, strict=True):
            if right := _right(span, error):
                yield SpanExample(span._replace(features=span.features.astype("f")), right)


def to_detect(
    reader: ChoiceReader, errors: Sequence[WrongWord], *, exact: bool = False
) -> Iterator[SpanExample]:
    """Where the word meant is no candidate, any change is better than none. If `exact`, such an
    error is left out: in essays it is mostly a rewriting, of which the word gives no sign."""
    for batch in batched(errors, lambda _: 1, _BATCH):
        for span in reader.doubted([e.tokens for e in batch], [e.at for e in batch]):
            if (right := _right(span, batch[span.source])) or not exact:
                yield SpanExample(span, right or range(len(span.candidates)))


def to_keep(
    reader: ChoiceReader, sentences: Sequence[list[str]], *, rough: bool
) -> Iterator[SpanExample]:
    """In `rough` sentences a preposition may well be wrong, so its edits are left out."""
    for batch in batched(sentences, lambda _: 1, _BATCH):
        for source, at, edits, features in reader.doubted(batch):
            if rows := [i for i, edit in enumerate(edits) if not (rough and edit.is_preposition)]:
                yield SpanExample(
                    WordSpan(source, at, [edits[i] for i in rows], features[rows]), ()
                )


def _right(span: WordSpan, error: WrongWord) -> list[int]:
    return [i for i, edit in enumerate(span.candidates) if edit[:2] == (error.meant, error.size)]
