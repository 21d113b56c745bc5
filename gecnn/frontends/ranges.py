"""Findings as editors need them: ranges that are never empty, counted in the editor's units."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from gecnn.findings import Finding

_UNIT_BYTES = {"utf-8": 1, "utf-16": 2, "utf-32": 4}


def units(text: str, encoding: str = "utf-16") -> int:
    """The length of `text` in code units of utf-8, utf-16 or utf-32."""
    size = _UNIT_BYTES[encoding]
    return len(text.encode(encoding + "-le" * (size > 1), "surrogatepass")) // size


def widened(findings: Sequence[Finding], text: str) -> list[Finding]:
    """Each insertion takes in a character beside it, which its suggestions then repeat."""
    wide: list[Finding] = []
    for i, finding in enumerate(findings):
        if finding.start == finding.end:
            floor = wide[-1].end if wide else 0
            ceiling = findings[i + 1].start if i + 1 < len(findings) else len(text)
            finding = _widen(finding, text, floor, ceiling)
        wide.append(finding)
    return wide


def _widen(finding: Finding, text: str, floor: int, ceiling: int) -> Finding:
    at = finding.start
    left, right = max(at - 1, 0), min(at + 1, len(text))
    while left > 0 and _is_mark(text[left]):
        left -= 1
    while right < len(text) and _is_mark(text[right]):
        right += 1

    def merit(span: tuple[int, int]) -> tuple[bool, ...]:
        """Best is a letter that no other finding has: punctuation may be markup."""
        first = text[slice(*span)][:1]
        free = floor <= span[0] and span[1] <= ceiling
        return bool(first), first not in "\r\n", free, first.isalnum(), not first.isspace()

    start, end = max((left, at), (at, right), key=merit)
    suggestions = [
        replace(suggestion, text=text[start:at] + suggestion.text + text[at:end])
        for suggestion in finding.suggestions
    ]
    return replace(
        finding,
        column=finding.column - (at - start),
        start=start,
        end=end,
        text=text[start:end],
        suggestions=suggestions,
    )


def _is_mark(character: str) -> bool:
    return unicodedata.category(character).startswith("M")
