"""A corpus's marked errors as word choice meets them: in tokens, with the spelling mended."""

from __future__ import annotations

import re
from typing import NamedTuple

from gecnn.corpora import Record
from gecnn.english.choice.collocations import PREPOSITIONS
from gecnn.english.choice.training.errors import WrongWord
from gecnn.english.lexicon import Lexicon
from gecnn.english.tokens import tokenize
from gecnn.training.metrics import in_scope


class MarkedSentence(NamedTuple):
    tokens: list[str]
    errors: list[WrongWord]
    """One word for another, or a preposition that is missing or spare after a word."""
    group: str


def marked_sentence(row: Record, kinds: str, mended: str, lexicon: Lexicon) -> MarkedSentence:
    """Its errors are those of the `kinds`. Those of the kinds in `mended` are corrected."""
    tokens: list[str] = []
    errors, done = [], 0
    for edit in sorted(row.edits, key=lambda edit: edit[:2]):
        if edit.start < done:
            continue
        tokens += tokenize(row.text[done : edit.start])
        written, meant = tokenize(row.text[edit.start : edit.end]), tokenize(edit.fix or "")
        done = edit.end
        if edit.fix is not None and edit.kind and re.fullmatch(mended, edit.kind):
            tokens += meant
            continue
        skipped, old, new = _difference(written, meant)
        at, new = len(tokens) + skipped, lexicon.americans(new)
        tokens += written
        choice = in_scope(edit, kinds) and all(map(str.isalpha, old + new))
        if choice and len(old) == len(new) == 1:
            errors.append(WrongWord(tokens, at, 1, (new[0],)))
        elif choice and at and len(old + new) == 1 and (old + new)[0] in PREPOSITIONS:
            verb = lexicon.american(tokens[at - 1].lower())
            errors.append(WrongWord(tokens, at - 1, 1 + len(old), (verb, *new)))
    tokens += tokenize(row.text[done:])
    return MarkedSentence(tokens, errors, row.group)


def _difference(written: list[str], meant: list[str]) -> tuple[int, list[str], list[str]]:
    """Marks are often wider than their change. This gives the number of equal tokens before the
    change, and both sides of it in lower case."""
    old, new = ([token.lower() for token in side] for side in (written, meant))
    while old and new and old[-1] == new[-1]:
        del old[-1], new[-1]
    skipped = 0
    while old and new and old[0] == new[0]:
        del old[0], new[0]
        skipped += 1
    return skipped, old, new
