"""How the tuned encoder's tags stand for the edits of a language.

A sentence is a row of units: tokens in English, characters in Japanese. Each unit has two slots,
the gap before it and itself, and each slot takes a tag. Some tags come with a word.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

Span = tuple[int, int]

NO_INSERTION, INSERT, INSERT_MORE = range(3)
N_GAP_TAGS = 3
KEEP, DELETE, REWRITE = range(3)
"""A language's own tags for a unit follow. `REWRITE` is for what none of those can say."""


class Scheme(NamedTuple):
    n_tags: int
    words: str
    """A pattern for the pieces that the encoder may write."""
    worded: tuple[int, ...]
    """The tags of a unit that come with a word."""


class SlotEdit(NamedTuple):
    """Any of `tags` mends unit `at`, or the `gap` before it."""

    at: int
    gap: bool
    tags: Sequence[int]
    word: str = ""
    """What the slot then holds, if the tag does not tell."""


class Units(NamedTuple):
    text: str
    spans: Sequence[Span]


class Window(NamedTuple):
    """The slice `start:end` of sentence number `source`, which the encoder reads as `units`."""

    source: int
    start: int
    end: int
    units: Units
    places: Sequence[Span]
    """Of each unit in the sentence."""
