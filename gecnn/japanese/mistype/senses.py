"""Why a conversion is wrong: short senses of words that sound alike (model-labelled)."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

from gecnn.japanese.analysis import analyse


def contrast(typed: str, meant: str, at: int) -> str:
    """A sentence on the words at which two texts part, or nothing if one has no sense listed."""
    ours, theirs = _explained(meant, at), _explained(typed, at)
    return f"{ours}、{theirs}です。" if ours and theirs and ours != theirs else ""


def _explained(text: str, at: int) -> str:
    for word, (start, end) in zip(*analyse(text), strict=True):
        if start <= at < end and (sense := _senses().get(word.lemma)):
            return f"「{word.lemma}」は{sense}"
    return ""


@cache
def _senses() -> dict[str, str]:
    rows = (files(__package__) / "senses.tsv").read_text("utf-8").splitlines()
    return dict(row.split("\t") for row in rows)
