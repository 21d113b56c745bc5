"""How a document uses its words. An unknown word that recurs, or that its code holds, is probably
a term."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain

from gecnn.findings import Finding

PROSE_WORD = re.compile(
    r"`[^`\n]{1,200}`|(?<![\w/\\@])(?<!\w\.)([A-Za-z]++)(?![\w/\\@]|\.\w)", re.ASCII
)
"""Its group is a word that is no part of inline code, a path, an address or an identifier."""
_LETTERS = re.compile("[A-Za-z]+")
_IN_PROSE = re.compile(
    r"`[^`\n]{1,200}`|(?<![\w/\\@])\w*+(?:(?:[/\\@]++|\.)\w++)+|(?<!\w)[^\W_]*+_\w*+", re.ASCII
)
"""Such code."""
_IN_IDENTIFIER = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SHORTEST_STEM, _LONGEST_ENDING = 5, 4
_SURE = 0.98
"""A word of the document's code is reported from this confidence: comments and links hold typos."""


class WordUsage:
    """`texts` are the prose of a document's parts. Nothing is counted until a finding needs it."""

    def __init__(self, texts: Sequence[str], code: Callable[[], Iterable[str]] = tuple) -> None:
        self._texts, self._code = texts, code

    def settle(self, findings: Iterable[Finding], part: int = 0) -> list[Finding]:
        """Of a part's findings, those on terms are not safe, and stay only at the first use.

        Settling pieces of a document and then the whole gives what settling the whole gives.
        """
        kept = []
        for finding in findings:
            word = finding.text.lower()
            coded = finding.unknown and self._is_coded(word, finding)
            first = self._recurring.get(word) if finding.unknown else None
            if not (coded or first):
                kept.append(finding)
            elif first in (None, (part, finding.start)) and (
                not coded or finding.confidence >= _SURE
            ):
                kept.append(replace(finding, safe=False))
        return kept

    def _is_coded(self, word: str, finding: Finding) -> bool:
        """Whether the code holds the word, or a stem of it that the fix would break."""
        meant = finding.suggestions[0].text.lower() if finding.suggestions else word
        stems = (
            word[:n] for n in range(max(len(word) - _LONGEST_ENDING, _SHORTEST_STEM), len(word))
        )
        return not self._code_words.isdisjoint(
            [word, *(s for s in stems if not meant.startswith(s))]
        )

    @cached_property
    def _recurring(self) -> dict[str, tuple[int, int]]:
        """The part and offset at which each such word first stands."""
        firsts: dict[str, tuple[int, int]] = {}
        again = set()
        for part, text in enumerate(self._texts):
            for found in PROSE_WORD.finditer(text):
                if (word := (found[1] or "").lower()) in firsts:
                    again.add(word)
                else:
                    firsts[word] = part, found.start()
        return {word: firsts[word] for word in again}

    @cached_property
    def _code_words(self) -> set[str]:
        inline = (found[0] for text in self._texts for found in _IN_PROSE.finditer(text))
        names = {
            found[0] for code in chain(self._code(), inline) for found in _LETTERS.finditer(code)
        }
        return {word.lower() for name in names for word in (name, *_IN_IDENTIFIER.findall(name))}
