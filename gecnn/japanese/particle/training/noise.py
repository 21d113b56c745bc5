"""The other errors of a learner's sentence, which the particle check must read past."""

from __future__ import annotations

from random import Random

from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.kana import KANA, neighbours
from gecnn.japanese.training.styles import in_kana, restyled

_IN_KANA = 0.4
"""Of the sentences with another error, those that also have words in kana."""


def untidy(line: str, everyday: float, noise: float, random: Random) -> str:
    """`noise` is the share of everyday lines that get an error other than of particles."""
    if not noise:
        return line
    if random.random() >= noise * everyday:
        return restyled(line, everyday, random)
    if random.random() < _IN_KANA:
        line = in_kana(line, random.random(), random)
    open_words = [
        (word, span)
        for word, span in zip(*analyse(line), strict=True)
        if word.pos in ("動詞", "形容詞", "助動詞", "名詞", "副詞") and KANA.search(word.surface)
    ]
    if not open_words:
        return line
    word, (start, end) = random.choice(open_words)
    if word.lemma != word.surface and random.random() < 0.5:
        return line[:start] + word.lemma + line[end:]
    at = random.choice([i for i in range(start, end) if KANA.match(line[i])] or [start])
    near = {"": 3.0} | (neighbours(line[at]) if KANA.match(line[at]) else {})
    return line[:at] + random.choices(list(near), list(near.values()))[0] + line[at + 1 :]
