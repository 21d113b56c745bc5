"""American and British spellings of suggestions."""

from __future__ import annotations

from collections.abc import Iterable

from gecnn.english.lexicon import Kin, Lexicon
from gecnn.findings import Suggestion

DIALECTS = {"en-US": Kin.AMERICAN, "en-GB": Kin.BRITISH}


def in_dialect(suggestions: Iterable[Suggestion], lang: str, lexicon: Lexicon) -> list[Suggestion]:
    """Each keeps its capitals. Of two that become one, the first stays."""
    if lang not in DIALECTS:
        return list(suggestions)
    scores: dict[str, float] = {}
    for suggestion in suggestions:
        word = suggestion.text
        other = next((w for w, kind in lexicon.kin(word.lower()) if kind == DIALECTS[lang]), word)
        cased = other.upper() if word.isupper() else other.capitalize() if word.istitle() else other
        scores.setdefault(cased, suggestion.score)
    return [Suggestion(*item) for item in scores.items()]
