"""Whether `a` or `an` stands before a word."""

from __future__ import annotations

from gecnn.english.parts import EnglishParts

INDEFINITE = ("a", "an")
_CLEAR = 3.0
"""Nats by which the n-gram model must prefer one of them."""
_UNCLEAR_STARTS = ("u", "h", "x", "eu", "ew", "on")
"""Words that begin so may sound either way: `union` and `uncle`, `house` and `hour`."""
_ORDINARY = 50


def indefinite_before(token: str, shared: EnglishParts) -> str:
    """By its first letter or else by usage; "" if neither tells, as for most abbreviations."""
    word, ngram = token.lower(), shared.ngram
    if len(word) < 2 or not (word.isalpha() and word.isascii()):
        return ""
    spoken = not token[1].isupper() and shared.lexicon[word].level <= _ORDINARY
    if spoken and any(vowel in word for vowel in "aeiouy") and not word.startswith(_UNCLEAR_STARTS):
        return INDEFINITE[word[0] in "aeio"]
    if (word := shared.lexicon.american(word)) not in ngram:
        return ""
    (a, a_seen), (an, an_seen) = (ngram.phrase([article, word]) for article in INDEFINITE)
    if a_seen == an_seen and not (a_seen and abs(a - an) > _CLEAR):
        return ""
    return INDEFINITE[an_seen and (not a_seen or an > a)]
