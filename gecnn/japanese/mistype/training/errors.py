"""Generated errors, in the mix that real ones have."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from random import Random

from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import Word, analyse
from gecnn.japanese.mistype.edits import KINDS, kind_of
from gecnn.japanese.mistype.homophones import Homophones, Spelling
from gecnn.japanese.mistype.kana import KANA, KANJI, PARTICLES, katakana, neighbours
from gecnn.japanese.mistype.loanwords import RUN, Loanwords
from gecnn.japanese.mistype.training.conversions import Misconversions
from gecnn.japanese.mistype.training.replays import Replays
from gecnn.japanese.mistype.training.spots import Spot

_APART = 7
"""The fewest characters between two errors."""
_CASES = ("が", "を", "に", "の", "で", "と", "は")
_FLATTENING = 0.8
"""The power of a kind's count that is its weight: the commonest kinds are also the easiest."""
_REPLAYED = 0.07
"""The share of each of the two ways to replay real errors."""
_STRAYS = "あいいいうううえおんんっっー"


def count_spellings(lines: Iterable[str]) -> Homophones:
    """Of the words that are no names, those with kanji, and the common ones without."""
    counts = Counter(word for line in lines for word in analyse(line).words)
    uses: Counter[tuple[str, str]] = Counter()
    for word, n in counts.items():
        if word.reading and word.detail != "固有名詞" and word.pos != "記号":
            uses[word.surface, word.reading] += n
    kept = ((key, n) for key, n in uses.items() if n > (1 if KANJI.search(key[0]) else 50))
    return Homophones(Spelling(*key, n) for key, n in kept)


