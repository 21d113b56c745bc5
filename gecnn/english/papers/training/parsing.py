"""Dependency trees: read from CoNLL-U, or parsed by a UDPipe model trained on such a file."""

from __future__ import annotations

import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from gecnn.corpora import Source
from gecnn.corpora.lines import numbered
from gecnn.corpora.loading import source_texts
from gecnn.english.papers.training.cache import Cache
from gecnn.english.papers.training.text import Text
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.tokens import plain
from gecnn.errors import CorpusError
from gecnn.pipeline.storage import Arrays, pack_strings, unpack_strings


class ParsedWord(NamedTuple):
    form: str
    tag: str
    head: int
    """Counted from 1 within the sentence; 0 for the root."""
    label: str


@dataclass(frozen=True)
class Trees:
    text: Text
    heads: NDArray[np.int32]
    """For each place of `text.ids`, the place of its head. That of a root holds an edge."""
    labels: NDArray[np.int32]
    """Into `names`."""
    names: list[str]

    @classmethod
    def collect(cls, sentences: Iterable[list[ParsedWord]]) -> Trees:
        words, names = {"": 0}, {"": 0}
        ids, heads, labels = [0], [0], [0]
        for sentence in sentences:
            heads += [*(len(ids) - 1 + word.head for word in sentence), 0]
            ids += [*(words.setdefault(word.form, len(words)) for word in sentence), 0]
            labels += [*(names.setdefault(word.label, len(names)) for word in sentence), 0]
        text = Text(list(words), np.array(ids, np.int32))
        return cls(text, np.array(heads, np.int32), np.array(labels, np.int32), list(names))


def read_trees(source: Source) -> Iterator[list[ParsedWord]]:
    for name, text in source_texts(source):
        words: list[ParsedWord] = []
        for line, blame in numbered(text + "\n", name, blanks=True):
            cells = [cell.strip() for cell in line.strip().split("\t")]
            with blame():
                if cells[0].isdigit():
                    if len(cells) != 10 or not cells[6].isdigit():
                        raise ValueError("expected the 10 columns of CoNLL-U, with HEAD filled in")
                    words.append(ParsedWord(plain(cells[1]), cells[4], int(cells[6]), cells[7]))
                elif words and not line.strip():
                    if max(word.head for word in words) > len(words):
                        raise ValueError("a HEAD above lies outside its sentence")
                    yield words
                    words = []


def train_parser(treebank: list[list[ParsedWord]], options: str, cache: Cache) -> NDArray[np.uint8]:
    """A UDPipe model that reads words and Penn tags. Its own tagger is too slow for a corpus."""
    from ufal import udpipe

    def make() -> Arrays:
        sentences, error = udpipe.Sentences(), udpipe.ProcessingError()
        for words in treebank:
            sentence = udpipe.Sentence()
            for word in words:
                sentence.addWord(word.form).xpostag = word.tag
            for number, word in enumerate(words, 1):
                sentence.setHead(number, word.head, word.label)
            sentences.push_back(sentence)
        model = udpipe.Trainer.train(
            "morphodita_parsito", sentences, udpipe.Sentences(), "none", "none", options, error
        )
        if error.occurred():
            raise CorpusError(f"UDPipe cannot train: {' '.join(error.message.split())}")
        return {"model": np.frombuffer(model, np.uint8)}

    return cache("parser", make, treebank, options)["model"]


def parse(text: Text, tags: NDArray[np.uint8], parser: NDArray[np.uint8], cache: Cache) -> Trees:
    from ufal import udpipe

    def make() -> Arrays:
        with tempfile.TemporaryDirectory() as scratch:
            Path(scratch, "model").write_bytes(parser.tobytes())
            model = udpipe.Model.load(str(Path(scratch, "model")))
        heads, labels = np.zeros((2, len(text.ids)), np.int32)
        names = {"": 0}
        rows = tqdm(text.sentences(), "parsing", len(text.lengths()), mininterval=1)
        for span, forms in zip(text.spans(), rows, strict=True):
            sentence = udpipe.Sentence()
            for form, tag in zip(forms, tags[span].tolist(), strict=True):
                sentence.addWord(form).xpostag = TAGS[tag]
            model.parse(sentence, model.DEFAULT)
            words = list(sentence.words)[1:]
            heads[span] = [span.start - 1 + word.head for word in words]
            labels[span] = [names.setdefault(word.deprel, len(names)) for word in words]
        return {"heads": heads, "labels": labels, "names": pack_strings(names)}

    arrays = cache("trees", make, text.words, text.ids, tags, parser)
    return Trees(text, arrays["heads"], arrays["labels"], unpack_strings(arrays["names"]))
