"""The regular ways in which English makes one word of another."""

from __future__ import annotations

import re
from collections.abc import Iterator

INFLECTIONS = ("s", "es", "ed", "ing")
SUFFIXES = tuple(
    "able ably ability al ation ative ee er esque ful hood ible ic ification ify ish ism ist ity "
    "ive ization isation ize ise less like ly ment ness or ship wise y".split()
)
PREFIXES = tuple(
    "anti auto bi bio co counter de dis eco geo hyper inter intra macro meta micro mid mini mis "
    "mono multi nano neo neuro non out over poly post pre pro pseudo quasi re semi sub super "
    "trans tri ultra un under".split()
)
_SHORTEST_STEM = 3
_HISSING = re.compile("(?:[sxz]|[cs]h)$")
_CONSONANT_Y = re.compile("[^aeiou]y$")
_SHORT_VOWEL = re.compile("(?:[^aeiou]|qu)[aeiou][^aeiouwxy]$")


def with_ending(stem: str, ending: str) -> set[str]:
    """Its right spellings. There are two where stress or taste decides."""
    if ending in ("s", "es"):
        if _CONSONANT_Y.search(stem):
            return {f"{stem[:-1]}ies"}
        if stem.endswith("o"):
            return {f"{stem}s", f"{stem}es"}
        return {f"{stem}es" if _HISSING.search(stem) else f"{stem}s"}
    if _CONSONANT_Y.search(stem) and ending not in ("ing", "ish", "like", "wise"):
        return {f"{stem[:-1]}i{ending.removeprefix('i')}"}
    if ending[0] not in "aeiouy":
        return {stem + ending}
    if stem.endswith("e"):
        kept = ending[0] == "a" or (stem[-2:] in ("ee", "oe", "ye") and ending[0] != "e")
        return {stem[:-1] + ending, stem + ending} if kept else {stem[:-1] + ending}
    if _SHORT_VOWEL.search(stem):
        doubled = stem + stem[-1] + ending
        return {doubled} if len(re.findall("[aeiou]+", stem)) == 1 else {doubled, stem + ending}
    return {stem + ending}


def stems(word: str, endings: tuple[str, ...]) -> Iterator[str]:
    """The strings, words or not, that give `word` when one of the endings is added rightly."""
    for ending in filter(word.endswith, endings):
        bare = word.removesuffix(ending)
        for stem in dict.fromkeys((bare, f"{bare}e", bare[:-1], f"{bare[:-1]}y", f"{bare}y")):
            if len(stem) >= _SHORTEST_STEM and word in with_ending(stem, ending):
                yield stem


def unprefixed(word: str) -> Iterator[str]:
    rests = (word.removeprefix(prefix) for prefix in PREFIXES if word.startswith(prefix))
    return (rest for rest in rests if len(rest) >= _SHORTEST_STEM)
