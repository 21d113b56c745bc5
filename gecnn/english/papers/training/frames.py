"""The recipe of the collocation paper's system."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

import numpy as np

from gecnn.corpora import Source
from gecnn.english.papers.frames import RARE, FrameConfig, FrameRanker
from gecnn.english.papers.tagging import PlainTagger
from gecnn.english.papers.training import spaces
from gecnn.english.papers.training.parsing import Trees, parse, read_trees, train_parser
from gecnn.english.papers.training.settings import PaperSettings
from gecnn.english.papers.training.text import Text, native_text, tags_of
from gecnn.errors import CorpusError, import_extra
from gecnn.pipeline.calibration import Calibration
from gecnn.pipeline.checks import Check
from gecnn.pipeline.storage import Arrays
from gecnn.training.runs import Config, Run, sources

_Builder = Callable[[Text, Text, int], Arrays]
"""Makes a space of the text as written, the same in lower case, and the vocabulary's size."""


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    settings = PaperSettings(run)
    space = settings.choice("space", ["none", *_SPACES])
    config = FrameConfig(
        settings.whole("frame", 2),
        settings.fraction("discount"),
        settings.whole("candidates"),
        space if space in _SPACES else None,
    )
    run.task["credits"] = {}
    build = _SPACES[space](run, settings) if config.space else None
    written = native_text(run, settings.cache())
    text = written.lowered()
    words, ids = text.words[:RARE], np.minimum(text.ids, RARE).astype(np.uint16)
    ranker = FrameRanker(config, words, ids, build(written, text, len(words)) if build else {})
    return Check(ranker, Calibration()).save(out), {
        "tokens": int(np.count_nonzero(ids)),
        "words": len(words) - 1,
    }


def _w2v(run: Run, settings: PaperSettings) -> _Builder:
    import_extra("recipes", "gensim")
    least = settings.whole("least_count")
    chosen: dict[str, float] = {
        key: settings.whole(f"w2v.{key}") for key in ("vector_size", "window", "negative", "epochs")
    }
    chosen |= {key: settings.fraction(f"w2v.{key}") for key in ("sample", "alpha")}

    def build(_: Text, text: Text, size: int) -> Arrays:
        def make() -> Arrays:
            return spaces.skip_gram(spaces.cleaned(text), size, least, run.seed, **chosen)

        return settings.cache()("w2v", make, text.words, text.ids, least, run.seed, chosen)

    return build


def _bow(run: Run, settings: PaperSettings) -> _Builder:
    least, window = settings.whole("least_count"), settings.whole("bow.window")

    def build(_: Text, text: Text, size: int) -> Arrays:
        common = min(size, 1 + int((text.counts()[1:] >= least).sum()))
        counts = spaces.neighbour_counts(spaces.cleaned(text), common, window)
        counts.resize(size, counts.shape[1])
        return spaces.stored(spaces.ppmi(counts, 1))

    return build


def _dep(run: Run, settings: PaperSettings) -> _Builder:
    least, least_context = settings.whole("least_count"), settings.whole("dep.least_context")
    most, parsed = settings.whole("dep.tagged_sentences"), settings["dep.parsed.path"]
    if parsed:
        source = Source("conllu", str(parsed))
    else:
        import_extra("recipes", "ufal.udpipe")
        (source,) = sources({"treebank": settings["dep.treebank"]})
    run.task["credits"] = {"trees": asdict(source)}
    if not (treebank := list(read_trees(source))):
        raise CorpusError(f"{source.path} holds no trees; name a CoNLL-U file")

    def build(written: Text, text: Text, size: int) -> Arrays:
        if parsed:
            trees = Trees.collect(treebank)
        else:
            cache, sample = settings.cache(), written.spread(most)
            parser = train_parser(treebank, str(settings["dep.udpipe"]), cache)
            trees = parse(sample, tags_of(sample, PlainTagger(), cache), parser, cache)
        common = min(size, 1 + int((text.counts()[1:] >= least).sum()))
        counts = spaces.dependency_counts(trees, text.words[:common])
        counts.resize(size, counts.shape[1])
        return spaces.stored(spaces.ppmi(counts, least_context))

    return build


_SPACES = {"w2v": _w2v, "bow": _bow, "dep": _dep}
