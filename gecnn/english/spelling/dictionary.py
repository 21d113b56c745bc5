"""A spelling model's words and confusions, as rows of the paper's dictionary."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import chain

from gecnn.documents.dictionaries import DictionaryRow
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.spelling.tagging import plain_tags
from gecnn.errors import OptionError

_COST_SCALE = 100
_BATCH = 5000


def dictionary_rows(model: SpellingModel) -> Iterator[DictionaryRow]:
    """A row's tag is the one that its word gets alone; its cost is 100 times -log p.

    gecnn keeps no lemmas, so the intended word stands in that column.
    """
    if not model.head.tags:
        raise OptionError("this model has no tags, which the dictionary needs")
    lexicon = model.shared.lexicon
    right = ((w, w, lexicon[w].frequency) for w in lexicon.words[: lexicon.n_targets])
    wrong = ((typed, meant, n) for (meant, typed), n in model.tables.confusions.items())
    entries = list(chain(right, wrong))
    for start in range(0, len(entries), _BATCH):
        batch = entries[start : start + _BATCH]
        tags = plain_tags(model, [[lexicon.cased(meant)] for _, meant, _ in batch])
        for (typed, meant, n), (tag,) in zip(batch, tags, strict=True):
            word, state = lexicon.cased(meant), TAGS.index(tag)
            cost = round(_COST_SCALE * (lexicon.log_total - math.log(n + 0.5)))
            surface, verdict = (word, ("CORR", "*")) if typed == meant else (typed, ("INCO", word))
            coarse = tag[:2] if tag[:2] in ("NN", "VB", "JJ", "RB") else tag
            yield DictionaryRow(surface, state, state, cost, tag, word, coarse, *verdict)
