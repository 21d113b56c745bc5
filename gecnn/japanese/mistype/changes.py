"""A change to a text, and the kind of slip that it mends."""

from __future__ import annotations

from typing import NamedTuple

from rapidfuzz.distance import Postfix, Prefix

from gecnn.japanese.mistype.kana import KANA, KANJI, PARTICLES
from gecnn.japanese.mistype.scanner import Step

KINDS = (
    "missing-particle",
    "missing-kana",
    "missing-word",
    "missing-kanji",
    "doubled-kana",
    "doubled-word",
    "extra-particle",
    "extra-kana",
    "extra-word",
    "wrong-particle",
    "wrong-kana",
    "wrong-form",
    "swapped",
    "conversion",
    "kanji-for-kana",
    "other",
)


class Change(NamedTuple):
    start: int
    end: int
    fix: str

    @classmethod
    def between(cls, text: str, corrected: str) -> Change:
        """The least change, as far right as it goes, so that equal results have equal changes."""
        start = Prefix.similarity(text, corrected)
        tail = Postfix.similarity(text[start:], corrected[start:])
        return cls(start, len(text) - tail, corrected[start : len(corrected) - tail])

    def applied(self, text: str) -> str:
        return text[: self.start] + self.fix + text[self.end :]

    def step(self, text: str) -> Step:
        typed, fix = text[self.start : self.end], self.fix
        if not (typed and fix):
            return Step.DELETE if typed else Step.INSERT
        if len(typed) == 2 and typed == fix[::-1]:
            return Step.SWAP
        return Step.CONVERT if KANJI.search(typed) and KANJI.search(fix) else Step.REPLACE

    def kind(self, text: str) -> str:
        """One of `KINDS`."""
        typed, fix, step = text[self.start : self.end], self.fix, self.step(text)
        if step == Step.DELETE and text.endswith(typed, 0, self.start):
            return "doubled-word" if typed[1:] else "doubled-kana"
        if step in (Step.DELETE, Step.INSERT):
            part, prefix = typed or fix, "extra" if typed else "missing"
            if KANA.fullmatch(part):
                unit = "particle" if part in PARTICLES else "word" if part[1:] else "kana"
                return f"{prefix}-{unit}"
            return "missing-kanji" if KANJI.fullmatch(fix) else "other"
        if step != Step.REPLACE:
            return "swapped" if step == Step.SWAP else "conversion"
        if KANA.fullmatch(typed + fix):
            particles = typed in PARTICLES and fix in PARTICLES
            return (
                "wrong-particle"
                if particles
                else "wrong-form"
                if (typed + fix)[2:]
                else "wrong-kana"
            )
        return "kanji-for-kana" if KANJI.search(typed) and KANA.fullmatch(fix) else "other"
