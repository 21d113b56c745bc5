"""Sentences shared out among threads, so that one's Python runs beside another's native code."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np

from gecnn.lattice.threads import limit_threads, limit_torch, n_threads

_Result = TypeVar("_Result")
_LEAST_CHARACTERS = 4000
_MOST_THREADS = 3
"""More would only wait for the interpreter."""


def in_shares(
    work: Callable[[slice], list[_Result]], sentences: Sequence[str], most: int
) -> list[_Result]:
    """A result for each sentence, from `work` on slices of about `most` characters at most."""
    ends, allowed = np.cumsum([0, *map(len, sentences)]), n_threads()
    if ends[-1] < _LEAST_CHARACTERS:
        return work(slice(0, len(sentences)))
    threads = min(allowed, _MOST_THREADS)
    n_shares = threads * -(-ends[-1] // (threads * most))
    cuts = ends.searchsorted(np.linspace(0, ends[-1], n_shares + 1)[1:-1]).tolist()
    shares = [slice(a, b) for a, b in pairwise([0, *cuts, len(sentences)]) if a < b]
    if threads == 1:
        return [result for share in shares for result in work(share)]
    try:
        try:
            done = _pool(os.getpid(), threads, allowed // threads).map(work, shares)
        except RuntimeError:  # Once the main thread has ended, a pool takes no more work.
            done = map(work, shares)
        return [result for own in done for result in own]
    finally:
        limit_torch(allowed)


@cache
def _pool(process: int, threads: int, inner: int) -> ThreadPoolExecutor:
    """One for each process, as a fork's child has none of its parent's threads."""
    return ThreadPoolExecutor(threads, f"gecnn-{process}", limit_threads, (inner,))
