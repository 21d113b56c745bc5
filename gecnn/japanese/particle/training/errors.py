"""Particle errors: the real ones of sentence pairs, and pseudo-errors at the same rates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import permutations
from random import Random

from gecnn.corpora import Edit, Record
from gecnn.corpora.alignment import align_words
from gecnn.japanese.analysis import Analysis, Word, analyse
from gecnn.japanese.particle.slots import may_lack_particle
from gecnn.japanese.particle.table import CLASSES, KANA_SPELLINGS, PhraseTable

KIND = "particle"
_CORE = ("", "が", "を", "に", "で", "と", "の", "は", "へ")
_DOUBT, _SITE_DOUBT = 150, 20
"""Uses added to a particle's or a site's count, so that a rare one's rates stay low."""

Site = tuple[int, int, str, tuple[str, str] | None]
"""Start, end, the particle meant, and for an empty site the word classes around it."""


def particle_errors(record: Record, *, among_others: bool = False) -> Record:
    """The corrected sentence with its particle errors put back, and no others. `among_others`
    gives the sentence as written instead, in which only the errors of particles are marked.

    The alignment makes a substitution of a deletion and an insertion that stand together.
    """
    if not record.edits:
        return Record(record.text)
    corrected = record.corrected()
    old, new = analyse(record.text), analyse(corrected)
    errors, marks = [], []
    for i, j, k, m in align_words([w.surface for w in old.words], [w.surface for w in new.words]):
        typed, meant = (
            "".join(w.surface for w in words) for words in (old.words[i:j], new.words[k:m])
        )
        if (
            typed == meant
            or typed not in CLASSES
            or meant not in CLASSES
            or meant in KANA_SPELLINGS
        ):
            continue
        # Learners' extra の is often analysed as a noun.
        dropped = not meant and (old.words[i].pos == "助詞" or typed == "の")
        proper = meant and all(w.pos == "助詞" and w.detail != "終助詞" for w in new.words[k:m])
        if (dropped or proper) and 0 < k < len(new.words):
            start = new.spans[k][0]
            errors.append((start, new.spans[m - 1][1] if meant else start, typed))
            at = old.spans[i][0] if i < len(old.words) else len(record.text)
            marks.append(Edit(at, old.spans[j - 1][1] if typed else at, meant, KIND))
    return Record(record.text, tuple(marks)) if among_others else _with_errors(corrected, errors)


class ErrorRates:
    """p(typed | meant) = C(typed, meant) / C(meant), from records of `particle_errors`.

    Needless particles are counted by the word classes around them, as they are far from even.
    `smoothing` is added to the count of each pair of the commonest particles.
    """

    def __init__(self, records: Iterable[Record], smoothing: float, kana_rate: float) -> None:
        uses: Counter[object] = Counter()
        errors: Counter[tuple[str, tuple[str, str] | None, str]] = Counter()
        for record in records:
            typed_at, shift = {}, 0
            for start, end, fix, _ in record.edits:
                typed_at[start + shift, start + shift + len(fix or "")] = record.text[start:end]
                shift += len(fix or "") - (end - start)
            for start, end, meant, around in _sites(analyse(record.corrected())):
                uses[meant] += 1
                uses[around] += 1
                if (start, end) in typed_at:
                    errors[meant, around, typed_at[start, end]] += 1

        counts: dict[tuple[str, str], float] = dict.fromkeys(permutations(_CORE, 2), smoothing)
        self._rates: dict[object, dict[str, float]] = {}
        for (meant, around, typed), n in errors.items():
            counts[meant, typed] = counts.get((meant, typed), 0) + n
            if around:
                self._rates.setdefault(around, {})[typed] = n / (uses[around] + _SITE_DOUBT)
        rates = {pair: round(n / (uses[pair[0]] + _DOUBT), 6) for pair, n in counts.items() if n}
        for typed, meant in KANA_SPELLINGS.items() if kana_rate else ():
            rates[meant, typed] = max(rates.get((meant, typed), 0), kana_rate)
        for (meant, typed), rate in rates.items():
            self._rates.setdefault(meant, {})[typed] = rate
        self.table = PhraseTable({pair: rate for pair, rate in rates.items() if rate})

    def corrupt(self, text: str, multiplier: float, random: Random) -> Record:
        """The phrase table, applied in reverse."""
        errors: list[tuple[int, int, str]] = []
        for start, end, meant, around in _sites(analyse(text)) if multiplier else ():
            rates = self._rates.get(around or meant)
            if (
                rates
                and random.random() < multiplier * sum(rates.values())
                and (not errors or errors[-1][1] < start)
            ):
                errors.append((start, end, random.choices(list(rates), list(rates.values()))[0]))
        return _with_errors(text, errors)


def _sites(analysis: Analysis) -> Iterator[Site]:
    words, spans = analysis
    for i in range(1, len(words)):
        before, word, (start, end) = words[i - 1], words[i], spans[i]
        if may_lack_particle(before, word) and spans[i - 1][1] == start:
            yield start, start, "", (_word_class(before), word.pos)
        if (
            word.pos == "助詞"
            and word.surface in CLASSES
            and word.detail not in ("終助詞", "接続助詞")
        ):
            yield start, end, word.surface, None


def _word_class(word: Word) -> str:
    adverbial = word.pos == "名詞" and word.detail in ("副詞可能", "接尾", "形容動詞語幹")
    return word.detail if adverbial else word.pos


def _with_errors(text: str, errors: Sequence[tuple[int, int, str]]) -> Record:
    written, edits, done = "", [], 0
    for start, end, typed in errors:
        if start >= done:
            written += text[done:start]
            edits.append(Edit(len(written), len(written) + len(typed), text[start:end], KIND))
            written, done = written + typed, end
    return Record(written + text[done:], tuple(edits))
