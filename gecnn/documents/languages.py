"""Which language a sentence is in."""

from __future__ import annotations

import re

_JAPANESE = re.compile(r"[ぁ-ヿ㐀-鿿ｦ-ﾟ]")
_KANA = re.compile(r"[ぁ-ヿｦ-ﾟ]")
_HIRAGANA = re.compile(r"[ぁ-ゖ]")
_LATIN_WORD = re.compile(r"[A-Za-z]+")


def sentence_language(sentence: str) -> str | None:
    """`ja` or `en`; None for Chinese. A sentence that quotes a few Japanese words is English."""
    n_japanese = 0 if sentence.isascii() else len(_JAPANESE.findall(sentence))
    if not n_japanese:
        return "en"
    if sentence[-1] in ".!?" and sentence[0].isascii() and not _HIRAGANA.search(sentence):
        return "en"
    ends_so = sentence[-1] in "。！？" or _JAPANESE.match(sentence[-1])
    if n_japanese < len(_LATIN_WORD.findall(sentence)) * (0.5 if ends_so else 2):
        return "en"
    return "ja" if _KANA.search(sentence) else None
