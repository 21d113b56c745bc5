"""A binary tree of word classes, in place of the verb paper's Brown clusters."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gecnn.english.papers.training.cache import Cache
from gecnn.english.papers.training.spaces import neighbour_counts, ppmi
from gecnn.english.papers.training.text import Text
from gecnn.pipeline.storage import Arrays, pack_strings, unpack_strings

_LEAST_COUNT, _MOST_WORDS, _WIDTH = 5, 30_000, 64


def word_clusters(text: Text, depth: int, seed: int, cache: Cache) -> dict[str, str]:
    """Each word's path. Words are halved again and again by 2-means on their two neighbours on
    each side. `text` has its commonest words first."""
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.preprocessing import normalize

    size = min(1 + int((text.counts()[1:] >= _LEAST_COUNT).sum()), _MOST_WORDS)

    def make() -> Arrays:
        paths = np.full(size - 1, "", object)
        matrix = ppmi(neighbour_counts(text, size, 2), _LEAST_COUNT)[1:]
        if min(matrix.shape) <= _WIDTH:
            return {"paths": pack_strings(paths)}
        vectors = normalize(TruncatedSVD(_WIDTH, random_state=seed).fit_transform(matrix))

        def halve(rows: NDArray[np.int64], levels: int) -> None:
            if levels and np.ptp(vectors[rows], axis=0).any():
                sides = KMeans(2, n_init=1, random_state=seed).fit_predict(vectors[rows])
                for side in (0, 1):
                    paths[rows[sides == side]] += str(side)
                    halve(rows[sides == side], levels - 1)

        halve(np.arange(size - 1), depth)
        return {"paths": pack_strings(paths)}

    paths = unpack_strings(cache("clusters", make, text.ids, depth, seed)["paths"])
    return {word: path for word, path in zip(text.words[1:size], paths, strict=True) if path}
