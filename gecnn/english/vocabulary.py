"""English tokens as the n-gram model knows them."""

from __future__ import annotations

from collections.abc import Container


def ngram_word(token: str, vocabulary: Container[str]) -> str:
    """The token in lower case, or a class for one outside the vocabulary."""
    word = token.lower()
    if word.isascii() and word.isprintable() and " " not in word and word in vocabulary:
        return word
    if token[:1].isupper():
        return "<name>"
    if word.isalpha():
        return next(
            (f"<-{end}>" for end in ("ing", "ed", "ly", "s") if word.endswith(end)), "<word>"
        )
    return "<number>" if "0" in word else "<other>"