class MistypeErrors:
    """Each maker takes a word of a correct text, and gives an edit that corrupts it, or None."""

    def __init__(
        self,
        homophones: Homophones,
        loanwords: Loanwords,
        sample: Iterable[str],
        real: Sequence[tuple[str, Edit]],
    ) -> None:
        self._homophones, self._loanwords = homophones, loanwords
        self._followers: dict[tuple[str, str], list[Word]] = {}
        self._forms: dict[str, list[str]] = {}
        uses: Counter[str] = Counter()
        for words in (analyse(line).words for line in sample):
            uses.update(word.surface for word in words)
            for before, word in pairwise(words):
                if KANA.fullmatch(word.surface) and len(word.surface) < 4 and word.known:
                    self._followers.setdefault((before.pos, before.form), []).append(word)
                if word.form != "*":
                    self._forms.setdefault(word.lemma, []).append(word.surface)
        self._typed: dict[str, list[str]] = {}
        kinds = Counter(dict.fromkeys(KINDS, 6))
        slipped: Counter[tuple[str, str]] = Counter()
        for text, edit in real:
            kind, typed = kind_of(edit, text), text[edit.start : edit.end]
            kinds[kind] += 1
            slipped[kind, edit.text] += 1
            self._typed.setdefault(edit.text, []).extend([typed] * (kind[:6] == "wrong-"))
        self._proneness: dict[tuple[str, str], float] = {}
        """How readily each particle is dropped or mistaken, where the most prone has 1."""
        for kind in ("missing-particle", "wrong-particle"):
            rates = {(kind, p): (slipped[kind, p] + 3) / (uses[p] + 2000) for p in PARTICLES}
            self._proneness |= {key: rate / max(rates.values()) for key, rate in rates.items()}
        self._conversions, replays = Misconversions(homophones), Replays(real, uses)
        self._makers: list[Callable[[Spot], Edit | None]] = [
            *(getattr(self, "_" + kind.replace("-", "_")) for kind in kinds),
            replays.of_words,
            replays.between_words,
        ]
        weights = [n**_FLATTENING for n in kinds.values()]
        self._weights = [*weights, *[_REPLAYED * sum(weights) * bool(real)] * 2]

    def corrupt(self, text: str, n: int, random: Random) -> tuple[str, list[Edit]]:
        """The text with up to `n` errors, and the edits that mend it, in order."""
        analysis = analyse(text)
        # Names get no errors, so that the scanner learns to leave them alone.
        open_words = [
            i
            for i, word in enumerate(analysis.words)
            if (word.detail not in ("固有名詞", "数") and word.pos != "記号" and word.known)
            or (not word.known and self._loanwords.is_common(word.surface))
        ]
        made: list[Edit] = []
        for maker in random.choices(self._makers, self._weights, k=n):
            spots = (
                Spot(text, analysis, i, random) for i in random.sample(open_words, len(open_words))
            )
            error = next(
                (error for error in map(maker, spots) if error and error.applied(text) != text),
                None,
            )
            if error and all(
                error.start > o.end + _APART or o.start > error.end + _APART for o in made
            ):
                made.append(error)
        mends = []
        shift = 0
        for start, end, typed, _ in sorted(made):
            corrupted = Edit(start + shift, end + shift, typed).applied(text)
            mends.append(least_edit(corrupted, text))
            text, shift = corrupted, shift + len(corrupted) - len(text)
        return text, mends

    def _missing_particle(self, spot: Spot) -> Edit | None:
        word = spot.word
        optional = word.surface in ("は", "も") and spot.before.pos != "名詞"
        fits = word.pos == "助詞" and word.surface in PARTICLES and word.detail != "終助詞"
        prone = fits and spot.chance(self._proneness["missing-particle", word.surface])
        return spot.whole("") if prone and not optional else None

    def _missing_kana(self, spot: Spot) -> Edit | None:
        at, surface = spot.character(), spot.word.surface
        # A long vowel at a word's end is a matter of style.
        needed = spot.text[at] != "ー" or at + 1 < spot.end
        fits = KANA.match(spot.text[at]) and (surface[1:] or surface not in PARTICLES) and needed
        return Edit(at, at + 1, "") if fits and spot.random.random() < len(surface) / 3 else None

    def _missing_word(self, spot: Spot) -> Edit | None:
        word = spot.word
        slight = (
            word.pos in ("助動詞", "助詞")
            or word.detail in ("非自立", "接尾")
            or word.lemma == "する"
        )
        return (
            spot.whole("") if slight and KANA.fullmatch(word.surface) and word.surface[1:] else None
        )

    def _missing_kanji(self, spot: Spot) -> Edit | None:
        at = spot.character()
        fits = KANJI.match(spot.text[at]) and spot.word.surface[1:]
        return Edit(at, at + 1, "") if fits else None

    def _doubled_kana(self, spot: Spot) -> Edit | None:
        at = spot.character()
        fits = KANA.match(spot.text[at]) or spot.random.random() < 0.1
        return Edit(at, at, spot.text[at]) if fits else None

    def _doubled_word(self, spot: Spot) -> Edit | None:
        at = spot.character()
        if RUN.fullmatch(spot.word.surface) and at + 2 <= spot.end and spot.random.random() < 0.5:
            return Edit(at, at, spot.text[at : at + 2])
        first = max(spot.index - spot.random.choice((0, 0, 0, 1, 1, 2)), 0)
        start = spot.analysis.spans[first][0] + (spot.random.random() < 0.15)
        return (
            Edit(spot.end, spot.end, spot.text[start : spot.end])
            if 1 < spot.end - start < 8
            else None
        )

    def _extra_particle(self, spot: Spot) -> Edit | None:
        """Most are left over from an edit, beside the particle that took their place."""
        beside = spot.word.pos == "助詞" and spot.word.surface in _CASES
        if spot.before.detail == "サ変接続" and spot.word.lemma in ("する", "できる"):
            # を before する is right, but not before される.
            passive = spot.text.startswith(("され", "でき"), spot.start)
            extra = spot.random.choice("がをの" if passive else "がのに")
            return Edit(spot.start, spot.start, extra) if spot.chance(0.6) else None
        if not beside and not spot.chance(0.2):
            return None
        at, extra = spot.random.choice((spot.start, spot.end)), spot.random.choice(_CASES)
        pair = extra + spot.word.surface if at == spot.start else spot.word.surface + extra
        return None if pair in ("には", "では", "とは", "との", "での") else Edit(at, at, extra)

    def _extra_kana(self, spot: Spot) -> Edit | None:
        at, random = spot.character(), spot.random
        if not KANA.match(spot.text[at]):
            return None
        pool = random.choice([_STRAYS, "".join(KANA.findall(spot.text))])
        extra = random.choice(pool)
        extra = katakana(extra) if spot.text[at] >= "ァ" else extra
        return None if extra == "ー" and at + 1 == spot.end else Edit(at + 1, at + 1, extra)

    def _extra_word(self, spot: Spot) -> Edit | None:
        """A word that could have followed, and stayed when the sentence went another way."""
        pool = self._followers.get((spot.word.pos, spot.word.form))
        if not pool or (spot.word.form == "*" and spot.random.random() < 0.7):
            return None
        extra = spot.random.choice(pool)
        return None if extra.surface in PARTICLES else Edit(spot.end, spot.end, extra.surface)

    def _wrong_particle(self, spot: Spot) -> Edit | None:
        meant = spot.word.surface
        if spot.before.pos == "名詞" and (spot.word.lemma, meant) == ("だ", "な"):
            return spot.whole(spot.random.choice("ののに"))
        if spot.word.pos != "助詞" or meant not in _CASES:
            return None
        if not spot.chance(self._proneness["wrong-particle", meant] ** 0.5):
            return None
        if meant in "のに" and spot.chance(0.1):
            return spot.whole("な")
        typed = spot.random.choice([*_CASES, *self._typed.get(meant, [])])
        return None if {typed, meant} == {"は", "が"} else spot.whole(typed)

    def _wrong_kana(self, spot: Spot) -> Edit | None:
        at, random = spot.character(), spot.random
        meant = spot.text[at]
        near = neighbours(meant) if KANA.match(meant) else {}
        if not near or random.random() > len(spot.word.surface) / 3:
            return None
        if random.random() < 0.25:
            pool = [*"".join(KANA.findall(spot.text)), *self._typed.get(meant, []) * 3]
            typed = random.choice(pool)
            return Edit(at, at + 1, katakana(typed) if meant >= "ァ" else typed)
        return Edit(at, at + 1, random.choices(list(near), list(near.values()))[0])

    def _wrong_form(self, spot: Spot) -> Edit | None:
        forms = self._forms.get(spot.word.lemma) if spot.word.form != "*" else None
        return spot.whole(spot.random.choice(forms)) if forms else None

    def _swapped(self, spot: Spot) -> Edit | None:
        at = spot.character()
        pair = spot.text[at : at + 2]
        fits = KANA.fullmatch(pair) and (at + 1 < spot.end or spot.random.random() < 0.3)
        return Edit(at, at + len(pair), pair[::-1]) if fits else None

    def _conversion(self, spot: Spot) -> Edit | None:
        return self._conversions.make(spot)

    def _kanji_for_kana(self, spot: Spot) -> Edit | None:
        word = spot.word
        if KANA.fullmatch(word.surface) and spot.chance(0.25):
            return self._conversions.across_words(spot)
        if not KANA.fullmatch(word.surface) or (word.surface[1:] and spot.random.random() < 0.7):
            return None
        # Where the analyser sees the same class of word, it is the word's own kanji.
        error = self._conversions.alike(spot, lambda surface: bool(KANJI.search(surface)))
        words = analyse(error.applied(spot.text)).words if error else []
        return None if any(w.pos == word.pos != "助詞" for w in words[spot.index :][:1]) else error

    def _other(self, spot: Spot) -> Edit | None:
        """A letter that never became kana, a stray kanji, or kana that were not converted right."""
        at, random = spot.character(), spot.random
        if KANA.match(spot.text[at]) and spot.chance(0.08):
            return Edit(at, at + random.randrange(2), random.choice("kstnmrwgdhjyzbf"))
        if KANJI.match(spot.text[at]) and spot.chance(0.1):
            return Edit(at, at, random.choice(KANJI.findall(spot.text)))
        return self._conversions.mistyped(spot, converted=False) if spot.chance(0.3) else None
