"""The kind of mistype that an edit mends."""

from __future__ import annotations

from gecnn.documents.edits import Edit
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


def step_of(edit: Edit, text: str) -> Step:
    typed, fix = text[edit.start : edit.end], edit.text
    if not (typed and fix):
        return Step.DELETE if typed else Step.INSERT
    if len(typed) == 2 and typed == fix[::-1]:
        return Step.SWAP
    return Step.CONVERT if KANJI.search(typed) and KANJI.search(fix) else Step.REPLACE


def kind_of(edit: Edit, text: str) -> str:
    """One of `KINDS`."""
    typed, fix, step = text[edit.start : edit.end], edit.text, step_of(edit, text)
    if step == Step.DELETE and text.endswith(typed, 0, edit.start):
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
            "wrong-particle" if particles else "wrong-form" if (typed + fix)[2:] else "wrong-kana"
        )
    return "kanji-for-kana" if KANJI.search(typed) and KANA.fullmatch(fix) else "other"


def rule_of(kind: str) -> str:
    """The rule that reports one of `KINDS`."""
    return kind.partition("-")[0].replace("kanji", "conversion")
