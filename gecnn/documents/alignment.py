"""Which words of a sentence became which in another version of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rapidfuzz.distance import Indel, Levenshtein

_LONGEST_BLOCK = 12
Block = tuple[int, int, int, int]


def align_words(old: Sequence[str], new: Sequence[str]) -> Iterator[Block]:
    """(i, j, k, m) for each `old[i:j]` that becomes `new[k:m]`, in order."""
    i = k = 0
    for block in Indel.opcodes(old, new).as_matching_blocks():
        if (i, k) != (block.a, block.b):
            for a, b, c, d in _pair_up(old[i : block.a], new[k : block.b]):
                yield i + a, i + b, k + c, k + d
        i, k = block.a + block.size, block.b + block.size


def _pair_up(old: Sequence[str], new: Sequence[str]) -> list[Block]:
    """Match words by their letters, so that neighbouring errors stay apart and splits whole."""
    if not old or not new or max(len(old), len(new)) > _LONGEST_BLOCK:
        return [(0, len(old), 0, len(new))]
    steps = ((1, 1), (1, 0), (0, 1), (1, 2), (2, 1), (1, 3), (3, 1))
    best: dict[tuple[int, int], tuple[float, list[Block]]] = {(0, 0): (0.0, [])}
    for i in range(len(old) + 1):
        for k in range(len(new) + 1):
            cost, blocks = best[i, k]
            for j, m in ((i + a, k + b) for a, b in steps):
                if j > len(old) or m > len(new):
                    continue
                left, right = "".join(old[i:j]).lower(), "".join(new[k:m]).lower()
                price = Levenshtein.normalized_distance(left, right)
                if j - i + m - k > 2:
                    price = 0.1 + 6 * price
                if (j, m) not in best or cost + price < best[j, m][0]:
                    best[j, m] = cost + price, [*blocks, (i, j, k, m)]
    return best[len(old), len(new)][1]
