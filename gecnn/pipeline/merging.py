"""How the checks work as one proofreader: some read mended text, and a span has one finding."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

from gecnn.findings import Finding, Query, Suggestion, apply_fixes, shifted


class Mended:
    """A sentence with the first suggestion of each finding in place."""

    def __init__(self, sentence: str, findings: Iterable[Finding]) -> None:
        self._sentence = sentence
        self._findings = [finding for finding in findings if finding.suggestions]
        self.text = apply_fixes(sentence, (replace(f, safe=True) for f in self._findings))
        self._shifts = [0, *accumulate(map(_growth, self._findings))]
        self._ends = [f.end + by for f, by in zip(self._findings, self._shifts[1:], strict=True)]

    def query(self, start: int, end: int) -> Query:
        """For a place of the sentence that no finding touches."""
        shift = self._shifts[bisect_right(self._findings, start, key=lambda f: f.end)]
        return Query(self.text, start + shift, end + shift)

    def restore(self, findings: Iterable[Finding], *, amends: bool = False) -> Iterator[Finding]:
        """Findings on the mended text at their first places. One that lies on a mend is dropped,
        or if it `amends`, takes that mend in."""
        for found in findings:
            first = last = bisect_right(self._ends, found.start)
            while (
                last < len(self._ends)
                and self._findings[last].start + self._shifts[last] < found.end
            ):
                last += 1
            if first == last:
                yield shifted(found, -self._shifts[first])
            elif amends and (both := self._joined(found, first, last)):
                yield both

    def _joined(self, found: Finding, first: int, last: int) -> Finding | None:
        """One finding for this one and the mends `first:last`; None if it only undoes them."""
        mends, text = self._findings[first:last], self.text
        left = min(found.start, mends[0].start + self._shifts[first])
        right = max(found.end, self._ends[last - 1])
        start, end = left - self._shifts[first], right - self._shifts[last]
        chance = math.prod(mend.suggestions[0].score for mend in mends)
        suggestions = [
            Suggestion(
                text[left : found.start] + s.text + text[found.end : right],
                round(s.score * chance, 4),
            )
            for s in found.suggestions
        ]
        typed = self._sentence[start:end]
        if not suggestions or suggestions[0].text == typed:
            return None
        # The first mend alone remains a choice.
        alone = round(chance * (1 - found.confidence), 4)
        others = [*suggestions[1:], Suggestion(text[left:right], alone)]
        others.sort(key=lambda suggestion: -suggestion.score)
        return replace(
            found,
            start=start,
            end=end,
            text=typed,
            confidence=max(own.confidence for own in (found, *mends)),
            unknown=mends[0].unknown and mends[0].text == typed,
            safe=all(own.safe for own in (found, *mends)),
            suggestions=[
                suggestions[0],
                *(s for s in others if s.text != typed and s.score <= suggestions[0].score),
            ],
        )


def likeliest(
    findings: Sequence[Finding], *, touching: bool = False, amending: Container[str] = ()
) -> list[Finding]:
    """In order. Of findings that overlap, or touch and come from two checks, the likelier stays.
    With `touching`, that holds for any two that touch. The checks in `amending` win a tie, and
    their findings stand beside those that they only touch."""
    if len(findings) < 2:
        return list(findings)
    kept: list[Finding] = []
    for new in sorted(
        findings, key=lambda f: (-f.confidence, f.check not in amending, f.start, f.end, f.check)
    ):
        first = bisect_left(kept, new.start, key=lambda f: f.end)
        last = bisect_right(kept, new.end, key=lambda f: f.start)
        if not any(touching or _compete(new, old, amending) for old in kept[first:last]):
            place = bisect_right(kept, (new.start, new.end), key=lambda f: (f.start, f.end))
            kept.insert(place, new)
    return kept


def _compete(one: Finding, other: Finding, amending: Container[str]) -> bool:
    apart = one.end <= other.start or other.end <= one.start
    if one.check in amending or other.check in amending:
        return not apart or not (one.text or other.text)
    return not apart or one.check != other.check or not (one.text and other.text)


def _growth(finding: Finding) -> int:
    return len(finding.suggestions[0].text) - len(finding.text)
