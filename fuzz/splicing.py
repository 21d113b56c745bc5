"""Fuzzed text that starts from something valid, since random bytes seldom pass a first line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

_FIELD = re.compile(r'"[^"]*"|\w+')
_ODD = (
    *("", "\n", "\r", "\t", " ", "\0", '"', "\\", "-1", "0", "9" * 20, "1e999", "nan", "null"),
    *("[]", "{}", '""', "true", '"\\ud800"', "猫", "²", "[" * 600, "(" * 600),
)


def spliced(source: Any, text: str, words: Sequence[str] = ()) -> str:
    """`text` with a few slices replaced, as an `atheris.FuzzedDataProvider` chooses."""
    for _ in range(source.ConsumeIntInRange(0, 4)):
        at, size = source.ConsumeIntInRange(0, len(text)), source.ConsumeIntInRange(0, 8)
        fields = [found.span() for found in _FIELD.finditer(text)]
        if fields and source.ConsumeBool():  # A whole field, so that the syntax around it holds.
            at, end = source.PickValueInList(fields)
            size = end - at
        elsewhere = source.ConsumeIntInRange(0, len(text))
        choices = [
            source.PickValueInList([*_ODD, *words]),
            text[elsewhere : elsewhere + source.ConsumeIntInRange(1, 20)],
            source.ConsumeUnicodeNoSurrogates(2),
        ]
        text = text[:at] + source.PickValueInList(choices) + text[at + size :]
    return text
