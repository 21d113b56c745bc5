"""A larger scanner that starts from what a smaller one has learned."""

from __future__ import annotations

import numpy as np

from gecnn.japanese.mistype.scanner import Scanner

_FAINT = 0.1
"""Scales the random weights of what is new, so that it hardly disturbs the rest."""


def grown(old: Scanner, new: Scanner) -> Scanner:
    """`new` is initialised, and neither narrower nor shallower."""
    weights = {name: _FAINT * values for name, values in new.weights.items()}
    # Normalising over more units, of which the new ones are silent, would enlarge the old ones.
    shrink = (old.size / new.size) ** 0.5
    fixes = [old.fix_ids.get(fix, 0) for fix in new.fixes]
    for name, values in old.weights.items():
        target, matrix = weights[name], values.ndim == 2
        if name.startswith("layers."):
            values, target = (
                own.reshape((2, size, 3, size) if matrix else (2, size))
                for own, size in ((values, old.size), (target, new.size))
            )
        if name.startswith("fix_scores."):
            values = values.reshape(2, len(old.fixes), *values.shape[1:])[:, fixes]
            values = np.concatenate(values)
        if matrix and name.startswith(("layers.", "step_scores.", "fix_scores.")):
            values = values * shrink
        target[tuple(map(slice, values.shape))] = values
    return new.bind(weights)
