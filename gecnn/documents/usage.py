"""How a document uses its words. An unknown word that recurs, or that its code holds, is probably
a term, and so is a Japanese word that it uses throughout."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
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
_CODE_SIGN = re.compile(r"[`/\\@_.](?:(?<!\.)|\w)", re.ASCII)
"""A quick test, which spares most lines that search."""
_LINE = re.compile(".+")
_IN_IDENTIFIER = re.compile("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SHORTEST_STEM, _LONGEST_ENDING = 5, 4
_SURE = 0.98
"""A word of the document's code is reported from this confidence: comments and links hold typos."""
_JAPANESE_WORD = re.compile("[ァ-ヴー]{3,}|[々一-鿿]{2,}")
_RESPELLING = ("conversion", "missing", "extra", "wrong", "swapped")
_JAPANESE_USES, _SURE_JAPANESE = 3, 0.9


class WordUsage:
    """`texts` are the prose of a document's parts. Nothing is counted until a finding needs it."""

    def __init__(self, texts: Sequence[str], code: Callable[[], Iterable[str]] = tuple) -> None:
        self._texts, self._code = texts, code

    def settle(self, findings: Iterable[Finding], part: int = 0) -> list[Finding]:
        """Of a part's findings, those on terms are not safe, and stay only at the first use.

        Settling pieces of a document and then the whole gives what settling the whole gives,
        unless a piece alone shows a Japanese term that the whole disproves.
        """
        kept = []
        for finding in findings:
            word = finding.text.lower()
            if first_use := self._japanese_term(finding):
                if first_use == (part, finding.start) or finding.confidence >= _SURE_JAPANESE:
                    kept.append(replace(finding, safe=False))
                continue
            coded = finding.unknown and self._is_coded(word, finding)
            first = self._recurring.get(word) if finding.unknown else None
            if not (coded or first):
                kept.append(finding)
            elif first in (None, (part, finding.start)) and (
                not coded or finding.confidence >= _SURE
            ):
                kept.append(replace(finding, safe=False))
        return kept

    def _japanese_term(self, finding: Finding) -> tuple[int, int] | None:
        """Where the word first stands, if the document often has it and never the suggestion.
        An input method repeats a writer's last choice, so a common word alone proves nothing."""
        typed, meant = finding.text, finding.suggestions[0].text if finding.suggestions else ""
        if finding.rule not in _RESPELLING or not (meant and _JAPANESE_WORD.fullmatch(typed)):
            return None
        uses = [text.count(typed) for text in self._texts]
        # A suggestion that is a part of the typed word must stand elsewhere too.
        others = (t.replace(typed, " ") if meant in typed else t for t in self._texts)
        if sum(uses) < _JAPANESE_USES or any(meant in text for text in others):
            return None
        part = next(part for part, n in enumerate(uses) if n)
        return part, self._texts[part].index(typed)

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
        if len(self._texts) == 1:  # It may be long, so its words are not listed twice.
            uses, again = first_uses(self._texts[0])
            return {word: (0, uses[word]) for word in again}
        firsts: dict[str, tuple[int, int]] = {}
        recurring: set[str] = set()
        for part, text in enumerate(self._texts):
            uses, again = first_uses(text)
            recurring.update(again, filter(firsts.__contains__, uses))
            firsts.update({word: (part, at) for word, at in uses.items() if word not in firsts})
        return {word: firsts[word] for word in recurring}

    @cached_property
    def _code_words(self) -> set[str]:
        return code_words(chain(self._code(), *map(inline_code, self._texts)))


def first_uses(text: str) -> tuple[dict[str, int], set[str]]:
    """Where each word of the prose first stands, in lower case, and the words that come again."""
    firsts: dict[str, int] = {}
    again = set()
    for found in PROSE_WORD.finditer(text):
        if (word := (found[1] or "").lower()) in firsts:
            again.add(word)
        else:
            firsts[word] = found.start()
    return firsts, again


def inline_code(text: str) -> Iterator[str]:
    lines = (line[0] for line in _LINE.finditer(text) if _CODE_SIGN.search(line[0]))
    return chain.from_iterable(map(_IN_PROSE.findall, lines))


def code_words(codes: Iterable[str]) -> set[str]:
    """The names in the code and the words that they are made of, in lower case."""
    names = {name for code in codes for name in _LETTERS.findall(code)}
    return {word.lower() for name in names for word in (name, *_IN_IDENTIFIER.findall(name))}
