"""Suggestions for a modal verb. The thesaurus has none, so these bypass the head."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import PARTS, Thesaurus

_MODALS = "can could may might must shall should will would".split()
_ALSO_NOUNS = ("can", "may", "will")
_AFTER_MODALS = frozenset("i you he she it we they not be also only just".split())
_BEFORE_NOUNS = frozenset("a the my your his her its our their own free good".split())


def other_modals(reader: ChoiceReader, tokens: Sequence[str], at: int) -> dict[str, float]:
    """If the word is a modal verb, the chance of each other one."""
    written, encoder = tokens[at].lower(), reader.shared.encoder
    if written not in _MODALS or (
        written in _ALSO_NOUNS and not _governs(reader.thesaurus, tokens, at)
    ):
        return {}
    others, reading = [m for m in _MODALS if m != written], encoder.read([tokens])
    fits = encoder.vectors(others).dots(reader.queries(reading, np.array([at])))
    names = reader.columns.of([tokens], reading).names
    gains = reader.trigrams.gains(names, [at] * len(others), ([m] for m in others), 1)[:, 0]
    scores = fits / 2 + 2 * gains
    return dict(zip(others, np.exp(scores - np.logaddexp.reduce(scores)).tolist(), strict=True))


def _governs(thesaurus: Thesaurus, tokens: Sequence[str], at: int) -> bool:
    """Whether a bare verb, an adverb or a subject follows the word, as one follows a modal."""
    following = "".join(tokens[at + 1 : at + 2])
    bare = (entry for entry, form in thesaurus.readings(following.lower()) if not form)
    opens = any(PARTS[thesaurus.parts[entry]] in "vr" for entry in bare)
    named = following.istitle() or (at > 0 and tokens[at - 1].lower() in _BEFORE_NOUNS)
    return following.lower() in _AFTER_MODALS or (opens and not named)
