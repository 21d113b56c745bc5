"""Morphemes by MeCab and IPAdic, with exact offsets into the text as written."""

from __future__ import annotations

import re
import threading
import unicodedata
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

import fugashi
import ipadic

_CLUSTER = re.compile(
    r"(?s).[\u0300-\u036f\u3099\u309a\uff9e\uff9f\ufe00-\ufe0f\U000e0100-\U000e01ef]*"
)
# A hard-wrapped line breaks anywhere, so breaks between Japanese characters are not there at all.
_WRAP = re.compile(r"(?<=[^\x00-\x7f])[ \t]*(?:\r\n?|\n)[ \t]*(?=[^\x00-\x7f])")
_UNUSUAL = re.compile(
    r"[\x00-\x1f\x7f\xad\u200b-\u200d\u2060\ud800-\udfff\ufe00-\ufe0f\U000e0100-\U000e01ef]"
)
_DIGITS = re.compile(r"\d+")
_LONGEST = 300
_local = threading.local()


class Word(NamedTuple):
    """What the dictionary says of a morpheme. Strings are in NFKC."""

    surface: str
    token: str
    """The form that models see, in which a number is 0."""
    pos: str
    detail: str
    """IPAdic's first subclass, such as 格助詞 or 固有名詞."""
    form: str
    lemma: str
    reading: str = ""
    """In katakana (a sign reads as itself); empty if the dictionary lacks the word."""
    known: bool = True
    subclass: str = ""
    """The subclasses below `detail`, such as 人名-姓."""
    conjugation: str = "*"
    """Such as 一段 or 五段・ラ行."""


class Analysis(NamedTuple):
    words: list[Word]
    spans: list[tuple[int, int]]


@lru_cache(maxsize=2048)
def analyse(text: str) -> Analysis:
    """Remembered, since each check analyses the same sentences. Do not change its lists."""
    return analyse_once(text)


def analyse_once(text: str) -> Analysis:
    """For a passing text, which would push the sentences out of the memory of `analyse`."""
    normal, starts, ends = normalise(text)
    words = _parse(normal)
    spans, end = [], 0
    for word in words:
        start = normal.index(word.surface, end)
        end = start + len(word.surface)
        spans.append((starts[start], ends[end - 1]))
    return Analysis(words, spans)


def reading_of(words: Iterable[Word]) -> str:
    """A word that the dictionary lacks stands as it is."""
    return "".join(word.reading or word.surface for word in words)


def pieces_of(sentence: str) -> Iterator[tuple[int, str]]:
    """A sentence with its offset 0, or an overlong one in pieces, parted at commas if it can be."""
    start = 0
    while len(sentence) - start > _LONGEST:
        cuts = (
            sentence.rfind(sign, start + _LONGEST // 2, start + _LONGEST) for sign in "、，,\n "
        )
        end = next((cut + 1 for cut in cuts if cut >= 0), start + _LONGEST)
        yield start, sentence[start:end]
        start = end
    yield start, sentence[start:]


def tokenize(text: str) -> list[str]:
    return [word.token for word in _parse(normalise(text)[0])]


def ngram_word(token: str, vocabulary: Container[str]) -> str:
    """The token as the n-gram model knows it: itself, or a class for its script."""
    if not token or (token in vocabulary and token.isprintable()):
        return token
    return "<latin>" if token.isascii() else "<kana>" if "ぁ" <= token[-1] <= "ー" else "<kanji>"


def normalise(text: str) -> tuple[str, range | list[int], range | list[int]]:
    """The text as MeCab should see it, and where each of its characters starts and ends."""
    if not _UNUSUAL.search(text):
        normal = unicodedata.normalize("NFKC", text)
        # Full-width letters and signs map one to one, which leaves the offsets as they are.
        if normal == text or (
            len(normal) == len(text)
            and unicodedata.is_normalized("NFC", text)
            and not re.search("[\uff9e\uff9f]", text)
        ):
            return normal, range(len(text)), range(1, len(text) + 1)
    hidden = {i for wrap in _WRAP.finditer(text) for i in range(*wrap.span())}
    parts, starts, ends = [], [], []
    for cluster in _CLUSTER.finditer(text):
        if cluster.start() not in hidden:
            part = unicodedata.normalize("NFKC", _UNUSUAL.sub(_stand_in, cluster[0]))
            parts.append(part)
            starts += [cluster.start()] * len(part)
            ends += [cluster.end()] * len(part)
    return "".join(parts), starts, ends


def _stand_in(found: re.Match[str]) -> str:
    return " " if found[0] < "\x80" else "〓" if "\ud800" <= found[0] <= "\udfff" else ""


def _parse(normal: str) -> list[Word]:
    if not hasattr(
        _local, "tagger"
    ):  # A tagger keeps its last lattice, so threads cannot share one.
        _local.tagger = fugashi.GenericTagger(ipadic.MECAB_ARGS)
    return list(map(_word, _local.tagger.parse(normal).split("\n")[:-1]))


@lru_cache(maxsize=1 << 16)
def _word(line: str) -> Word:
    surface, _, features = line.rpartition("\t")
    pos, detail, second, third, conjugation, form, lemma, *sounds = features.split(",")
    return Word(
        surface,
        _DIGITS.sub("0", surface),
        pos,
        detail,
        form,
        surface if lemma == "*" else lemma,
        sounds[0] if sounds else "",
        bool(sounds),
        f"{second}-{third}".replace("-*", "").strip("*"),
        conjugation,
    )
