"""A word of a correct text, at which an error may be made."""

from __future__ import annotations

from random import Random

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import Analysis


class Spot:
    def __init__(self, text: str, analysis: Analysis, index: int, random: Random) -> None:
        self.text, self.analysis, self.index, self.random = text, analysis, index, random
        self.word, self.before = analysis.words[index], analysis.words[index - 1]
        self.start, self.end = analysis.spans[index]

    def whole(self, typed: str) -> Edit:
        return Edit(self.start, self.end, typed)

    def character(self) -> int:
        return self.random.randrange(self.start, self.end)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability
