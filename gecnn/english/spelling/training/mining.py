"""Error tables and habits, learned from (meant, typed) pairs of words."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from rapidfuzz.distance import Levenshtein, Postfix, Prefix

from gecnn._native.lexicon import LONGEST_SIDE
from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.candidates import ERROR_RATE
from gecnn.english.spelling.edits import ErrorTables, Habit, PairTable, framed

Pair = tuple[str, str]

_WORDS = re.compile(r"[a-z]{1,32}(?:[' -][a-z]{1,32}){0,3}")
_DISCOUNT, _DOUBT = 0.6, 30.0
_DAMPING = 0.75
_LEAST_HABIT, _LEAST_PATTERN_WORDS, _LEAST_PATTERN_SHARE = 3, 4, 0.1


def is_word_pair(meant: str, typed: str) -> bool:
    return meant != typed and bool(_WORDS.fullmatch(meant) and _WORDS.fullmatch(typed))


def is_misspelling(meant: str, typed: str) -> bool:
    """Whether the pair says something of letters, and is not one word for another."""
    return Levenshtein.normalized_distance(meant, typed) <= 0.5


def rule_counts(confusions: Mapping[Pair, int]) -> Counter[Pair]:
    """Every short run of an alignment's columns that holds an edit, as in Brill and Moore.

    A pair counts by the root of its frequency, so that letters are not learned from a few words.
    """
    counts: Counter[Pair] = Counter()
    for pair, n in confusions.items():
        if not is_misspelling(*pair):
            continue
        meant, typed = map(framed, pair)
        columns: list[Pair] = []
        for _, i, j, k, m in Levenshtein.opcodes(meant, typed).as_list():
            columns += [
                (meant[i:j][c : c + 1], typed[k:m][c : c + 1]) for c in range(max(j - i, m - k))
            ]
        runs = (
            columns[i : i + size]
            for i in range(len(columns))
            for size in range(1, LONGEST_SIDE + 1)
        )
        rules = dict.fromkeys(
            ("".join(a for a, _ in run), "".join(b for _, b in run)) for run in runs
        )
        counts.update({rule: round(n**0.75) for rule in rules if rule[0] != rule[1]})
    return counts


class TableLearner:
    def __init__(self, lexicon: Lexicon) -> None:
        # How often a substring is meant, in a word of text; damped, as rare words go wrong more.
        weights = {word: lexicon[word].frequency ** _DAMPING for word in lexicon.words[:20_000]}
        total = sum(weights.values())
        self._chances: dict[str, float] = {}
        for word, weight in weights.items():
            text = framed(word)
            for size in range(LONGEST_SIDE + 1):
                for part in (text[i : i + size] for i in range(len(text) - size + 1)):
                    self._chances[part] = self._chances.get(part, 0) + weight / total

    def learn(self, confusions: Mapping[Pair, int], habits: Sequence[Habit]) -> ErrorTables:
        n_words = sum(confusions.values()) / ERROR_RATE
        rules = {
            (meant, typed): round(
                math.log((self._chances.get(meant, 0) * n_words + n + _DOUBT) / (n - _DISCOUNT)), 2
            )
            for (meant, typed), n in rule_counts(confusions).items()
            if n > 1 or len(meant) + len(typed) < 6
        }
        return ErrorTables(PairTable.of(confusions), PairTable.of(rules), habits)


def find_habits(confusions: Mapping[Pair, int]) -> list[Habit]:
    """Spelling patterns that many words share, then the words that go wrong again and again."""
    left = dict(confusions)
    habits = []
    while True:
        words: dict[Habit, list[Pair]] = {}
        for pair in left:
            for pattern in dict.fromkeys(_patterns(*map(framed, pair))):
                words.setdefault(pattern, []).append(pair)
        most = max(map(len, words.values()), default=0)
        if most < max(_LEAST_PATTERN_WORDS, _LEAST_PATTERN_SHARE * len(confusions)):
            break
        # Of the patterns that explain nearly as much, the longest says most of where it holds.
        close = (pattern for pattern, pairs in words.items() if len(pairs) >= 0.95 * most)
        habit = max(close, key=lambda h: (len(h.meant), len(words[h])))
        habits.append(habit)
        left = {pair: n for pair, n in left.items() if pair[0] not in habit.undo(pair[1])}
    return habits + [Habit(*map(framed, pair)) for pair, n in left.items() if n >= _LEAST_HABIT]


def _patterns(meant: str, typed: str) -> Iterator[Habit]:
    """The stretch that differs, with up to three letters of context on each side."""
    head, tail = Prefix.similarity(meant, typed), Postfix.similarity(meant, typed)
    shorter = min(len(meant), len(typed))
    for start in range(max(min(head, shorter - tail) - 3, 0), head + 1):
        longest = min(tail, shorter - start)
        for end in range(max(longest - 3, 0), longest + 1):
            if start or end:
                yield Habit(meant[start : len(meant) - end], typed[start : len(typed) - end])
