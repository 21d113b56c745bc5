"""The checker behind every route."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

from fastapi import Depends, Request

import gecnn
from gecnn.documents.foreign import ForeignSentence, foreign_sentences, outside
from gecnn.documents.prose import Prose
from gecnn.errors import InputError, OptionError
from gecnn.findings import Finding, Suggestion
from gecnn.frontends.server.batching import PIECE_CHARACTERS, Batcher
from gecnn.pipeline.registry import specs

if TYPE_CHECKING:
    from gecnn.checker import Checker

T = TypeVar("T")
_FIRST_TEXT = "The models lodd before the first request.\n\n最初の文で準備をします。"


@dataclass(frozen=True)
class Choice:
    """What a request asks for. None leaves it to the server's settings."""

    lang: str | None = None
    checks: Iterable[str] | None = None
    min_confidence: float | None = None
    ignore: Iterable[str] = ()
    """Rules to switch off, besides those that the server has."""
    words: Iterable[str] = ()
    """To leave alone, besides the server's dictionary."""
    detects: bool = False
    """Whether other languages are left alone, as with `auto`, though `lang` names a dialect."""


class Checked(NamedTuple):
    """Offsets are into the prose."""

    findings: list[Finding]
    foreign: list[ForeignSentence]


class Service:
    def __init__(self, lang: str = "auto", ignore: Sequence[str] = (), **arguments: Any) -> None:
        """Takes the arguments of `gecnn.load`. A request may name another language than `lang`."""
        self._checker = gecnn.load(ignore=ignore, **arguments)
        self._checker.with_options(lang=lang).check(_FIRST_TEXT)
        self.lang, self.checks = lang, self._checker.checks
        self.rule_names = self._checker.rule_names
        self._ignored = ignore
        self._batcher = Batcher()
        # Requests are batched by the identity of their checker.
        self._view = lru_cache(maxsize=128)(self._make_view)

    async def check(
        self, prose: Prose, choice: Choice, abandoned: Callable[[], Awaitable[bool]]
    ) -> list[Finding]:
        """The findings on the source."""
        found, _ = await self.find(prose, choice, abandoned)
        return await aside(prose.source, lambda: prose.restore(found))

    async def find(
        self, prose: Prose, choice: Choice, abandoned: Callable[[], Awaitable[bool]]
    ) -> Checked:
        checker = self._chosen(choice)
        found = await self._batcher.check(checker, prose.text, abandoned) if checker else []
        if not choice.detects and (choice.lang or self.lang) != "auto":
            return Checked(found, [])
        # A long text was checked in pieces, which may have hidden a sentence's language.
        foreign = await aside(prose.text, lambda: foreign_sentences(prose.text))
        return Checked(outside(foreign, found), foreign)

    async def suggest(
        self, text: str, start: int, end: int, check: str | None, top: int
    ) -> list[Suggestion]:
        if start < end <= len(text) and not re.search("[A-Za-z]", text[start:end]):
            raise InputError("gecnn has alternatives only for English words; choose one")
        checker = self._view(lang=self.lang)
        return await self._batcher.run(
            lambda: checker.suggest(text, start, end, check=check, top=top)
        )

    def _chosen(self, choice: Choice) -> Checker | None:
        """None if no check is left for the language."""
        lang = choice.lang or self.lang
        wanted = set(self.checks if choice.checks is None else choice.checks)
        if unknown := sorted(wanted - set(self.checks)):
            raise OptionError(f"no check {unknown[0]!r} here: choose from {', '.join(self.checks)}")
        checks = tuple(
            name
            for name in self.checks
            if name in wanted and (lang == "auto" or lang.startswith(specs()[name].language))
        )
        if not checks:
            return None
        ignore = tuple(sorted({*self._ignored, *choice.ignore}))
        least = {} if choice.min_confidence is None else {"min_confidence": choice.min_confidence}
        return self._view(frozenset(choice.words), lang=lang, checks=checks, ignore=ignore, **least)

    def _make_view(self, words: frozenset[str] = frozenset(), **arguments: Any) -> Checker:
        checker = self._checker.with_options(**arguments)
        return checker.with_words(words) if words else checker


async def aside(subject: str | bytes, work: Callable[[], T]) -> T:
    """Do work that grows with `subject`: in a thread, if it would stall other requests."""
    return await asyncio.to_thread(work) if len(subject) > 10 * PIECE_CHARACTERS else work()


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Served = Annotated[Service, Depends(_service)]
