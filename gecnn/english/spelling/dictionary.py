"""A spelling model's words and confusions, as rows of the paper's dictionary."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain

import torch

from gecnn.documents.dictionaries import DictionaryRow
from gecnn.english.spelling.decoding import best_tags
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.places import Sentence
from gecnn.english.spelling.tagging import TAGS
from gecnn.errors import OptionError

_COST_SCALE = 100
_BATCH = 5000


def dictionary_rows(model: SpellingModel) -> Iterator[DictionaryRow]:
    """A row's tag is the one that its word gets alone; its cost is 100 times -log p.

    gecnn keeps no lemmas, so the intended word stands in that column.
    """
    if model.head.tagger is None:
        raise OptionError("this model has no tags, which the dictionary needs")
    lexicon = model.parts.lexicon
    right = ((w, w, lexicon[w].frequency) for w in lexicon.words[: lexicon.n_targets])
    wrong = ((typed, meant, n) for (meant, typed), n in model.tables.confusions.items())
    entries = list(chain(right, wrong))
    for start in range(0, len(entries), _BATCH):
        batch = entries[start : start + _BATCH]
        sentences = [Sentence([lexicon.cased(meant)]) for _, meant, _ in batch]
        with torch.no_grad():
            scored = model.score(sentences, correct=False, tag=True, whole=True)
        for (typed, meant, n), (tag,) in zip(batch, best_tags(scored, sentences, []), strict=True):
            word, state = lexicon.cased(meant), TAGS.index(tag)
            cost = round(_COST_SCALE * (lexicon.log_total - math.log(n + 0.5)))
            surface, verdict = (word, ("CORR", "*")) if typed == meant else (typed, ("INCO", word))
            coarse = tag[:2] if tag[:2] in ("NN", "VB", "JJ", "RB") else tag
            yield DictionaryRow(surface, state, state, cost, tag, word, coarse, *verdict)
