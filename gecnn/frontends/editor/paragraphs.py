"""A document's findings, remembered by paragraph, so that an edit costs only what it changed."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from gecnn.findings import Finding, shifted
from gecnn.scorers.batches import batched

if TYPE_CHECKING:
    from gecnn.checker import Checker

# A blank line always ends a sentence, so a paragraph has the same findings wherever it stands.
_PARAGRAPH = re.compile(r"\S[^\n]*+(?:\n[^\S\n]*+\S[^\n]*+)*+")
_BATCH_CHARACTERS = 20_000


class Paragraphs:
    """`start` takes a new text, `check` does each batch that it gave, and `findings` ends."""

    def __init__(self) -> None:
        self._checker: Checker | None = None
        self._known: dict[str, list[Finding]] = {}
        self._places: list[tuple[int, str]] = []

    def __len__(self) -> int:
        return len(self._places)

    def start(self, checker: Checker, text: str) -> list[list[str]]:
        """The paragraphs that are yet to check, in batches."""
        known = self._known if checker is self._checker else {}
        self._checker = checker
        self._places = [(found.start(), found[0].rstrip()) for found in _PARAGRAPH.finditer(text)]
        distinct = dict.fromkeys(paragraph for _, paragraph in self._places)
        self._known = {paragraph: known[paragraph] for paragraph in distinct if paragraph in known}
        unknown = (paragraph for paragraph in distinct if paragraph not in known)
        return list(batched(unknown, len, _BATCH_CHARACTERS))

    def check(self, checker: Checker, batch: list[str]) -> None:
        self._known.update(zip(batch, checker.check_many(batch), strict=True))

    def findings(self) -> list[Finding]:
        return [
            shifted(finding, at)
            for at, paragraph in self._places
            for finding in self._known[paragraph]
        ]
