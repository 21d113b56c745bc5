"""The evidence on a change that comes from the words themselves."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.japanese.analysis import Analysis, analyse
from gecnn.japanese.mistype.changes import Change
from gecnn.japanese.mistype.kana import KANJI
from gecnn.japanese.mistype.loanwords import Loanwords, Respelling
from gecnn.japanese.mistype.places import Span

_TITLES = ("人名", "地域")


class Version(NamedTuple):
    """A window as typed, or with a change made."""

    text: str
    analysis: Analysis
    kenlm: float
    katakana: float


def surroundings(typed: Version, fits: NDArray[np.float64], fluency: float) -> list[float]:
    """How far the models can be trusted here: how words fit, and the share of names."""
    words = typed.analysis.words
    names = sum(word.detail == "固有名詞" and not word.surface.isascii() for word in words)
    return [
        float(np.median(fits)),
        fluency / (len(words) + 1) / 3 + 1,
        4 * names / (len(words) + 1),
    ]


def respelling_facts(typed: Version, fix: Respelling | None, loanwords: Loanwords) -> list[float]:
    """For a change of the katakana speller, how sure it is, and the signs of a name."""
    if fix is None:
        return [0] * 8
    (start, end), text, uses = fix.run, typed.text, loanwords.uses
    words = list(zip(*typed.analysis, strict=True))
    titled = any(a == end and w.detail == "接尾" and w.subclass in _TITLES for w, (a, _) in words)
    return [
        1,
        fix.gain / 6,
        math.log(uses.get(fix.word, 1)) / 3,
        min(len(fix.word), 9) / 3,
        math.log(uses.get(text[start:end], 1)),
        all(word.known for word, (a, b) in words if a < end and start < b),
        any(word.detail == "固有名詞" and word.known for word in analyse(fix.word).words),
        titled or not {*"・=「『"}.isdisjoint(text[start - 1 : start] + text[end : end + 1]),
    ]


def conversion_facts(typed: Version, new: Version, change: Change) -> list[float]:
    """For a change of kanji, whether the words that it makes are long, and their kanji."""
    if not (KANJI.search(typed.text, change.start, change.end) and KANJI.search(change.fix)):
        return [0, 0]
    first, last = word_span(change, new.analysis)
    return [last - first > 1, len(KANJI.findall(new.text, first, last)) / 2]


def word_span(change: Change, mended: Analysis) -> Span:
    """The change, widened to the words that it cuts into, as the mended text has them."""
    start, stop = change.start, change.start + len(change.fix)
    first = min([start, *(a for a, b in mended.spans if a < start < b)])
    last = max([stop, *(b for a, b in mended.spans if a < stop < b)])
    return first, change.end + last - stop
