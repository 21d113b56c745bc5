"""Texts as one stream of sentences, and the sentences' findings gathered by text again."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from gecnn.documents.foreign import own_sentences
from gecnn.documents.lines import Lines
from gecnn.documents.sentences import sentence_spans
from gecnn.documents.usage import WordUsage
from gecnn.errors import InputError
from gecnn.findings import Finding, placed_at
from gecnn.scorers.batches import batched

SentenceCheck = Callable[[Iterable[str]], Iterator[list[Finding]]]
"""What `Checker.check_sentences` does, here or on other processes."""
Placed = list[tuple[int, Finding]]
"""Findings on sentences, each after its sentence's offset in the text."""

_Text = TypeVar("_Text")
_END = ""
"""It follows each text's sentences, so that texts without any fill a batch too."""
_END_SIZE = 25


def sentence_batches(sentences: Iterable[str], size: int) -> Iterator[list[str]]:
    """Of about `size` bytes of UTF-8, which follow the work better than characters do."""
    return batched(map(require_text, sentences), sentence_size, size)


def sentence_size(sentence: str) -> int:
    size = len(sentence if sentence.isascii() else sentence.encode(errors="replace"))
    return size or _END_SIZE


def by_text(
    texts: Iterable[_Text],
    sentences_of: Callable[[_Text], Iterable[tuple[int, str]]],
    check: SentenceCheck,
) -> Iterator[tuple[_Text, Placed]]:
    """Each text with its findings, lazily. `sentences_of` gives offsets and sentences."""
    waiting: deque[tuple[_Text, int | None]] = deque()

    def sentences() -> Iterator[str]:
        for text in texts:
            for start, sentence in sentences_of(text):
                waiting.append((text, start))
                yield sentence
            waiting.append((text, None))
            yield _END

    placed: Placed = []
    for findings in check(sentences()):
        text, start = waiting.popleft()
        if start is None:
            yield text, placed
            placed = []
        elif findings:
            placed += [(start, finding) for finding in findings]


def check_whole(texts: Iterable[str], lang: str, check: SentenceCheck) -> Iterator[list[Finding]]:
    """The findings of plain texts. Only a language that the user named is taken on trust."""

    def sentences_of(text: str) -> Iterator[tuple[int, str]]:
        spans = own_sentences(text) if lang == "auto" else sentence_spans(text)
        return ((start, text[start:end]) for start, end in spans)

    for text, placed in by_text(map(require_text, texts), sentences_of, check):
        yield WordUsage([text]).settle(located(text, placed))


def located(text: str, placed: Placed) -> list[Finding]:
    """In order, with their offsets, lines and columns in the text."""
    lines, found = Lines(text if placed else ""), []
    for at, finding in placed:
        line, column = lines.locate(start := at + finding.start)
        found.append(placed_at(finding, start, at + finding.end, line, column))
    return sorted(found, key=lambda finding: (finding.start, finding.end))


def require_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"a text must be a str, not {type(text).__name__}")
    return text
