"""What a checker returns. Offsets count code points; lines and columns count from 1."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Suggestion:
    text: str
    score: float
    """The probability that this is what the writer meant."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """`text` is the slice `start:end`; a suggestion's text in its place corrects it."""

    path: str | None = None
    line: int = 1
    column: int = 1
    start: int
    end: int
    text: str
    check: str
    rule: str
    message: str
    confidence: float
    """The probability that the slice is wrong."""
    safe: bool
    """Whether `--fix` and `Checker.correct` apply the first suggestion."""
    suggestions: list[Suggestion]
    unknown: bool = False
    """Whether the slice is neither a known word nor a well-known misspelling, and may be a term."""


_FIELDS = [field.name for field in fields(Finding)]
_SETTERS = [getattr(Finding, name).__set__ for name in _FIELDS]
_AFTER_PLACE = attrgetter(*_FIELDS[_FIELDS.index("end") + 1 :])


@dataclass(frozen=True, slots=True)
class Token:
    """A token as typed, with the Penn tag of the word that was meant."""

    text: str
    start: int
    end: int
    tag: str
    correction: str | None = None
    """What was meant, if that differs. Empty for a token that joins the one before it."""


class Query(NamedTuple):
    """A doubtful word, `sentence[start:end]`, for which better ones are wanted."""

    sentence: str
    start: int
    end: int


def apply_fixes(text: str, findings: Iterable[Finding]) -> str:
    """`text` with the first suggestion of each safe finding in place."""
    parts, done = [], 0
    for finding in findings:
        if finding.safe:
            parts += [text[done : finding.start], finding.suggestions[0].text]
            done = finding.end
    return "".join([*parts, text[done:]])


def as_dict(finding: Finding) -> dict[str, object]:
    """What `dataclasses.asdict` gives, without its deep copies."""
    suggestions = [{"text": s.text, "score": s.score} for s in finding.suggestions]
    return {name: getattr(finding, name) for name in _FIELDS} | {"suggestions": suggestions}


def shifted(finding: Finding, by: int) -> Finding:
    """The finding with `by` added to its offsets. Its line and column stay."""
    return placed_at(finding, finding.start + by, finding.end + by, finding.line, finding.column)


def placed_at(finding: Finding, start: int, end: int, line: int, column: int) -> Finding:
    """What `dataclasses.replace` gives, but quicker: every finding moves several times."""
    new = object.__new__(Finding)
    values = finding.path, line, column, start, end, *_AFTER_PLACE(finding)
    for put, value in zip(_SETTERS, values, strict=True):
        put(new, value)
    return new
