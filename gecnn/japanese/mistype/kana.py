"""Scripts, and which kana a slip of the finger turns into which."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

KANA = re.compile(r"[ぁ-んァ-ヴー]+")
KANJI = re.compile(r"[々一-鿿]")
PARTICLES = ("が", "を", "に", "の", "は", "で", "と", "も", "へ", "や", "から")

_ROWS = {
    "": "あいうえお",
    "k": "かきくけこ",
    "s": "さしすせそ",
    "t": "たちつてと",
    "n": "なにぬねの",
    "h": "はひふへほ",
    "m": "まみむめも",
    "y": "や ゆ よ",
    "r": "らりるれろ",
    "w": "わ   を",
    "g": "がぎぐげご",
    "z": "ざじずぜぞ",
    "d": "だぢづでど",
    "b": "ばびぶべぼ",
    "p": "ぱぴぷぺぽ",
}
_ROMAJI = {
    kana: (consonant, vowel)
    for consonant, row in _ROWS.items()
    for kana, vowel in zip(row, "aiueo", strict=True)
    if kana != " "
}
_KEYS = {
    key: (column + row / 3, row)
    for row, keys in enumerate(("qwertyuiop", "asdfghjkl", "zxcvbnm"))
    for column, key in enumerate(keys)
}
_ALIKE = "あぁ いぃ うぅ えぇ おぉ つっ やゃ ゆゅ よょ".split()
_ALIKE += "ずづ じぢ をお はわ へえ んの んな ーい ーう".split()
_LIGHT = "ウインッツク"
"""Kana that end a syllable of a compound, and are easily lost."""
_SHIFT = ord("ァ") - ord("ぁ")
_TO_HIRAGANA = {code + _SHIFT: code for code in range(ord("ぁ"), ord("ゖ"))}
_TO_KATAKANA = {meant: code for code, meant in _TO_HIRAGANA.items()}


def katakana(text: str) -> str:
    return text.translate(_TO_KATAKANA)


def hiragana(text: str) -> str:
    return text.translate(_TO_HIRAGANA)


@cache
def neighbours(kana: str) -> dict[str, float]:
    """The kana that are easily typed for this one, or the other way, each with a weight."""
    own = kana.translate(_TO_HIRAGANA)
    found = {other: weight for other in _ROMAJI if (weight := _closeness(own, other))}
    found |= {pair.replace(own, ""): 2.0 for pair in _ALIKE if own in pair}
    if own != kana or kana == "ー":
        found = {katakana(other): weight for other, weight in found.items()} | {own: 2.0}
    else:
        found[katakana(kana)] = 0.7
    return {other: weight for other, weight in found.items() if other != kana}


def slips_of(reading: str) -> Iterator[str]:
    """The readings that a lost, a stray or a near kana makes of this one."""
    for at in range(len(reading) + 1):
        head, tail = reading[:at], reading[at:]
        if at:
            yield from (head + light + tail for light in _LIGHT)
        if tail:
            near = (other for other, weight in neighbours(tail[0]).items() if weight >= 1.5)
            yield from (head + other + tail[1:] for other in ("", *near))


def _closeness(one: str, other: str) -> float:
    if one not in _ROMAJI:
        return 0
    if unicodedata.normalize("NFD", one)[0] == unicodedata.normalize("NFD", other)[0]:
        return 5.0
    differing = [
        pair for pair in zip(_ROMAJI[one], _ROMAJI[other], strict=True) if len({*pair}) > 1
    ]
    if len(differing) != 1:
        return 0
    first, second = differing[0]
    if not (first and second):
        return 1.5 if first else 0.15  # A dropped consonant, and a stray one.
    (x, y), (other_x, other_y) = _KEYS[first], _KEYS[second]
    adjacent = abs(x - other_x) <= 1 and abs(y - other_y) <= 1
    return (1.5 if adjacent else 0.1) + (first in "aiueo")
