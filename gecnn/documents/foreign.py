"""Prose in neither English nor Japanese, told by its script and by Compact Language Detector 2.

A sentence that is too short to tell goes with a foreign neighbour, unless it reads as English. So
a part of a text never has a foreign sentence that the whole lacks, and whoever checks a text in
parts gets the findings of the whole from `outside`.
"""

from __future__ import annotations

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import pycld2

from gecnn.documents.languages import sentence_language
from gecnn.documents.sentences import NOT_PROSE, sentence_spans
from gecnn.findings import Finding

_OWN, _UNKNOWN = "own", "un"
_SAMPLE_CHARACTERS = 400
_LEAST_PLAIN_WORDS = 2
"""Words in lower case. A line with fewer may be a name or a title in English text."""
_LEAST_HANZI = 8
"""A Japanese heading may have no kana either."""
_LIKE_ENGLISH = ("en", "sco")
"""Misspelt English often passes for Scots."""
_GUESSED = {code: code for code in ("de", "es", "fr", "it", "nl")} | dict.fromkeys(
    ("af", "ca", "co", "gl", "ia"), _UNKNOWN
)
"""The detector is seldom sure of one sentence in the first five, and may guess a close relative.
It hardly ever guesses any of them for English."""
_CODE = re.compile(NOT_PROSE)
_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ"
_LATIN_WORD = re.compile(f"[{_LATIN}]+")
# From Greek to Khmer, and Hangul. One letter alone is a symbol.
_OTHER_WORD = re.compile("[\u0370-\u17ff\u1f00-\u1fff]{2,}|[가-힣]+")
_OTHER_SCRIPT = re.compile(f"[^\\W\\d{_LATIN}]+")
_NAMES = {code: name.replace("_", " ").title() for name, code in pycld2.LANGUAGES} | {
    "zh-Hant": "Chinese",
    _UNKNOWN: "another language",
}


Verdict = tuple[int, int, str | None]
"""A sentence's start and end, and what the detector makes of it alone."""


class ForeignSentence(NamedTuple):
    start: int
    end: int
    language: str
    """Its name in English."""


def foreign_sentences(
    text: str, spans: Iterable[tuple[int, int]] | None = None
) -> list[ForeignSentence]:
    """In order. `spans` are the text's sentences, if the caller has them."""
    return foreign_among(text, verdicts(text, spans))


def foreign_among(text: str, judged: Iterable[Verdict]) -> list[ForeignSentence]:
    """The same from the `verdicts` on all of the text's sentences."""
    named = _named(text, judged)
    return [ForeignSentence(start, end, language) for start, end, language in named if language]


def own_sentences(text: str) -> Iterator[tuple[int, int]]:
    """The spans of the sentences that are not foreign."""
    return ((start, end) for start, end, language in sentence_languages(text) if not language)


def sentence_languages(text: str) -> Iterator[tuple[int, int, str]]:
    """Each sentence's start and end, and the name of its language if that is foreign. Lazily."""
    return _named(text, verdicts(text))


def verdicts(text: str, spans: Iterable[tuple[int, int]] | None = None) -> Iterator[Verdict]:
    for start, end in sentence_spans(text) if spans is None else spans:
        yield start, end, _language(_sample(text, start, end))


def is_foreign(verdict: Verdict) -> bool:
    return verdict[2] not in (_OWN, None)


def _named(text: str, judged: Iterable[Verdict]) -> Iterator[tuple[int, int, str]]:
    undecided: list[tuple[int, int]] = []
    before = _OWN

    def settled(after: str) -> Iterator[tuple[int, int, str]]:
        beside = [code for code in dict.fromkeys((before, after)) if code != _OWN]
        for start, end in undecided:
            fitting = (code for code in beside if _fits(_sample(text, start, end), code))
            yield start, end, _name(next(fitting, _OWN))
        undecided.clear()

    for start, end, code in judged:
        if code is None:
            undecided.append((start, end))
            continue
        if undecided:
            yield from settled(code)
        yield start, end, _name(before := code)
    yield from settled(_OWN)


def outside(foreign: Sequence[ForeignSentence], findings: Iterable[Finding]) -> list[Finding]:
    """The findings that are in none of these sentences."""

    def is_inside(finding: Finding) -> bool:
        passed = bisect_right(foreign, finding.start, key=attrgetter("start"))
        return passed > 0 and finding.end <= foreign[passed - 1].end

    return [finding for finding in findings if not is_inside(finding)]


def _sample(text: str, start: int, end: int) -> str:
    return text[start : min(end, start + _SAMPLE_CHARACTERS)]


def _name(code: str) -> str:
    return "" if code == _OWN else _NAMES.get(code, _NAMES[_UNKNOWN])


@lru_cache(maxsize=1 << 13)
def _language(sentence: str) -> str | None:
    """The detector's code, `_OWN` for English and Japanese, or None where it cannot be told."""
    script, prose = sentence_language(sentence), _prose(sentence)
    if script == "ja":
        return _OWN
    if script is None:
        code = _detect(prose, "ja") if sum(map(str.isalpha, prose)) >= _LEAST_HANZI else _UNKNOWN
        return None if code in ("ja", "en", _UNKNOWN) else code
    if not prose.isascii():
        others = _OTHER_WORD.findall(prose)
        if len(others) > len(_LATIN_WORD.findall(prose)):
            return _detect(" ".join(others), guess=True)
        prose = _OTHER_SCRIPT.sub(" ", prose)
    if (code := _detect(prose)) == "en":
        return _OWN
    plain = [word.strip(".,;:!?") for word in prose.split() if word.islower()]
    if len(plain) > _LEAST_PLAIN_WORDS and (guess := _detect(prose, guess=True)) in _GUESSED:
        return _GUESSED[guess]
    # A few English words of jargon can pass for any language, unless an accent shows otherwise.
    if code == _UNKNOWN or sum(map(str.isalpha, plain)) < _LEAST_PLAIN_WORDS + prose.isascii():
        return None
    # Learners' English is often far from the detector's, so it gets the benefit of the doubt.
    return None if _detect(prose, "en") in (*_LIKE_ENGLISH, "ja", _UNKNOWN) else code


def _fits(sentence: str, code: str) -> bool:
    prose = _prose(sentence)
    return any(map(str.isalpha, prose)) and _detect(prose, code, guess=True) not in _LIKE_ENGLISH


def _prose(sentence: str) -> str:
    """Without code, and without the characters that the detector refuses."""
    if "`" in sentence or ":" in sentence:
        sentence = _CODE.sub(" ", sentence)
    sentence = unicodedata.normalize("NFC", sentence.replace("\n", " "))
    if sentence.isprintable():
        return sentence
    return "".join(c if c.isprintable() else " " * (c != "\u00ad") for c in sentence)


def _detect(prose: str, expected: str = _UNKNOWN, *, guess: bool = False) -> str:
    hint = {} if expected == _UNKNOWN else {"hintLanguage": expected}
    return str(pycld2.detect(prose, isPlainText=True, bestEffort=guess, **hint)[2][0][1])
