"""The texts that are timed: public corpora as they are published, or words drawn by frequency."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from itertools import accumulate, islice
from pathlib import Path

from gecnn.documents.sentences import sentence_spans

_FORMATS = {".json": "bea-json", ".conllu": "conllu"}


def distinct(sentences: Iterable[str], megabytes: float) -> str:
    """A paragraph for each, and no sentence twice, so that no cache flatters a figure."""
    kept: dict[str, None] = {}
    size = 0
    for sentence in sentences:
        if size >= megabytes * 1e6:
            break
        if sentence not in kept:
            kept[sentence], size = None, size + len(sentence.encode()) + 2
    return "\n\n".join(kept)


def beginning(text: str, n_characters: int) -> str:
    return text[:n_characters].rpartition("\n\n")[0] or text


def read_sentences(path: Path) -> Iterator[str]:
    """Of essays in the JSON of BEA-2019, a treebank, or plain text. Each may be compressed."""
    from gecnn.corpora.loading import Source, load_corpus, source_texts

    if form := next((_FORMATS[own] for own in path.suffixes if own in _FORMATS), None):
        texts = load_corpus(Source(form, str(path)))["text"]
    else:
        texts = (text for _, text in source_texts(Source("text", str(path))))
    return (text[start:end] for text in texts for start, end in sentence_spans(text))


def generated_sentences() -> Iterator[str]:
    """Words of the shipped lexicon by frequency, one in fifty misspelt. That is harder than
    prose, since such a context makes many words doubtful."""
    from gecnn.english.lexicon import Lexicon
    from gecnn.pipeline.storage import open_task

    lexicon, draw = Lexicon.load(open_task("fast", "spelling")), random.Random(0)
    common = list(map(lexicon.word, range(20_000)))
    totals = list(accumulate(lexicon[word].frequency for word in common))
    while True:
        words = draw.choices(common, cum_weights=totals, k=16)
        line = " ".join(w[:2] + w[3:] if draw.random() < 0.02 else lexicon.cased(w) for w in words)
        yield f"{line[0].upper()}{line[1:]}."


def generated_text(n_words: int = 40_000) -> str:
    return "".join(f"{line}\n" for line in islice(generated_sentences(), -(-n_words // 16)))
