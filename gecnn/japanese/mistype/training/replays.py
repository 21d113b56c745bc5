"""Real errors, made again in other sentences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import Word, analyse
from gecnn.japanese.mistype.kana import KANA
from gecnn.japanese.mistype.training.spots import Spot
from gecnn.japanese.mistype.versions import word_span

_MOST_WORDS = 3
_COMMON = 9
"""The uses in the sample from which a word's error is replayed less than every time."""


class Replays:
    """An error in words is tied to them. One in a lone kana or a gap is tied to its neighbours."""

    def __init__(self, real: Iterable[tuple[str, Edit]], uses: Mapping[str, int]) -> None:
        self._uses = uses
        self._words: dict[tuple[str, ...], list[str]] = {}
        self._between: dict[tuple[str, str, str], list[str]] = {}
        for text, edit in real:
            words, spans = analysis = analyse(edit.applied(text))
            first, last = word_span(edit, analysis)
            typed, meant = text[first:last], text[first : edit.start] + edit.text
            meant += text[edit.end : last]
            before = sum(end <= first for _, end in spans)
            after = sum(start < first + len(meant) for start, _ in spans)
            if meant[1:] or (meant and not KANA.match(meant)):
                key = tuple(word.surface for word in words[before:after])
                self._words.setdefault(key, []).append(typed)
            elif before and after < len(words) and (not typed or KANA.fullmatch(typed)):
                self._between.setdefault(_place(words, before, after), []).append(typed)

    def of_words(self, spot: Spot) -> Edit | None:
        words, spans = spot.analysis
        for last in range(spot.index, min(spot.index + _MOST_WORDS, len(words))):
            key = tuple(word.surface for word in words[spot.index : last + 1])
            if typed := self._words.get(key):
                uses = min(self._uses.get(surface, 0) for surface in key)
                if spot.chance((_COMMON / (uses + 1)) ** 0.5 * len(typed) ** 0.5):
                    return Edit(spot.start, spans[last][1], spot.random.choice(typed))
        return None

    def between_words(self, spot: Spot) -> Edit | None:
        words, size = spot.analysis.words, spot.random.randrange(2)
        if not 0 < spot.index < len(words) - size:
            return None
        typed = self._between.get(_place(words, spot.index, spot.index + size))
        # Places between two nouns are everywhere, and would crowd out the telling ones.
        if not typed or not spot.chance(0.2 if spot.before.pos == "名詞" else 1):
            return None
        return Edit(spot.start, spot.end if size else spot.start, spot.random.choice(typed))


def _place(words: Sequence[Word], first: int, last: int) -> tuple[str, str, str]:
    return (
        _class(words[first - 1]),
        "".join(w.surface for w in words[first:last]),
        _class(words[last]),
    )


def _class(word: Word) -> str:
    closed = word.pos in ("助詞", "助動詞") or word.detail == "非自立" or word.lemma == "する"
    return word.surface if closed else f"{word.pos} {word.detail} {word.form}"
