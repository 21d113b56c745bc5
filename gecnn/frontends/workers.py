"""Checking shared out among local processes, or the workers of a Dask cluster."""

from __future__ import annotations

import gc
import multiprocessing
import os
import pickle
import signal
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import gecnn
from gecnn.documents.lines import split_lines
from gecnn.documents.sentences import stretches
from gecnn.documents.usage import WordUsage
from gecnn.errors import GecnnError, InputError, OptionError, import_extra
from gecnn.findings import Finding, shifted
from gecnn.lattice.threads import limit_threads

_SHARD_CHARACTERS = 50_000
_SHARD_TEXTS = 1000
_ATTEMPTS = 3
_CONNECT_SECONDS = 10
_IDLE_SECONDS = 120
_loading = threading.Lock()

_Found = list[list[Finding]]


class _Part(NamedTuple):
    """Some of a text, after `offset` characters and `n_breaks` line breaks of it."""

    text: str
    offset: int
    n_breaks: int
    last: bool


def check_texts(
    texts: Iterable[str], arguments: dict[str, Any], *, jobs: int = 1, scheduler: str | None = None
) -> Iterator[list[Finding]]:
    """What `gecnn.load(**arguments).check_many(texts)` gives, in order and lazily.

    The work goes to the Dask cluster at `scheduler`, or else to `jobs` local processes.
    Dictionaries are read here; a model folder must have the same path on every worker.
    """
    if not isinstance(jobs, int) or jobs < 1:
        raise OptionError(f"jobs must be a whole number from 1, not {jobs!r}")
    if isinstance(texts, str):
        raise InputError("check_texts takes several texts; put one in a list")
    if scheduler is None and jobs == 1:
        return gecnn.load(**arguments).check_many(texts)
    return _shared_out(texts, arguments, jobs, scheduler)


def _shared_out(
    texts: Iterable[str], arguments: dict[str, Any], jobs: int, scheduler: str | None
) -> Iterator[list[Finding]]:
    with closing(_Processes(jobs) if scheduler is None else _Cluster(scheduler)) as workers:
        # The mark keeps a cluster from using an earlier run's model of the same path.
        recipe = pickle.dumps((uuid.uuid4(), gecnn.load(**arguments)))
        shards, waiting = _shards(texts), deque[list[_Part]]()
        found: list[Finding] = []
        pieces: list[str] = []
        while True:
            room = 3 * workers.size()
            while len(waiting) < room and (shard := next(shards, None)):
                workers.submit(recipe, [part.text for part in shard])
                waiting.append(shard)
            if not waiting:
                return
            for part, findings in zip(waiting.popleft(), workers.oldest(), strict=True):
                found += (_moved(f, part) for f in findings) if part.offset else findings
                pieces.append(part.text)
                if part.last:
                    yield WordUsage(["".join(pieces)]).settle(found) if part.offset else found
                    found, pieces = [], []


def _moved(finding: Finding, part: _Part) -> Finding:
    return replace(shifted(finding, part.offset), line=finding.line + part.n_breaks)


def _shards(texts: Iterable[str]) -> Iterator[list[_Part]]:
    shard: list[_Part] = []
    size = 0
    for text in texts:
        if not isinstance(text, str):
            raise InputError(f"a text must be a str, not {type(text).__name__}")
        for part in _parts(text):
            shard.append(part)
            size += len(part.text)
            if size >= _SHARD_CHARACTERS or len(shard) >= _SHARD_TEXTS:
                yield shard
                shard, size = [], 0
    if shard:
        yield shard


def _parts(text: str) -> Iterator[_Part]:
    """Each part after the first opens with a line break, so columns stay as they are."""
    n_breaks = 0
    for start, end in stretches(text, _SHARD_CHARACTERS):
        part = _Part(text[start:end], start, n_breaks, end == len(text))
        yield part
        n_breaks += 0 if part.last else len(split_lines(part.text)) - 1


def _check(recipe: bytes, texts: list[str]) -> _Found:
    """Runs on a worker."""
    with _loading:
        checker = _checker(recipe)
    return list(checker.check_many(texts))


@lru_cache(maxsize=2)
def _checker(recipe: bytes) -> gecnn.Checker:
    checker: gecnn.Checker = pickle.loads(recipe)[1]
    return checker


def _prepare_process() -> None:
    # Ctrl-C is the parent's to answer, and a killed parent must leave no worker behind.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    gc.set_threshold(200_000)  # Checking makes many objects and few cycles.
    os.environ["OMP_NUM_THREADS"] = "1"  # For PyTorch too, if the model comes to import it.
    limit_threads(1)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class _Processes:
    """One death breaks a whole pool, so a new pool takes over the unfinished shards."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = self._new_pool()
        self._tasks: deque[tuple[bytes, list[str], Future[_Found]]] = deque()

    def size(self) -> int:
        return self._jobs

    def submit(self, recipe: bytes, texts: list[str]) -> None:
        try:
            future = self._pool.submit(_check, recipe, texts)
        except BrokenProcessPool as error:
            future = Future()
            future.set_exception(error)
        self._tasks.append((recipe, texts, future))

    def oldest(self) -> _Found:
        for _ in range(_ATTEMPTS):
            if not isinstance(self._tasks[0][2].exception(), BrokenProcessPool):
                return self._tasks.popleft()[2].result()
            self._pool.shutdown()
            self._pool, lost, self._tasks = self._new_pool(), self._tasks, deque()
            for recipe, texts, _future in lost:
                self.submit(recipe, texts)
        raise GecnnError("worker processes keep dying, perhaps for want of memory; use fewer jobs")

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        # A fork would copy the locks of the caller's other threads.
        return ProcessPoolExecutor(
            self._jobs, multiprocessing.get_context("spawn"), _prepare_process
        )


class _Cluster:
    """Dask itself gives a dead worker's shards to the others."""

    def __init__(self, address: str) -> None:
        connect = import_extra("dask", "distributed").Client
        self._address, self._futures = address, deque[Any]()
        try:
            self._client = connect(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise OptionError(
                f"no Dask scheduler answers at {address!r}; "
                "give the address of a running one, such as tcp://127.0.0.1:8786"
            ) from None

    def size(self) -> int:
        return max(self._n_threads(), 1)

    def submit(self, recipe: bytes, texts: list[str]) -> None:
        # As one value, or Dask would search the list of texts for its own keys.
        self._futures.append(
            self._client.submit(_check_packed, recipe, pickle.dumps(texts), pure=False)
        )

    def oldest(self) -> _Found:
        from distributed import CancelledError, KilledWorker

        future, staffed_at = self._futures.popleft(), time.monotonic()
        while time.monotonic() - staffed_at < _IDLE_SECONDS:
            try:
                found: _Found = pickle.loads(future.result(timeout=_IDLE_SECONDS / 10))
                return found
            except TimeoutError:
                staffed_at = time.monotonic() if self._n_threads() else staffed_at
            except KilledWorker:
                raise self._failure("keeps losing workers; give them more memory") from None
            except CancelledError:
                raise self._failure("has gone; start it again") from None
        raise self._failure("has no workers; start some with dask worker")

    def close(self) -> None:
        self._client.close()

    def _n_threads(self) -> int:
        try:
            return sum(self._client.nthreads().values())
        except (OSError, AttributeError):  # A closed client has no scheduler.
            raise self._failure("has gone; start it again") from None

    def _failure(self, what: str) -> GecnnError:
        return GecnnError(f"the Dask cluster at {self._address} {what}")


def _check_packed(recipe: bytes, texts: bytes) -> bytes:
    return pickle.dumps(_check(recipe, pickle.loads(texts)))
