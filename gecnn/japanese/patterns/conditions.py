"""What a pattern can ask of a morpheme. Each fact about one is a feature, which is a string."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from itertools import accumulate
from typing import NamedTuple

from gecnn.japanese.analysis import Word

SURFACE, LEMMA, READING, BEGINNING, END, LENGTH = "表記", "原形", "読み", "先頭", "末尾", "単語長"
TEXT_FIELDS = (SURFACE, LEMMA, READING, BEGINNING, END)
LONGEST_WORD = 99
"""Longer words count as this long."""

PHRASE_START, PHRASE_END = "文節頭", "文節末"
SENTENCE_START, SENTENCE_END, LAST = "文頭", "文末", "最後"
NOMINAL, ADNOMINAL, PASSIVE = "体言文節", "連体文節", "受身文節"
AFTER_SPACE, BEFORE_SPACE = "空白の後", "空白の前"
SINGLE, UNKNOWN, LISTED = "単語", "未知語", "接続指定単語"

_SCRIPTS = {
    "漢字": re.compile(r"[㐀-鿿々〆\uf900-\ufaff\U00020000-\U0003ffff]+"),
    "平仮名": re.compile(r"[ぁ-ゖゝゞ][ぁ-ゖゝゞー]*"),
    "片仮名": re.compile(r"[ァ-ヺーヽヾ]+"),
    "英字": re.compile(r"[A-Za-z]+"),
    "数字": re.compile(r"[0-9]+"),
}
_FAMILIES = frozenset("五段 一段 カ変 サ変 四段 上二 下二 文語".split())


class Has(NamedTuple):
    """Holds of a morpheme that has any of the features."""

    features: frozenset[str]
    negated: bool = False


class Either(NamedTuple):
    parts: tuple[Condition, ...]
    negated: bool = False


Condition = Has | Either
ANYTHING = Has(frozenset(), negated=True)


def negation(condition: Condition) -> Condition:
    return condition._replace(negated=not condition.negated)


def any_of(parts: list[Condition]) -> Condition:
    plain = [part.features for part in parts if isinstance(part, Has) and not part.negated]
    if len(plain) > 1:
        rest = [part for part in parts if isinstance(part, Either) or part.negated]
        parts = [Has(frozenset().union(*plain)), *rest]
    return parts[0] if len(parts) == 1 else Either(tuple(parts))


def all_of(parts: list[Condition]) -> Condition:
    return negation(any_of([negation(part) for part in parts]))


def tests_of(condition: Condition, negated: bool = False) -> Iterator[Has]:
    """Each test, negated if it stands under an odd number of negations."""
    negated ^= condition.negated
    if isinstance(condition, Has):
        yield Has(condition.features, negated)
    else:
        for part in condition.parts:
            yield from tests_of(part, negated)


def feature(field: str, value: object) -> str:
    return f"{field}={value}"


@cache
def feature_names() -> frozenset[str]:
    """The features that a pattern names as they are."""
    lines = files(__package__).joinpath("tags.txt").read_text("utf-8").splitlines()
    paths = [path.split("-") for line in lines for path in line.partition("#")[0].split()]
    places = PHRASE_START, PHRASE_END, SENTENCE_START, SENTENCE_END, LAST, AFTER_SPACE, BEFORE_SPACE
    others = NOMINAL, ADNOMINAL, PASSIVE, SINGLE, UNKNOWN, LISTED, *_SCRIPTS
    return frozenset(places + others).union(*map(_levels, paths))


def features_of(word: Word) -> list[str]:
    """Those that depend neither on the word's place nor on the rules."""
    surface = word.surface
    return [
        *_tags(word.pos, word.detail, word.subclass, word.conjugation, word.form),
        *(name for name, script in _SCRIPTS.items() if script.fullmatch(surface)),
        *(() if word.known else (UNKNOWN,)),
        feature(SURFACE, surface),
        feature(LEMMA, word.lemma),
        feature(READING, word.reading),
        feature(LENGTH, min(len(surface), LONGEST_WORD)),
    ]


@lru_cache(maxsize=1024)
def _tags(pos: str, detail: str, subclass: str, conjugation: str, form: str) -> list[str]:
    path = [level for level in (pos, detail, *subclass.split("-")) if level not in ("", "*")]
    family = _FAMILIES.intersection(conjugation.split("・")[:1])
    return [unicodedata.normalize("NFKC", t) for t in (*_levels(path), conjugation, *family, form)]


def _levels(path: list[str]) -> list[str]:
    return [*path, *accumulate(path, "{}-{}".format)]
