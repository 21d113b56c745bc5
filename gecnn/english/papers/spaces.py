"""ParsedWord vectors of unit length, dense or sparse. Row `i` is that of word number `i`."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gecnn.pipeline.storage import Arrays


def cosines(space: Arrays, word: int, others: NDArray[np.int64]) -> NDArray[np.float32]:
    """`space` holds `vectors`, or compressed rows. A word without a vector is like no other."""
    if "vectors" in space:
        vectors = space["vectors"]
        products: NDArray[np.float32] = vectors[others].astype(np.float32) @ vectors[word]
        return products
    starts, columns, values = space["starts"], space["columns"], space["values"]
    own, *rows = (slice(starts[i], starts[i + 1]) for i in (word, *others))
    dense = np.zeros(space["width"].item(), np.float32)
    dense[columns[own]] = values[own]
    return np.array([dense[columns[row]] @ values[row] for row in rows], np.float32)
