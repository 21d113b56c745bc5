"""From scored lattices to doubts about the text, and to tags."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import torch

from gecnn.english.spelling.candidates import Option
from gecnn.english.spelling.changes import kind
from gecnn.english.spelling.model import Scored
from gecnn.english.spelling.places import Place, Sentence
from gecnn.english.spelling.tagging import TAGS
from gecnn.scorers.calibration import log_odds

_NEGLIGIBLE = 1e-4


class Rival(NamedTuple):
    """A change, with its share of the paths that do not keep the text."""

    number: int
    place: Place
    option: Option
    share: float


class Doubt(NamedTuple):
    """`marginal` is the chance that the place of `rivals[0]` changes; the rest lie inside it."""

    sentence: int
    marginal: float
    rivals: list[Rival]

    @property
    def kind(self) -> str:
        """The group in which it is calibrated."""
        return kind(self.rivals[0].option, self.rivals[0].place.standing)


def doubts(
    scored: Scored, sentences: Sequence[Sentence], least_odds: Callable[[str], float] | None = None
) -> Iterator[Doubt]:
    """Places that do not overlap, the likeliest change first, if they have the `least_odds` of
    their kind."""
    words, changes = scored.words, scored.changes
    arcs = scored.lattices.marginals(scored.scores, scored.transitions)
    taken = words.change_marginals(arcs, scored.origins)

    covering: dict[int, list[int]] = {}
    begins, ends, shares = changes.begins.tolist(), changes.ends.tolist(), taken.tolist()
    order = [n for n in np.argsort(-taken, kind="stable").tolist() if shares[n] > _NEGLIGIBLE]
    for number in order:
        for token in range(begins[number], ends[number]):
            covering.setdefault(token, []).append(number)
    starts = list(accumulate(len(sentence.tokens) + 1 for sentence in sentences))
    kinds, place = changes.kinds(), cache(changes.places.__getitem__)
    settled: set[int] = set()
    for number in order:
        span = range(begins[number], ends[number])
        if not settled.isdisjoint(span):
            continue
        settled.update(span)
        # Changes that reach outside the place are other findings' business.
        inside = {n for t in span for n in covering[t] if begins[n] in span and ends[n] - 1 in span}
        total = max(sum(shares[n] for n in covering[t] if n in inside) for t in span)
        if least_odds and log_odds(total) < least_odds(kinds[number]):
            continue
        rivals = [
            Rival(n, place(changes.owners.item(n)), changes.options[n], shares[n] / total)
            for n in sorted(inside, key=lambda n: (-shares[n], n))
        ]
        yield Doubt(bisect_right(starts, span[0]), total, rivals)


def best_tags(
    scored: Scored, sentences: Sequence[Sentence], accepted: list[int]
) -> list[list[str]]:
    """A tag for each typed token, on the best path through exactly the `accepted` changes."""
    words, changes = scored.words, scored.changes
    starts = [0, *accumulate(len(sentence.tokens) + 1 for sentence in sentences)]
    changed = np.zeros(starts[-1], bool)
    for number in accepted:
        changed[changes.begins[number] : changes.ends[number]] = True
    allowed = np.where(words.changes < 0, ~changed[words.begins], np.isin(words.changes, accepted))
    paths = scored.lattices.viterbi(
        scored.scores, scored.transitions, torch.from_numpy(allowed[scored.origins])
    )
    arcs = [arc for path in paths for arc in path]
    written: dict[tuple[int, int], list[tuple[str, str]]] = {}
    for origin, label in zip(scored.origins[arcs], scored.lattices.labels[arcs], strict=True):
        span = words.begins[origin], words.ends[origin]
        written.setdefault(span, []).append((words.tokens[origin], TAGS[label]))
    flat = [""] * starts[-1]
    for (begin, end), chain in written.items():
        flat[begin:end] = spread_tags(chain, end - begin)
    return [
        flat[s : s + len(sentence.tokens)] for s, sentence in zip(starts, sentences, strict=False)
    ]


def spread_tags(meant: Sequence[tuple[str, str]], n_typed: int) -> list[str]:
    """Tags for `n_typed` tokens that stand for the (token, tag) pairs of `meant`.

    Where the counts differ, all take the tag of the last word meant, a clitic aside.
    """
    if len(meant) == n_typed:
        return [tag for _, tag in meant]
    words = [tag for token, tag in meant if "'" not in token]
    return [(words or [meant[0][1]])[-1]] * n_typed
