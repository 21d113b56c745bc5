"""Cloze cases from tagged text, and one-against-the-rest classifiers trained on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from gecnn.english.papers.features import Templates
from gecnn.english.papers.training.text import Text
from gecnn.english.papers.verbs import Classifier
from gecnn.english.spelling.tagger import TAGS


class Cases:
    """A row of features for each of the given places of each verb."""

    def __init__(
        self,
        text: Text,
        tags: NDArray[np.uint8],
        places: Mapping[str, Sequence[int]],
        templates: Templates,
    ) -> None:
        edges = np.flatnonzero(text.ids == 0)
        words, names = np.array(text.words, object)[text.ids], np.array(TAGS, object)[tags]
        self._rows: dict[str, range] = {}
        rows: list[list[int]] = []
        for verb, own in places.items():
            self._rows[verb] = range(len(rows), len(rows) + len(own))
            after = edges.searchsorted(own)
            for at, first, last in np.c_[own, edges[after - 1] + 1, edges[after]].tolist():
                sentence = words[first:last].tolist(), names[first:last].tolist()
                rows.append(templates.hashes(*sentence, at - first))
        self._hashes, columns = np.unique(np.fromiter(chain(*rows), np.uint32), return_inverse=True)
        starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
        self._matrix = sparse.csr_array(
            (np.ones(len(columns), np.float32), columns.astype(np.int32), starts)
        )

    def fit(
        self, verbs: Sequence[str], penalty: float, epochs: int, least_weight: float, seed: int
    ) -> Classifier:
        """Logistic loss and an L2 penalty, learned online. Smaller weights are dropped."""
        from sklearn.linear_model import SGDClassifier

        matrix = self._matrix[np.concatenate([self._rows[verb] for verb in verbs])]
        labels = np.repeat(range(len(verbs)), [len(self._rows[verb]) for verb in verbs])
        counts = np.bincount(matrix.indices)
        repeated = np.flatnonzero(counts >= min(2, counts.max()))
        model = SGDClassifier(
            "log_loss", alpha=penalty, max_iter=epochs, tol=None, random_state=seed
        )
        model.fit(matrix[:, repeated], labels)
        weights, biases = model.coef_, model.intercept_
        if len(verbs) == 2:
            weights, biases = np.r_[-weights, weights], np.r_[-biases, biases]
        features, classes = np.nonzero(np.abs(weights.T) >= least_weight)
        return Classifier(
            self._hashes[repeated[features]],
            classes.astype(np.uint8),
            weights[classes, features].astype(np.float16),
            biases.astype(np.float32),
        )
