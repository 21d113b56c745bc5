"""Checking shared out among local processes, or the workers of a Dask cluster."""

from __future__ import annotations

import os
import pickle
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import closing
from contextvars import copy_context
from functools import lru_cache, partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any

import gecnn
from gecnn.errors import GecnnError, InputError, OptionError, import_extra
from gecnn.findings import Finding
from gecnn.lattice.threads import limit_threads, n_threads
from gecnn.pipeline.models import HUB
from gecnn.pipeline.storage import open_model
from gecnn.pipeline.streams import check_whole, sentence_batches

if TYPE_CHECKING:
    from gecnn.frontends.processes import Processes

_SHARD_BYTES = 24_000
_SHARDS_A_JOB = 2
"""With fewer, a process of its own does not pay."""
_SAMPLED_SHARDS = 8
_CONNECT_SECONDS = 10
_IDLE_SECONDS = 120
_loading = threading.Lock()

_Found = list[list[Finding]]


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
    check = partial(check_sentences, arguments=arguments, jobs=jobs, scheduler=scheduler)
    return check_whole(texts, arguments.get("lang", "auto"), check)


def check_sentences(
    sentences: Iterable[str], arguments: dict[str, Any], *, jobs: int | None, scheduler: str | None
) -> Iterator[list[Finding]]:
    """The same for `Checker.check_sentences`. Without `jobs`, there is one for each core that the
    text can keep busy, where they can share the loaded models."""
    checker, shards = gecnn.load(**arguments), sentence_batches(sentences, _SHARD_BYTES)
    if scheduler is not None:
        yield from _shared_out(shards, _Cluster(scheduler, checker))
        return
    ahead = list(islice(shards, _SHARDS_A_JOB * (jobs or n_threads())))
    shards, wanted = chain(ahead, shards), jobs or len(ahead) // _SHARDS_A_JOB
    processes = None
    if wanted > 1 and ahead:
        from gecnn.frontends.processes import Processes, can_fork

        needs_torch = any(own.scorer == HUB for own in open_model(arguments.get("model", "fast")))
        if forks := can_fork() and not needs_torch:
            # What these make it load is then shared. A language that comes later is not.
            sample = [own for shard in ahead[:_SAMPLED_SHARDS] for own in (shard[0], shard[-1])]
            copy_context().run(_warm, checker, sample)
        try:
            processes = Processes(wanted, checker) if jobs or forks else None
        except (OSError, NotImplementedError):  # Some sandboxes have no semaphores.
            if jobs:
                raise
    if processes:
        yield from _shared_out(shards, processes)
    else:
        yield from checker.check_sentences(chain.from_iterable(shards))


def _warm(checker: gecnn.Checker, sentences: list[str]) -> None:
    """On one thread, as a process that has started others cannot fork."""
    limit_threads(1)
    list(checker.check_sentences(sentences))


def _shared_out(
    shards: Iterator[list[str]], workers: Processes | _Cluster
) -> Iterator[list[Finding]]:
    with closing(workers):
        n_waiting = 0
        while True:
            for shard in islice(shards, max(4 * workers.size() - n_waiting, 0)):
                workers.submit(shard)
                n_waiting += 1
            found = workers.oldest() if n_waiting else []
            if (n_waiting := n_waiting - 1) <= 0:
                break
            yield from found
    yield from found  # A long text's last findings start work that can use the workers' memory.


class _Cluster:
    """Dask itself gives a dead worker's shards to the others."""

    def __init__(self, address: str, checker: gecnn.Checker) -> None:
        # The mark keeps a cluster from using an earlier run's model of the same path.
        self._recipe = pickle.dumps((os.urandom(16), checker))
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

    def submit(self, sentences: list[str]) -> None:
        # As one value, or Dask would search the list of sentences for its own keys.
        self._futures.append(
            self._client.submit(_check_packed, self._recipe, pickle.dumps(sentences), pure=False)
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


def _check_packed(recipe: bytes, sentences: bytes) -> bytes:
    """Runs on a worker."""
    with _loading:
        checker = _checker(recipe)
    return pickle.dumps(list(checker.check_sentences(pickle.loads(sentences))))


@lru_cache(maxsize=2)
def _checker(recipe: bytes) -> gecnn.Checker:
    checker: gecnn.Checker = pickle.loads(recipe)[1]
    return checker
