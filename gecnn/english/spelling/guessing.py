"""Words that the context asks for and a misspelling resembles, beyond the fast search."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from rapidfuzz.distance import OSA, JaroWinkler

from gecnn.english.dialects import in_dialect
from gecnn.english.lexicon import Lexicon
from gecnn.english.sound import sound_key
from gecnn.english.tokens import cased_like
from gecnn.findings import Finding, Suggestion

_LEAST_LIKENESS, _MOST_CHANGED = 0.8, 0.4
_LEAST_CONFIDENCE, _MOST, _SHARE = 0.3, 2, 0.04


def wants_guesses(finding: Finding) -> bool:
    return finding.rule in ("typo", "real-word") and finding.confidence > _LEAST_CONFIDENCE


def with_guesses(finding: Finding, guesses: Iterable[str], lexicon: Lexicon, lang: str) -> Finding:
    """Each guess that joins the suggestions starts with a small share of the confidence."""
    typed = finding.text.lower()
    offered = {
        lexicon.american(text.lower()) for text in (typed, *(s.text for s in finding.suggestions))
    }
    new = [
        word
        for word in {lexicon.american(w): w for w in map(str.lower, guesses)}.values()
        if lexicon.is_target(word)
        and lexicon.american(word) not in offered
        and _resembles(typed, word)
    ]
    cased = (cased_like(lexicon.cased(word), finding.text) for word in new[:_MOST])
    added = (Suggestion(word, _SHARE * finding.confidence) for word in cased)
    return replace(finding, suggestions=[*finding.suggestions, *in_dialect(added, lang, lexicon)])


def _resembles(typed: str, word: str) -> bool:
    """By their letters, the first ones above all, or by their whole sound."""
    alike = JaroWinkler.similarity(typed, word) > _LEAST_LIKENESS
    near = OSA.distance(typed, word) <= max(len(typed), len(word)) * _MOST_CHANGED
    return (alike and near) or (word[2:] != "" and sound_key(typed) == sound_key(word))
