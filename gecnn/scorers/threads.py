"""Sentences shared out among threads, so that one's Python runs beside another's native code."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from typing import TypeVar

import numpy as np
import torch

_Result = TypeVar("_Result")
_LEAST_CHARACTERS = 4000
_MOST_THREADS = 3
"""More would only wait for the interpreter."""


def in_shares(
    work: Callable[[Sequence[str]], list[_Result]], sentences: Sequence[str], most: int = 26_000
) -> list[_Result]:
    """`work(sentences)`, for work that gives one result for each sentence, whatever its batch.
    A share has about `most` characters at most."""
    ends, allowed = np.cumsum([0, *map(len, sentences)]), torch.get_num_threads()
    if ends[-1] < _LEAST_CHARACTERS:
        return work(sentences)
    threads = min(allowed, _MOST_THREADS)
    n_shares = threads * -(-ends[-1] // (threads * most))
    cuts = ends.searchsorted(np.linspace(0, ends[-1], n_shares + 1)[1:-1]).tolist()
    shares = [sentences[a:b] for a, b in pairwise([0, *cuts, len(sentences)]) if a < b]
    if threads == 1:
        return [result for share in shares for result in work(share)]
    try:
        try:
            done = _pool(os.getpid(), threads, allowed // threads).map(work, shares)
        except RuntimeError:  # Once the main thread has ended, a pool takes no more work.
            done = map(work, shares)
        return [result for own in done for result in own]
    finally:
        torch.set_num_threads(allowed)  # The last number set is what new threads begin with.


@cache
def _pool(process: int, threads: int, inner: int) -> ThreadPoolExecutor:
    """One for each process, as a fork's child has none of its parent's threads."""

    def prepare() -> None:
        torch.get_num_threads()  # A thread's first use would otherwise undo the next line.
        torch.set_num_threads(inner)

    return ThreadPoolExecutor(threads, f"gecnn-{process}", prepare)
