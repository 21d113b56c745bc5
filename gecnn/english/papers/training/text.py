"""Running text as one array of word numbers, and its tags."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from gecnn.english.papers.tagging import PlainTagger
from gecnn.english.papers.training.cache import Cache
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.tokens import tokenize
from gecnn.errors import CorpusError
from gecnn.pipeline.storage import Arrays, checksum, pack_strings, unpack_strings
from gecnn.training.cloze import TokenCorpus
from gecnn.training.runs import Run, lines


@dataclass(frozen=True)
class Text:
    words: list[str]
    """The first stands for the edge of a sentence."""
    ids: NDArray[np.int32]
    """Into `words`, with an edge before each sentence and after the last."""

    @classmethod
    def collect(cls, sentences: Iterable[list[str]]) -> Text:
        corpus = TokenCorpus.collect(sentences)
        return cls(corpus.types, np.insert(corpus.tokens, np.r_[0, corpus.lengths.cumsum()], 0))

    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.ids, minlength=len(self.words))

    def lengths(self) -> NDArray[np.int64]:
        return np.diff(np.flatnonzero(self.ids == 0)) - 1

    def spans(self) -> Iterator[slice]:
        """Where each sentence stands in `ids`."""
        return (slice(a + 1, b) for a, b in pairwise(np.flatnonzero(self.ids == 0).tolist()))

    def sentences(self) -> Iterator[list[str]]:
        words = np.array(self.words, object)
        return (words[self.ids[span]].tolist() for span in self.spans())

    def only(self, wanted: NDArray[np.bool_]) -> Text:
        """The sentences that are marked."""
        return Text(self.words, self.ids[np.r_[True, np.repeat(wanted, self.lengths() + 1)]])

    def spread(self, most: int) -> Text:
        """At most so many sentences, evenly spaced."""
        wanted = np.zeros(len(self.lengths()), bool)
        wanted[np.linspace(0, len(wanted) - 1, min(most, len(wanted))).astype(int)] = True
        return self.only(wanted)

    def lowered(self) -> Text:
        """In lower case, with the commonest words first."""
        index: dict[str, int] = {}
        merged = np.array([index.setdefault(word.lower(), len(index)) for word in self.words])
        order = np.r_[0, 1 + np.argsort(-np.bincount(merged, self.counts())[1:], kind="stable")]
        words = list(index)
        return Text([words[i] for i in order], order.argsort()[merged].astype(np.int32)[self.ids])


def native_text(run: Run, cache: Cache) -> Text:
    """The plain text of the data, or where it has none, its corrected sentences."""
    listed = run.sources("train")
    plain = [source for source in listed if source.is_plain]
    texts = (line for source in plain for line in lines(source))
    if plain and all(Path(source.path).is_file() for source in plain):
        # Files are known by their checksums, which spares reading them again.
        key = [(s.every, s.portion, s.only, checksum(Path(s.path))) for s in plain]
        text = _tokenized(texts, key, cache)
    else:
        corrected = (row.corrected() for source in listed for row in run.sentences(source))
        text = tokenized(list(texts if plain else corrected), cache)
    if not text.ids.any():
        raise CorpusError("the training data holds no sentences; add plain text or sentence pairs")
    return text


def tokenized(texts: Sequence[str], cache: Cache) -> Text:
    return _tokenized(texts, texts, cache)


def _tokenized(texts: Iterable[str], key: object, cache: Cache) -> Text:
    def make() -> Arrays:
        text = Text.collect(map(tokenize, texts))
        return {"words": pack_strings(text.words), "ids": text.ids}

    arrays = cache("tokens", make, key)
    return Text(unpack_strings(arrays["words"]), arrays["ids"])


def tags_of(text: Text, tagger: PlainTagger, cache: Cache) -> NDArray[np.uint8]:
    """Numbers in `TAGS`, in step with `text.ids`. Those at the edges mean nothing."""

    def make() -> Arrays:
        numbers = {tag: i for i, tag in enumerate(TAGS)}
        tags = np.zeros(len(text.ids), np.uint8)
        rows = tqdm(tagger(text.sentences()), "tagging", len(text.lengths()), mininterval=1)
        for span, row in zip(text.spans(), rows, strict=True):
            tags[span] = [numbers[tag] for tag in row]
        return {"tags": tags}

    return cache("tags", make, text.words, text.ids, tagger.checkpoint.config["crc32"])["tags"]
