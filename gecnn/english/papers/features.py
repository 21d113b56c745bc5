"""The verb paper's features of a gap where a verb stands."""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

_NOUNS = frozenset({"NN", "NNS", "NNP", "NNPS"})
_HEADS = _NOUNS | {"PRP"}
_BEFORE_HEAD = frozenset("DT PDT PRP$ POS CD JJ JJR JJS RB RBR RBS RP IN TO HYPH $ ``".split())
_REACH = 8


@dataclass(frozen=True)
class Templates:
    ngrams: Sequence[int]
    """The lengths of the word and tag n-grams, the gap included."""
    heads: bool
    cluster_depths: Sequence[int]
    clusters: Mapping[str, str]
    """Each word's path down a binary tree, as a string of 0 and 1."""

    def names(self, words: Sequence[str], tags: Sequence[str], at: int) -> list[str]:
        """For the gap at token `at` of a sentence in lower case."""
        names = []
        for kind, row in (("w", words), ("t", tags)):
            for n in self.ngrams:
                left = ["<S>", *row[max(at - n + 1, 0) : at]][1 - n :]
                line = [*left, "*V*", *[*row[at + 1 : at + n], "</S>"][: n - 1]]
                names += [f"{kind} {' '.join(line[i : i + n])}" for i in range(len(line) - n + 1)]
        heads = (("L", left_head(tags, at)), ("R", right_head(tags, at))) if self.heads else ()
        for side, i in heads:
            if i is not None:
                names += [f"{side}w {words[i]}", f"{side}t {tags[i]}"]
                if path := self.clusters.get(words[i]):
                    names += [f"{side}{depth} {path[:depth]}" for depth in self.cluster_depths]
        return names

    def hashes(self, words: Sequence[str], tags: Sequence[str], at: int) -> list[int]:
        return [zlib.crc32(n.encode("utf-8", "replace")) for n in self.names(words, tags, at)]


def left_head(tags: Sequence[str], at: int) -> int | None:
    """English noun phrases end in their heads, so this is the nearest noun or pronoun."""
    return next((i for i in range(at - 1, max(at - _REACH, 0) - 1, -1) if tags[i] in _HEADS), None)


def right_head(tags: Sequence[str], at: int) -> int | None:
    """Of the noun phrase that follows in the same clause, perhaps after a preposition."""
    for i in range(at + 1, min(at + 1 + _REACH, len(tags))):
        following = tags[i + 1] if i + 1 < len(tags) else ""
        if tags[i] == "PRP" or (tags[i] in _NOUNS and following not in {*_NOUNS, "POS", "HYPH"}):
            return i
        if tags[i] not in _BEFORE_HEAD and tags[i] not in _NOUNS:
            break
    return None
