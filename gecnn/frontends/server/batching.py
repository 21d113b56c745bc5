"""One thread runs the models, and requests take turns on it.

Texts that arrive while it works are checked together in its next batch. A long text goes in
pieces, and a batch holds at most one such piece, so a short text never waits for more than one.
"""

from __future__ import annotations

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from starlette.requests import ClientDisconnect

from gecnn.documents.sentences import sentence_spans
from gecnn.findings import Finding, shifted

if TYPE_CHECKING:
    from gecnn.checker import Checker

T = TypeVar("T")
PIECE_CHARACTERS = 2000
_BATCH_CHARACTERS = 16_000
_LONGEST_SENTENCE = 10_000


class _Job(NamedTuple):
    checker: Checker
    text: str
    answer: asyncio.Future[list[Finding]]


class Batcher:
    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "gecnn-models")
        self._waiting: deque[_Job] = deque()
        self._long_turn = asyncio.Lock()
        self._working: asyncio.Task[None] | None = None

    async def run(self, work: Callable[[], T]) -> T:
        """Other work for the models, between two batches."""
        return await asyncio.wrap_future(self._thread.submit(work))

    async def check(
        self, checker: Checker, text: str, abandoned: Callable[[], Awaitable[bool]]
    ) -> list[Finding]:
        """The findings of `checker.check(text)`, but for their lines and columns."""
        if len(text) <= PIECE_CHARACTERS:
            return await self._submit(checker, text)
        found: list[Finding] = []
        for at, end in _pieces(text):
            async with self._long_turn:
                if await abandoned():
                    raise ClientDisconnect
                findings = await self._submit(checker, text[at:end])
            found += (shifted(f, at) for f in findings)
        return found

    def _submit(self, checker: Checker, text: str) -> asyncio.Future[list[Finding]]:
        job = _Job(checker, text, asyncio.get_running_loop().create_future())
        self._waiting.append(job)
        if not self._working or self._working.done():
            self._working = asyncio.create_task(self._work())
        return job.answer

    async def _work(self) -> None:
        while self._waiting:
            checker, size = self._waiting[0].checker, 0
            batch = []
            for job in list(self._waiting):
                if job.checker is checker and size < _BATCH_CHARACTERS:
                    self._waiting.remove(job)
                    batch.append(job)
                    size += len(job.text)
            await self._answer(batch)

    async def _answer(self, batch: list[_Job]) -> None:
        texts = [job.text for job in batch]
        try:
            results = await self.run(lambda: list(batch[0].checker.check_many(texts)))
        except Exception as error:
            if len(batch) > 1:  # One text's failure must not be its neighbours' too.
                for job in batch:
                    await self._answer([job])
            elif not batch[0].answer.done():
                batch[0].answer.set_exception(error)
            return
        for job, findings in zip(batch, results, strict=True):
            if not job.answer.done():
                job.answer.set_result(findings)


def _pieces(text: str) -> Iterator[tuple[int, int]]:
    """Runs of whole sentences. Only one that is pages long, and has no space, is cut."""
    first = last = 0
    for start, end in sentence_spans(text):
        for at in range(start, end, _LONGEST_SENTENCE):
            stop = min(at + _LONGEST_SENTENCE, end)
            if stop - first > PIECE_CHARACTERS:
                if last > first:
                    yield first, last
                first = at
            last = stop
    if last > first:
        yield first, last
