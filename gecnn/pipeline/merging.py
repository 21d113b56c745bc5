"""How the checks work as one proofreader: some read mended text, and a span has one finding."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from gecnn.findings import Finding, Query, apply_fixes


class Mended:
    """A sentence with the first suggestion of each finding in place."""

    def __init__(self, sentence: str, findings: Iterable[Finding]) -> None:
        self._findings = [finding for finding in findings if finding.suggestions]
        self.text = apply_fixes(sentence, (replace(f, safe=True) for f in self._findings))
        self._shifts = [0, *accumulate(map(_growth, self._findings))]
        self._ends = [f.end + by for f, by in zip(self._findings, self._shifts[1:], strict=True)]

    def query(self, start: int, end: int) -> Query:
        """For a place of the sentence that no finding touches."""
        shift = self._shifts[bisect_right(self._findings, start, key=lambda f: f.end)]
        return Query(self.text, start + shift, end + shift)

    def restore(self, findings: Iterable[Finding]) -> Iterator[Finding]:
        """Findings on the mended text at their first places. Those on a mend are dropped."""
        for found in findings:
            passed = bisect_right(self._ends, found.start)
            start, end = found.start - self._shifts[passed], found.end - self._shifts[passed]
            if passed == len(self._findings) or end <= self._findings[passed].start:
                yield replace(found, start=start, end=end)


def likeliest(findings: Sequence[Finding], *, touching: bool = False) -> list[Finding]:
    """In order. Of findings that overlap, or touch and come from two checks, the likelier stays.
    With `touching`, that holds for any two that touch."""
    if len(findings) < 2:
        return list(findings)
    kept: list[Finding] = []
    for new in sorted(findings, key=lambda f: (-f.confidence, f.start, f.end, f.check)):
        first = bisect_left(kept, new.start, key=lambda f: f.end)
        last = bisect_right(kept, new.end, key=lambda f: f.start)
        if not any(touching or _compete(new, old) for old in kept[first:last]):
            place = bisect_right(kept, (new.start, new.end), key=lambda f: (f.start, f.end))
            kept.insert(place, new)
    return kept


def _compete(one: Finding, other: Finding) -> bool:
    apart = one.end <= other.start or other.end <= one.start
    return not apart or one.check != other.check or not (one.text and other.text)


def _growth(finding: Finding) -> int:
    return len(finding.suggestions[0].text) - len(finding.text)
