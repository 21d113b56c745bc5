"""American and British spellings of suggestions."""

from __future__ import annotations

from collections.abc import Iterable

from gecnn.english.lexicon import Kin, Lexicon
from gecnn.english.tokens import cased_like
from gecnn.findings import Suggestion

DIALECTS = {"en-US": Kin.AMERICAN, "en-GB": Kin.BRITISH}


def spelt_in(word: str, lang: str, lexicon: Lexicon) -> str:
    """The dialect's own spelling in lower case, or else the word as it is."""
    kin = lexicon.kin(word.lower()) if lang in DIALECTS else []
    return next((other for other, kind in kin if kind == DIALECTS[lang]), word)


def in_dialect(suggestions: Iterable[Suggestion], lang: str, lexicon: Lexicon) -> list[Suggestion]:
    """Each keeps its capitals. Of two that become one, the first stays."""
    scores: dict[str, float] = {}
    for s in suggestions:
        scores.setdefault(cased_like(spelt_in(s.text, lang, lexicon), s.text), s.score)
    return [Suggestion(*item) for item in scores.items()]
