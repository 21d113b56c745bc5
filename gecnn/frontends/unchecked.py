"""Saying which prose was left unchecked for being in another language."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

from gecnn.documents.lines import Lines
from gecnn.frontends.sources import Part

_MOST_NAMED = 3


@dataclass
class Unchecked:
    """A file's foreign sentences, the first of which starts at `start` of the part's prose."""

    part: Part
    start: int
    languages: Counter[str] = field(default_factory=Counter)

    def note(self) -> str:
        part, prose = self.part, self.part.prose
        if part.unit:
            place = f"{part.unit} {part.number}"
        else:
            place = f"line {Lines(prose.source).locate(prose.source_offset(self.start))[0]}"
        note = unchecked_note(self.languages, place)
        return f"{part.file.path}: {note}; --lang en checks all as English"


def unchecked_note(languages: Counter[str], place: str) -> str:
    """`languages` counts sentences, and `place` is that of the first."""
    names = [name for name, _ in languages.most_common(_MOST_NAMED)]
    listed = ", ".join(names) + " and others" * (len(languages) > _MOST_NAMED)
    if languages.total() == 1:
        return f"1 sentence in {listed} is not checked, in {place}"
    return f"{languages.total()} sentences in {listed} are not checked, the first in {place}"
