"""What is known of a document, kept by paragraph, so that an edit costs only what it changed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from gecnn.documents.foreign import ForeignSentence, Verdict, foreign_among, is_foreign, verdicts
from gecnn.documents.prose import Prose
from gecnn.documents.usage import WordUsage, code_words, first_uses, inline_code
from gecnn.findings import Finding, shifted
from gecnn.scorers.batches import batched

if TYPE_CHECKING:
    from gecnn.checker import Checker

# A blank line always ends a sentence, so a paragraph has the same findings wherever it stands.
_PARAGRAPH = re.compile(r"\S[^\n]*+(?:\n[^\S\n]*+\S[^\n]*+)*+")
_BATCH_CHARACTERS = 20_000


@dataclass
class _Paragraph:
    text: str
    findings: list[Finding]

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return list(verdicts(self.text))

    @cached_property
    def is_foreign(self) -> bool:
        return any(map(is_foreign, self.verdicts))

    @cached_property
    def uses(self) -> tuple[dict[str, int], set[str]]:
        return first_uses(self.text)

    @cached_property
    def code_words(self) -> set[str]:
        return code_words(inline_code(self.text))


class Paragraphs:
    """`start` takes a new text and `check` does each batch that it gave. Then the rest answer."""

    def __init__(self) -> None:
        self._checker: Checker | None = None
        self._known: dict[str, _Paragraph] = {}
        self._places: list[tuple[int, str]] = []
        self._text = ""

    def __len__(self) -> int:
        return len(self._places)

    def start(self, checker: Checker, text: str) -> list[list[str]]:
        """The paragraphs that are yet to check, in batches."""
        known = self._known if checker is self._checker else {}
        self._checker, self._text = checker, text
        self._places = [(found.start(), found[0].rstrip()) for found in _PARAGRAPH.finditer(text)]
        distinct = dict.fromkeys(paragraph for _, paragraph in self._places)
        self._known = {paragraph: known[paragraph] for paragraph in distinct if paragraph in known}
        unknown = (paragraph for paragraph in distinct if paragraph not in known)
        return list(batched(unknown, len, _BATCH_CHARACTERS))

    def check(self, checker: Checker, batch: list[str]) -> None:
        for text, findings in zip(batch, checker.check_many(batch), strict=True):
            self._known[text] = _Paragraph(text, findings)

    def findings(self) -> list[Finding]:
        return [shifted(finding, at) for at, own in self._placed() for finding in own.findings]

    def foreign(self) -> list[ForeignSentence]:
        """A heading alone seldom shows its language, so its neighbours are asked too."""
        if not any(own.is_foreign for own in self._known.values()):
            return []
        placed = self._placed()
        every = ((at + a, at + b, code) for at, own in placed for a, b, code in own.verdicts)
        return foreign_among(self._text, every)

    def usage(self, prose: Prose) -> WordUsage:
        """Of the words that have findings."""
        return _Usage(self._placed(), prose)

    def _placed(self) -> list[tuple[int, _Paragraph]]:
        return [(at, self._known[text]) for at, text in self._places]


class _Usage(WordUsage):
    def __init__(self, placed: Sequence[tuple[int, _Paragraph]], prose: Prose) -> None:
        super().__init__([prose.text])
        self._placed, self._prose = placed, prose

    @cached_property
    def _recurring(self) -> dict[str, tuple[int, int]]:
        asked = {f.text.lower() for _, own in self._placed for f in own.findings if f.unknown}
        firsts: dict[str, int] = {}
        recurring = {}
        for at, own in self._placed:
            uses, again = own.uses
            for word in uses.keys() & asked:
                if word in firsts or word in again:
                    recurring[word] = 0, firsts.get(word, at + uses[word])
                firsts.setdefault(word, at + uses[word])
        return recurring

    @cached_property
    def _code_words(self) -> set[str]:
        return _words_of_code(self._prose.code).union(*(own.code_words for _, own in self._placed))


@lru_cache(maxsize=4)
def _words_of_code(code: str) -> set[str]:
    return code_words([code])
