"""The collocation paper's system: candidates by n-gram frames, reranked in a vector space."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.spec import COLLOCATION
from gecnn.english.papers.gaps import Gap
from gecnn.english.papers.spaces import cosines
from gecnn.findings import Query, Suggestion
from gecnn.pipeline.checks import CheckModel, StoredPart
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import (
    Arrays,
    Checkpoint,
    Tensors,
    pack_strings,
    unpack_strings,
)

RARE = 65_535
"""The number that all words past the vocabulary share. ParsedWord 0 is the edge of a sentence."""
_TEXT, _SPACE = "frames.safetensors", "space.safetensors"


@dataclass(frozen=True)
class FrameConfig:
    frame: int
    """The longest frame, its gap included."""
    discount: float
    candidates: int
    space: str | None

    def __post_init__(self) -> None:
        if not (self.frame >= 2 and 0 < self.discount < 1 and self.candidates >= 1):
            raise ValueError("a frame has two words or more, and a discount is between 0 and 1")


class FrameRanker(CheckModel):
    """It counts frames in the text when asked. That is exact, and smaller than their table.
    It finds nothing, as the paper takes the place of an error as given."""

    spec = COLLOCATION
    format_version = 1

    def __init__(
        self, config: FrameConfig, words: list[str], text: NDArray[np.uint16], space: Arrays
    ) -> None:
        self.config, self._words, self._text, self._space = config, words, text, space
        self._ids = {word: i for i, word in enumerate(words)}
        self._unfit = np.array([not word.isalpha() for word in words])

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        scorer = {k: v for k, v in checkpoint.config["scorer"].items() if k != "kind"}
        config, arrays = FrameConfig(**scorer), checkpoint.arrays(_TEXT)
        space = checkpoint.arrays(_SPACE) if config.space else {}
        ranker = cls(config, unpack_strings(arrays["words"]), arrays["text"], space)
        # Parts that do not fit together show only in use.
        ranker.suggest([Query("A small test.", 2, 7)], 1)
        return ranker

    def parts(self) -> Iterator[StoredPart]:
        yield Tensors(_TEXT, {"words": pack_strings(self._words), "text": self._text})
        if self._space:
            yield Tensors(_SPACE, self._space)

    def entries(self) -> dict[str, Any]:
        return {"scorer": {"kind": "paper", **asdict(self.config)}}

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        return [self._rank(Gap.of(query))[:top] for query in queries]

    def costs(self, gap: Gap) -> NDArray[np.float64]:
        """For each word, the sum over frames of its negative log probability in the gap."""
        size, discount = len(self._words), self.config.discount
        shared, own = 0.0, np.zeros(size)
        for fillers in self._fillers(gap):
            counts = np.bincount(fillers[fillers != RARE])
            if len(seen := np.flatnonzero(counts > 0)):
                total = counts.sum()
                unseen = -math.log(len(seen) * discount / total / max(size - 1 - len(seen), 1))
                own[seen] -= np.log((counts[seen] - discount) / total) + unseen
                shared += unseen
        return own + shared

    def _rank(self, gap: Gap) -> list[Suggestion]:
        costs, written = self.costs(gap), self._ids.get(gap.word)
        if not costs.any():
            return []
        costs[self._unfit] = costs[written or 0] = np.inf
        best = np.argsort(costs, kind="stable")[: self.config.candidates]
        best = best[np.isfinite(costs[best])]
        scores = costs[best]
        if self._space and written:
            scores = scores * (1 - cosines(self._space, written, best))
        order = np.argsort(scores, kind="stable")
        shares = np.exp(-scores[order] - np.logaddexp.reduce(-scores))
        return gap.offer([self._words[i] for i in best[order]], shares.tolist())

    def _fillers(self, gap: Gap) -> Iterator[NDArray[np.uint16]]:
        """For each frame, the word in its gap at each place where the text has that frame."""
        reach = self.config.frame - 1
        sides = gap.tokens[: gap.at][::-1], gap.tokens[gap.at + 1 :]
        left, right = ([*(self._ids.get(t.lower()) for t in s[:reach]), 0][:reach] for s in sides)
        places = None
        for n_left in range(len(left) + 1):
            if n_left:
                places = self._narrow(places, -n_left, left[n_left - 1])
                yield self._text[places]
            longer = places
            for distance, word in enumerate(right[: reach - n_left], 1):
                longer = self._narrow(longer, distance, word)
                yield self._text[longer]

    def _narrow(
        self, places: NDArray[np.int64] | None, offset: int, word: int | None
    ) -> NDArray[np.int64]:
        """Those of `places`, or of all, that have `word` at this distance."""
        if word is None:
            return np.zeros(0, np.int64)
        if places is not None:
            return places.compress(self._text.take(places + offset, mode="clip") == word)
        # The text begins and ends with an edge, which has a neighbour on one side only.
        beside = self._text[2:] if offset > 0 else self._text[:-2]
        found = np.flatnonzero(beside == word) + 1
        return found.compress(self._text[found] != 0)
