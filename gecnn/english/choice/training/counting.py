"""The confusion prior as real errors show it, which stands beside the model-labelled table."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gecnn.english.choice.thesaurus import Link, Thesaurus
from gecnn.english.choice.training.marks import MarkedSentence
from gecnn.english.lexicon import Lexicon

_UNSEEN = 5
"""The errors of a word that are set aside for corrections not yet seen."""


def counted(
    thesaurus: Thesaurus, sentences: Sequence[MarkedSentence], lexicon: Lexicon
) -> Thesaurus:
    """With the counts of these sentences in place of its own. An essay counts once for a pair."""
    n, arrays = len(thesaurus.parts), thesaurus.arrays
    counts = np.zeros((n, 2), np.int32)
    for token, uses in Counter(token for own in sentences for token in own.tokens).items():
        counts[[e for e, _ in thesaurus.readings(lexicon.american(token.lower()))], 1] += uses
    seen = {
        (own.group, *pair)
        for own in sentences
        for e in own.errors
        if e.is_single
        for pair in entry_pairs(thesaurus, lexicon.american(e.tokens[e.at].lower()), e.meant[0])
    }
    pairs = Counter((written, meant) for _, written, meant in seen)
    rows = [(*pair, times) for pair, times in pairs.items()]
    written, meant, times = np.array(rows, np.int64).reshape(-1, 3).T
    counts[:, 0] = np.bincount(written, times, n)
    shares = np.sqrt(times / (counts[written, 0] + _UNSEEN))

    old = np.arange(n).repeat(np.diff(arrays["starts"])) * n + arrays["targets"]
    kept = arrays["links"][:, : Link.COUNTED].any(1)
    forwards, backwards = written * n + meant, meant * n + written
    keys = np.unique(np.concatenate([old[kept], forwards, backwards]))
    links = np.zeros((len(keys), len(Link)), np.uint8)
    links[keys.searchsorted(old[kept]), : Link.COUNTED] = arrays["links"][kept, : Link.COUNTED]
    for column, own, values in (
        (Link.COUNTED, forwards, shares),
        (Link.COUNTED_REVERSE, backwards, shares),
        (Link.SUPPORT, forwards, (times - 1) / (times + 2)),
    ):
        links[keys.searchsorted(own), column] = np.ceil(255 * values)
    rates = arrays["log_rates"].copy()
    rates[thesaurus.n_open :] = [
        math.log(lexicon[word].frequency + 1) - lexicon.log_total
        for word in thesaurus.words[thesaurus.n_open :]
    ]
    return Thesaurus(
        arrays
        | {
            "log_rates": rates,
            "starts": keys.searchsorted(np.arange(n + 1) * n).astype(np.int32),
            "targets": (keys % n).astype(np.uint16),
            "links": links,
            "counts": counts,
        }
    )


def entry_pairs(thesaurus: Thesaurus, written: str, meant: str) -> set[tuple[int, int]]:
    """The readings of two words that agree best: in form, or else in part of speech. There are
    none for two forms of one word, which is an error of grammar."""
    agreements = {
        (one, other, same + (same and form == its_form))
        for one, form in thesaurus.readings(written)
        for other, its_form in thesaurus.readings(meant)
        for same in [int(thesaurus.parts[one] == thesaurus.parts[other])]
    }
    if any(thesaurus.lemma(one) == thesaurus.lemma(other) for one, other, _ in agreements):
        return set()
    best = max((agreement for *_, agreement in agreements), default=0)
    return {(one, other) for one, other, agreement in agreements if agreement == best}
