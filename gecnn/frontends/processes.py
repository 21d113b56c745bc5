"""Local worker processes. Where they are forked, they share the pages of the loaded models."""

from __future__ import annotations

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool

from gecnn.checker import Checker
from gecnn.errors import GecnnError
from gecnn.findings import Finding
from gecnn.frontends.memory import release_free_memory
from gecnn.lattice.threads import limit_threads

_ATTEMPTS = 3
_Found = list[list[Finding]]
_checker: Checker
"""A worker's own."""


def can_fork() -> bool:
    """A fork copies the locks of other threads, and neither PyTorch nor macOS is safe after one."""
    return sys.platform == "linux" and threading.active_count() == 1 and "torch" not in sys.modules


class Processes:
    """One death breaks a whole pool, so a new pool takes over the unfinished shards."""

    def __init__(self, jobs: int, checker: Checker) -> None:
        self._jobs, self._checker = jobs, checker
        self._pool = self._new_pool()
        self._tasks: deque[tuple[list[str], Future[_Found]]] = deque()

    def size(self) -> int:
        return self._jobs

    def submit(self, sentences: list[str]) -> None:
        try:
            future = self._pool.submit(_check, sentences)
        except BrokenProcessPool as error:
            future = Future()
            future.set_exception(error)
        self._tasks.append((sentences, future))

    def oldest(self) -> _Found:
        for _ in range(_ATTEMPTS):
            if not isinstance(self._tasks[0][1].exception(), BrokenProcessPool):
                return self._tasks.popleft()[1].result()
            self._pool.shutdown()
            self._pool, lost, self._tasks = self._new_pool(), self._tasks, deque()
            for sentences, _future in lost:
                self.submit(sentences)
        raise GecnnError("worker processes keep dying, perhaps for want of memory; use fewer jobs")

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        release_free_memory()
        context = multiprocessing.get_context("fork" if can_fork() else "spawn")
        return ProcessPoolExecutor(self._jobs, context, _prepare, (self._checker,))


def _prepare(checker: Checker) -> None:
    global _checker
    _checker = checker
    # Ctrl-C is the parent's to answer, and a killed parent must leave no worker behind.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    gc.freeze()  # The collector would write to, and so copy, every page that holds an object.
    gc.set_threshold(200_000)  # Checking makes many objects and few cycles.
    os.environ["OMP_NUM_THREADS"] = "1"  # For PyTorch too, if the model comes to import it.
    limit_threads(1)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _check(sentences: list[str]) -> _Found:
    return list(_checker.check_sentences(sentences))
