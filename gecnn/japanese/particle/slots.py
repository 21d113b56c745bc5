"""The slots of a sentence, where a particle stands or could stand, and what governs them."""

from __future__ import annotations

import re
import zlib
from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gecnn.documents.dictionaries import dictionary_key
from gecnn.documents.sentences import NOT_PROSE
from gecnn.japanese.analysis import Analysis, Word
from gecnn.japanese.particle.table import CLASSES, KANA_SPELLINGS

N_CUES = 12
_LONGEST_TERM = 8
_NOT_PROSE = re.compile(
    NOT_PROSE + r"|(?<=[一-鿿々])[(（][ぁ-ゖー\s・]{1,30}[)）]"
)  # With readings.
_VOICES = frozenset(
    "れる られる せる させる たい ある おく もらう いただく "
    "くれる あげる ほしい できる やすい にくい".split()
)
_CASES = frozenset("が を に で は と".split())


class Slot(NamedTuple):
    """Words `first:last`: one particle, or none where the two are equal."""

    first: int
    last: int
    typed: int
    predicate: int
    """The word that heads the next predicate, however far off."""
    main_predicate: int
    cues: tuple[int, ...]
    """Hashes of the grammar around it. None depends on the particle itself."""


def find_slots(
    text: str,
    analysis: Analysis,
    typed: Container[str],
    terms: frozenset[str],
    only: Sequence[int] | None = None,
) -> list[Slot]:
    """`typed` holds the particles that the phrase table can change; `terms` stay as they are.
    With `only`, slots begin at no other words."""
    words, spans = analysis
    if not words:
        return []
    closed = _closed(text, analysis, terms)
    heads = _predicates(words)
    style = _cue(
        "style", min(len(words) // 8, 6), any(w.lemma in ("です", "ます") for w in words[-4:])
    )
    governing = [
        (
            _cue("voice", voice),
            _cue("main voice", heads[-1][1]),
            _cue("predicate", words[head].lemma),
            _cue("predicate", words[head].pos, words[head].form, k + 1 == len(heads)),
        )
        for k, (head, voice) in enumerate(heads)
    ]
    marked = [j for j, word in enumerate(words) if word.token in _CASES]
    cases = [words[j].token for j in marked]
    slots, clause, k = [], 0, 0
    for i in range(1, len(words)) if only is None else only:
        while k + 1 < len(heads) and heads[k][0] < i:
            clause, k = heads[k][0], k + 1
        if not i or i in closed:
            continue
        head, before = heads[k][0], words[i - 1]
        for last in _widths(words, i, typed, spans[i - 1][1] == spans[i][0]):
            after = words[last]
            left, right = (
                bisect_left(marked, max(clause, i - 12)),
                bisect_left(marked, min(head, i + 12)),
            )
            own = bisect_left(marked, i)
            near = (
                cases[left : min(own, right)] + cases[max(bisect_left(marked, last), left) : right]
            )
            cues = (
                *_neighbours(before.pos, before.detail, before.form, after.pos, after.detail),
                *governing[k],
                _cue("distance", max(head - last, 0).bit_length()),
                _cue("cases", *sorted(set(near))),
                _cue("opens", min(i, 3), after.token == "、"),
                style,
            )
            slots.append(
                Slot(i, last, CLASSES[words[i].token] if last > i else 0, head, heads[-1][0], cues)
            )
    return slots


def slot_span(analysis: Analysis, slot: Slot) -> tuple[int, int]:
    start = analysis.spans[slot.first][0]
    return start, analysis.spans[slot.first][1] if slot.typed else start


def may_lack_particle(before: Word, after: Word) -> bool:
    """Whether a particle could be missing, or be put in needlessly, between two words."""
    if after.pos == "助詞":
        return before.pos == "名詞" and after.token in ("は", "も", "の")
    if after.pos == "助動詞" or after.detail in ("接尾", "句点", "括弧閉"):
        return False
    if before.token.isascii() and after.token.isascii():
        return False
    if before.pos == "助詞":
        return before.detail == "格助詞" and before.token not in ("が", "を")
    return (
        before.pos in ("名詞", "副詞", "連体詞") or before.form == "基本形" or before.token == "な"
    )


def _widths(words: Sequence[Word], i: int, typed: Container[str], touching: bool) -> Iterator[int]:
    """The ends of the slots that begin at word `i`."""
    before, word = words[i - 1], words[i]
    if "" in typed and touching and may_lack_particle(before, word):
        yield i
    inside = i + 1 < len(words) and before.detail not in ("句点", "括弧開", "読点")
    fits = word.token not in KANA_SPELLINGS or before.pos in ("名詞", "助詞", "接頭詞")
    if word.token in typed and inside and fits:
        yield i + 1


def _predicates(words: Sequence[Word]) -> list[tuple[int, str]]:
    """Each predicate's head word, with the endings that change which cases it takes."""
    found: list[tuple[int, str]] = []
    for i, word in enumerate(words):
        before = words[i - 1] if i else word
        after_noun = i > 0 and before.pos == "名詞"
        if word.pos in ("動詞", "形容詞") and word.detail == "自立":
            light = after_noun and before.detail == "サ変接続" and word.lemma in ("する", "できる")
            found.append((i - 1, word.lemma) if light else (i, ""))
        elif after_noun and word.pos == "助動詞" and word.lemma in ("だ", "です"):
            if before.detail != "非自立" or not found:
                found.append((i - 1, "だ"))
        elif found and word.lemma in _VOICES and word.pos != "連体詞":
            found[-1] = found[-1][0], (found[-1][1] + word.lemma)[:12]
    return found or [(max(len(words) - 1, 0), "none")]


def _closed(text: str, analysis: Analysis, terms: frozenset[str]) -> set[int]:
    """Words at which no slot begins."""
    words, spans = analysis
    closed = {
        i
        for found in _NOT_PROSE.finditer(text)
        for i, (start, _) in enumerate(spans)
        if found.start() < start < found.end()
    }
    for first in range(len(words) if terms else 0):
        for last in range(first + 2, min(first + _LONGEST_TERM, len(words)) + 1):
            if dictionary_key("".join(word.surface for word in words[first:last])) in terms:
                closed.update(range(first + 1, last))
    return closed


@lru_cache(maxsize=1 << 12)
def _neighbours(
    pos: str, detail: str, form: str, next_pos: str, next_detail: str
) -> tuple[int, ...]:
    return (
        _cue("before", pos, detail),
        _cue("before", pos, form),
        _cue("after", next_pos, next_detail),
        _cue("both", pos, next_pos),
    )


@lru_cache(maxsize=1 << 16)
def _cue(*parts: object) -> int:
    return zlib.crc32(" ".join(str(int(p) if isinstance(p, bool) else p) for p in parts).encode())
