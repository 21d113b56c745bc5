"""The recipe of word choice's tables: the thesaurus and the collocation statistics."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice import collocations
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.english.choice.training.linking import make_thesaurus, table_rows
from gecnn.english.lexicon import Lexicon
from gecnn.english.tokens import tokenize
from gecnn.english.training.wordlists import WordNet
from gecnn.pipeline.storage import Arrays
from gecnn.training.cloze import TokenCorpus
from gecnn.training.confusions import mine_confusions
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out

_SKIPPED, _END = -1, -2
_LEAST_PAIRS, _LEAST_INFORMATION, _MOST_PAIRS = 3, 0.5, 350_000


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    lexicon = Lexicon.load(run.part("lexicon", "en"))
    essays = [row for s in run.sources("train") if not s.is_plain for row in run.sentences(s)]
    uses = Counter(token.lower() for row in essays for token in tokenize(row.text))
    mined = mine_confusions(essays, run.task["kinds"])
    thesaurus = make_thesaurus(lexicon, WordNet(Path(run.task["wordnet"])), mined, uses)

    text = (line for source in run.sources("train") if source.is_plain for line in lines(source))
    corpus = TokenCorpus.collect(tokenize(line) for line in text if not held_out(line))
    types = [lexicon.american(token.lower()) for token in corpus.types]
    arrays = _count(thesaurus, types, corpus.tokens)
    wrong = [
        [written, meant, side, " ".join(collocates)]
        for (_, written, _, meant, side), collocates in table_rows("miscollocations.txt", lexicon)
    ]
    thesaurus.save(out)
    collocations.Collocations(thesaurus, arrays, wrong).save(out)
    return {}, {"entries": len(thesaurus.parts), "pairs of collocates": len(arrays["pairs"])}


def _count(thesaurus: Thesaurus, types: list[str], tokens: NDArray[np.int32]) -> Arrays:
    """Sentences end in punctuation, which ends a phrase too."""
    n, rates = len(thesaurus.words), np.exp(np.r_[thesaurus.log_rates, -np.inf])
    usage = rates[thesaurus.forms].sum(1)
    stems = np.array(
        [
            thesaurus.forms[max((e for e, _ in thesaurus.readings(word)), key=usage.__getitem__), 0]
            for word in thesaurus.words
        ]
    )
    stem_of = [
        stems[thesaurus.ids[t]]
        if t in thesaurus.ids and t not in FUNCTION_WORDS
        else _END
        if not t or collocations.ends_phrase(t)
        else _SKIPPED
        for t in types
    ]
    stream = np.array(stem_of, np.int32)[tokens]

    names = {word: column for column, word in enumerate(collocations.PREPOSITIONS)}
    width = len(names) + 2
    followers = np.array([names.get(t, width - 1 - (t in collocations.NOUN_STARTS)) for t in types])
    content = np.flatnonzero(stream[:-1] >= 0)
    cells = stream[content] * width + followers[tokens[content + 1]]
    counts = np.bincount(cells, minlength=n * width).reshape(n, width)
    shares = counts[:, :-1] / (counts.sum(1, keepdims=True) + 20)
    return {
        "stems": stems.astype(np.uint16),
        "shares": shares.astype(np.float16),
        **_pairs(stream, n),
    }


def _pairs(stream: NDArray[np.int32], n: int) -> Arrays:
    """Pointwise mutual information of each stem with the next few, discounted where rare."""
    stream = stream[stream != _SKIPPED]
    phrases, stems = np.cumsum(stream == _END)[stream >= 0], stream[stream >= 0].astype(np.uint32)
    keys = [
        (stems[:-gap] << 16 | stems[gap:])[phrases[:-gap] == phrases[gap:]]
        for gap in range(1, collocations.MOST_COLLOCATES + 1)
    ]
    pairs, counts = np.unique(np.concatenate(keys), return_counts=True)
    sides = [side.astype(np.int64) for side in (pairs >> 16, pairs & 0xFFFF)]
    firsts, seconds = (np.bincount(side, counts, n)[side] for side in sides)
    information = np.log(counts / (firsts * seconds / counts.sum() + 0.5))
    useful = np.flatnonzero((counts >= _LEAST_PAIRS) & (information > _LEAST_INFORMATION))
    kept = np.sort(useful[np.argsort(-(counts * information)[useful], kind="stable")[:_MOST_PAIRS]])
    scores = (information[kept] * collocations.LEVELS).clip(max=255).astype(np.uint8)
    return {"pairs": np.r_[np.uint32(0), pairs[kept]], "scores": np.r_[np.uint8(0), scores]}
