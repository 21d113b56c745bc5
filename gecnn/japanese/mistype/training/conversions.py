"""What an input method makes of the right sounds, or of nearly right ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import reading_of
from gecnn.japanese.mistype.homophones import Homophones, Spelling
from gecnn.japanese.mistype.kana import KANA, KANJI, hiragana, slips_of
from gecnn.japanese.mistype.training.spots import Spot

_FAMILIARITY = 0.6
"""The power of a word's count by which an input method prefers it."""


class Misconversions:
    def __init__(self, homophones: Homophones) -> None:
        self._table = homophones

    def make(self, spot: Spot) -> Edit | None:
        """Most words have no homophone, so the other ways must be tried less often."""
        surface = spot.word.surface
        if not KANJI.search(surface):
            return None
        way = spot.random.random()
        if way < 0.76:
            others = self._table.of(surface)
            # A lone kanji has many homophones, and would crowd out the compounds.
            rare = not surface[1:] and spot.chance(0.5)
            return None if rare else self.alike(spot, others.__contains__)
        if way < 0.85:
            return self._one_kanji(spot)
        return self.across_words(spot) if way < 0.94 else self.mistyped(spot, converted=True)

    def alike(self, spot: Spot, allowed: Callable[[str], bool]) -> Edit | None:
        others = [s for s in self._table.read_as(spot.word.reading) if allowed(s.surface)]
        return spot.whole(_chosen(others, spot)) if others else None

    def across_words(self, spot: Spot) -> Edit | None:
        """The sounds of one word or two, parted at another place."""
        words = spot.analysis.words[spot.index : spot.index + spot.random.choice((1, 2, 2))]
        reading, end = reading_of(words), spot.analysis.spans[spot.index + len(words) - 1][1]
        if not (reading[1:] and KANA.fullmatch(reading)):
            return None
        cut = spot.random.randint(1, len(reading))
        parts = [self._table.read_as(part) for part in (reading[:cut], reading[cut:]) if part]
        if not all(parts):
            return None
        typed = "".join(_chosen(part, spot) for part in parts)
        is_new = {*KANJI.findall(typed)} - {*spot.text[spot.start : end]}
        return Edit(spot.start, end, typed) if is_new else None

    def mistyped(self, spot: Spot, *, converted: bool) -> Edit | None:
        """A slip of the keys, after which the sounds are another word's or stay as kana."""
        word = spot.word
        if not (KANJI.search(word.surface) and word.reading[1:]):
            return None
        readings = list(slips_of(word.reading))
        others = [
            other
            for reading in readings
            for other in self._table.read_as(reading)
            if bool(KANJI.search(other.surface)) == converted
            and other.surface[0] != word.surface[0]
        ]
        if not converted and spot.chance(0.2):
            return spot.whole(hiragana(spot.random.choice(readings)))
        return spot.whole(_chosen(others, spot)) if others else None

    def _one_kanji(self, spot: Spot) -> Edit | None:
        """One kanji of a compound, converted alone."""
        at, reading = spot.character(), spot.word.reading
        others = [
            other
            for sound in self._table.readings(spot.text[at])
            if sound in reading and spot.word.surface[1:]
            for other in self._table.read_as(sound)
            if KANJI.fullmatch(other.surface)
        ]
        return Edit(at, at + 1, _chosen(others, spot)) if others else None


def _chosen(spellings: Sequence[Spelling], spot: Spot) -> str:
    return spot.random.choices(spellings, [s.uses**_FAMILIARITY for s in spellings])[0].surface
