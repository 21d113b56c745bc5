"""A window as typed or with an edit made, and the features that come from its words."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import OSA

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import Analysis, Word, analyse, reading_of
from gecnn.japanese.mistype.kana import KANJI, katakana
from gecnn.japanese.mistype.loanwords import Loanwords, Respelling
from gecnn.japanese.mistype.spans import Span
from gecnn.scorers.arrays import Floats

_TITLES = ("人名", "地域")


class Version(NamedTuple):
    """A window as typed, or with an edit made."""

    text: str
    analysis: Analysis
    kenlm: float
    katakana: float


def surroundings(typed: Version, fits: Floats, fluency: float) -> dict[str, float]:
    """How far the models can be trusted here: how words fit, and the share of names."""
    words = typed.analysis.words
    names = sum(word.detail == "固有名詞" and not word.surface.isascii() for word in words)
    return {
        "median_fit": float(np.median(fits)),
        "mean_fluency": fluency / (len(words) + 1) / 3 + 1,
        "name_share": 4 * names / (len(words) + 1),
    }


def respelling_features(
    typed: Version, fix: Respelling | None, loanwords: Loanwords
) -> dict[str, float]:
    """For an edit of the katakana speller, how sure it is, and the signs of a name."""
    if fix is None:
        return {}
    (start, end), text, uses = fix.run, typed.text, loanwords.uses
    words = list(zip(*typed.analysis, strict=True))
    titled = any(a == end and w.detail == "接尾" and w.subclass in _TITLES for w, (a, _) in words)
    marks = text[start - 1 : start] + text[end : end + 1]
    return {
        "respelt": 1,
        "respelling_gain": fix.gain / 6,
        "loanword_uses": math.log(uses.get(fix.word, 1)) / 3,
        "loanword_length": min(len(fix.word), 9) / 3,
        "typed_uses": math.log(uses.get(text[start:end], 1)),
        "typed_known": all(word.known for word, (a, b) in words if a < end and start < b),
        "loanword_name": any(w.detail == "固有名詞" and w.known for w in analyse(fix.word).words),
        "titled": titled or not {*"・=「『"}.isdisjoint(marks),
    }


def conversion_features(typed: Version, new: Version, edit: Edit) -> dict[str, float]:
    """For an edit of kanji, whether the words that it makes are long, and their kanji."""
    if not (KANJI.search(typed.text, edit.start, edit.end) and KANJI.search(edit.text)):
        return {}
    first, last = word_span(edit, new.analysis)
    return {"long_word": last - first > 1, "n_kanji": len(KANJI.findall(new.text, first, last)) / 2}


def word_features(
    typed: Version, new: Version, edit: Edit, sentence: str, rarity: Callable[[str], float]
) -> dict[str, float]:
    """Whether the edit keeps the sounds, how rare the words that go and come are, and whether the
    sentence has them elsewhere too."""
    sounds = (katakana(reading_of(version.analysis.words)) for version in (typed, new))
    features: dict[str, float] = {"other_sound": min(OSA.distance(*sounds), 3)}
    sides = (("typed", typed, edit.end, 1), ("meant", new, edit.start + len(edit.text), 0))
    for name, version, end, own in sides:
        words = words_in(version.analysis, edit.start, end)
        features[f"{name}_rarity"] = -min((rarity(w.token) for w in words), default=0) / 6
        features[f"{name}_echoed"] = any(
            w.pos == "名詞" and len(w.surface) > 1 and sentence.count(w.surface) > own
            for w in words
        )
    return features


def words_in(analysis: Analysis, start: int, end: int) -> list[Word]:
    """Those that reach into the slice."""
    words, spans = analysis
    first = bisect_right(spans, start, key=itemgetter(1))
    return words[first : bisect_left(spans, end, key=itemgetter(0))]


def word_span(edit: Edit, mended: Analysis) -> Span:
    """The edit, widened to the words that it cuts into, as the mended text has them."""
    start, stop = edit.start, edit.start + len(edit.text)
    first = min([start, *(a for a, b in mended.spans if a < start < b)])
    last = max([stop, *(b for a, b in mended.spans if a < stop < b)])
    return first, edit.end + last - stop
