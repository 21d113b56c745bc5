"""A rough sound key for English spellings, in the manner of Philips's Metaphone."""

from __future__ import annotations

import re
from functools import lru_cache

_RULES = (
    (r"^(?:kn|gn|pn)", "n"),
    (r"^wr", "r"),
    (r"^ps|^x", "s"),
    (r"^wh(?=o)", "h"),
    (r"^wh?", "w"),
    (r"^y(?=[aeiou])", "y"),
    (r"^h(?!our|onest|ono|eir)", "h"),
    (r"^h|^[aeiouy]", "a"),
    (r"mb$|mn$", "m"),
    (r"gn(?=$|s|ed|er|ing|m)", "n"),
    (r"ph|(?<=[ao]u)gh(?!t)", "f"),
    (r"^gh", "k"),
    (r"gh", ""),
    (r"(?<=s)ch|ch(?=[rln])|c+k|c?qu?", "k"),
    (r"t?ch|s+h|(?:s+|t|s?c)i(?=[aou]|en)|s+(?=ur)|t(?=ur[ea])", "x"),
    (r"cc(?=[eiy])|xc(?=[eiy])|x", "ks"),
    (r"s?c(?=[eiy])|z", "s"),
    (r"d?g(?=[eiy])|dj", "j"),
    (r"c", "k"),
    (r"th", "0"),
    (r"[aeiouyhw']", ""),
)
_ANY_RULE = re.compile("|".join(f"({pattern})" for pattern, _ in _RULES))
_DOUBLED = re.compile(r"(.)\1+")


@lru_cache(maxsize=1 << 12)
def sound_key(word: str) -> str:
    """The consonants of a lower-case word as spoken: `enough` and `enuf` both give `anf`."""
    key = _ANY_RULE.sub(lambda found: _RULES[(found.lastindex or 0) - 1][1], word)
    return _DOUBLED.sub(r"\1", key)
