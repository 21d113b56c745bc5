"""What a typed word, or a run of two or three, may stand for. Context plays no part here."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lexicon import Strings
from gecnn.english.lexicon import UNLISTED, Entry, Kin, Lexicon
from gecnn.english.spelling.edits import ErrorTables
from gecnn.english.tokens import split_clitic
from gecnn.english.vocabulary import ngram_word
from gecnn.scorers.ngram import NgramModel

ERROR_RATE = 0.03
"""Misspellings for each word of the writing that error pairs are taken to come from."""
REMEMBERED_WORDS = 1 << 15
"""Words whose options are kept. They take about 2 kB each."""

# What a kind of slip costs at most, in nats, however many letters it changes.
_COSTS = {"real-word": 5.0, "inflection": 5.0, "derivation": 6.5, "apostrophe": 4.0}
_SPACE_COST = 6.0
_KIN_RULES = {
    Kin.CONFUSABLE: "real-word",
    Kin.INFLECTION: "inflection",
    Kin.DERIVATION: "derivation",
}
_MOST_PRICED, _MOST_KEPT = 36, 14
_LEAST_ODDS, _BEAM = -12.0, 14.0
_NEGATIONS = ("un", "in", "im", "il", "ir", "dis", "mis")
_SUFFIXES = re.compile(r"(?:ful+|ness|ment|ly|ity|able|ive|al|ous|[at]?tion|[ae]nce|ist|ish|y)$")


class Option(NamedTuple):
    """`text` in place of `written`. Costs and shares are in nats."""

    written: str
    known: bool
    text: str
    tokens: tuple[str, ...]
    rule: str
    habit: int
    """1 + the index of the habit that explains it, or 0."""
    spelling_cost: float
    """By the edit model alone."""
    cost: float
    share: float
    odds: float
    """Log-odds against the typed text, before context."""
    everyday_name: bool
    """Whether `text` is among the capitalised words that everyone writes, such as the months."""


@dataclass(frozen=True, slots=True, eq=False)
class Choices:
    known: bool
    options: tuple[Option, ...]


class Proposer:
    """With `plain`, only what the paper had: a speller's candidates and the confusion table."""

    def __init__(
        self, lexicon: Lexicon, tables: ErrorTables, ngram: NgramModel, *, plain: bool = False
    ) -> None:
        self.lexicon, self.tables, self._ngram, self._plain = lexicon, tables, ngram, plain
        self._log_share = lru_cache(maxsize=1 << 16)(self._find_share)
        self._form = lru_cache(maxsize=1 << 16)(self._find_form)
        self.choices = lru_cache(maxsize=REMEMBERED_WORDS)(self._choices)
        whole = (h.typed[1:-1] for h in tables.habits if h.typed.startswith("^"))
        typed = [*(typed for _, typed in tables.confusions), *whole]
        self._phrases = Strings("".join(f"{text}\n" for text in typed if " " in text).encode())

    def may_join(self, words: list[str], runs: NDArray[np.int64]) -> NDArray[np.bool_]:
        """A quick test, before `choices`, for each row of indices into lower-case `words`."""
        listed = self._phrases.find_runs(words, runs, " ") >= 0
        return listed if self._plain else listed | self.lexicon.joins(words, runs)

    def _choices(self, written: str) -> Choices:
        typed = written.lower()
        entries = [self.lexicon[word] for word in typed.split()]
        entry = min(entries)
        known = all(e.known for e in entries) or (written[0].isupper() and entry.is_name)
        rules, habits = self._gather(typed, entry, known)
        if not rules:
            return Choices(known, ())
        typed_share, seen = self._log_share(written), self.tables.seen(typed)
        rows = []
        for (meant, rule), spelt in zip(
            rules.items(), self.tables.costs(typed, list(rules)), strict=True
        ):
            share, cost = self._log_share(meant), spelt
            if rule != "typo" or meant in seen:
                cost = self._cost(typed, meant, rule, spelt, share, seen.get(meant, 0))
            rows.append((meant in habits, share - typed_share - cost, meant, spelt, cost, share))
        rows.sort(reverse=True)
        least = _LEAST_ODDS if known else max([row[1] for row in rows]) - _BEAM
        own, options = _tokens(typed), []
        case = written[0].isupper(), written.isupper() and len(written) > 1
        for habitual, odds, meant, spelt, cost, share in rows[:_MOST_KEPT]:
            if not habitual and odds < least:
                break
            lower, text, tokens, everyday = self._form(meant, *case)
            if lower != own:
                rule = "real-word" if known and rules[meant] == "typo" else rules[meant]
                facts = habits.get(meant, 0), spelt, cost, share, odds, everyday
                options.append(Option(written, known, text, tokens, rule, *facts))
        return Choices(known, tuple(options))

    def _gather(
        self, typed: str, entry: Entry, known: bool
    ) -> tuple[dict[str, str], dict[str, int]]:
        """Each candidate's rule, and the habit of those that have one. Later sources win."""
        rules: dict[str, str] = {}
        kin = self.lexicon.kin(typed)
        if " " in typed:
            if not self._plain and self.lexicon.is_target(joined := typed.replace(" ", "")):
                rules[joined] = "split"
            rules |= {word: "inflection" for word, _ in kin if not self._plain}
        elif not (known and self._plain):
            rules |= dict.fromkeys(self._search(typed, entry, known), "typo")
            if not self._plain:
                rules |= dict.fromkeys(self._cuts(typed, known), "merged")
                rules |= dict.fromkeys(() if known else self._rederived(typed), "derivation")
                rules |= {word: _KIN_RULES[kind] for word, kind in kin if kind in _KIN_RULES}
                if not known and typed.endswith("s") and self.lexicon[typed[:-1]].known:
                    rules.setdefault(f"{typed[:-1]}'s", "apostrophe")
        habits = {
            meant: number
            for number, habit in enumerate(self.tables.habits, 1)
            for meant in habit.undo(typed)
            if habit.typed == f"^{typed}$" or self.lexicon.is_target(meant)
        }
        for meant in (*self.tables.seen(typed), *habits):
            spaces = meant.count(" ") - typed.count(" ")
            rules.setdefault(meant, "merged" if spaces > 0 else "split" if spaces else "typo")
        bare = typed.replace("'", "")
        for meant in rules if bare != typed else [meant for meant in rules if "'" in meant]:
            if meant.replace("'", "") == bare:
                rules[meant] = "apostrophe"
        for other in (typed, *(word for word, kind in kin if kind not in _KIN_RULES)):
            if other not in habits:
                rules.pop(other, None)
        return rules, habits

    def _search(self, typed: str, entry: Entry, known: bool) -> list[str]:
        if not known:
            size = len(typed)
            edits = 1 if size < 3 else 2 if size < 6 else 3 if size < 10 else 4
            return self.lexicon.similar(typed, edits, int(size > 3), _MOST_PRICED)
        # A slip seldom turns a rare word into a much commoner one.
        least, common = math.log1p(entry.frequency) - 4, entry.frequency >= 1000
        words = self.lexicon.similar(
            typed, 1, 0, _MOST_PRICED // 3, least_log_count=least, one_edit=common
        )
        # `car` and `cars`: number and agreement are grammar, which this check leaves alone.
        plural = f"{typed}s" if len(typed) > 2 else None
        singular = typed[:-1] if len(typed) > 3 and typed.endswith("s") else None
        return [word for word in words if word not in (plural, singular)]

    def _cuts(self, typed: str, known: bool) -> Iterator[str]:
        for i in self.lexicon.cuts(typed):
            left, right = typed[:i], typed[i:]
            if not known and "'" not in typed and self._ngram.phrase([left, "-", right])[1]:
                yield f"{left}-{right}"
            short = min(len(left), len(right)) < 3
            if not (known or short) or self._ngram.phrase([left, right])[1]:
                yield f"{left} {right}"

    def _rederived(self, typed: str) -> Iterator[str]:
        """The real words of the family from which a writer coined `typed`."""
        for prefix in _NEGATIONS:
            if typed.startswith(prefix) and len(typed) > len(prefix) + 3:
                others = (other + typed[len(prefix) :] for other in _NEGATIONS)
                yield from filter(self.lexicon.is_target, others)
        stem = _SUFFIXES.sub("", typed)
        for root in (stem, f"{stem}e") if 2 < len(stem) < len(typed) else ():
            if self.lexicon.is_target(root):
                yield root
                yield from (word for word, kind in self.lexicon.kin(root) if kind == Kin.DERIVATION)

    def _cost(
        self, typed: str, meant: str, rule: str, spelt: float, share: float, count: int
    ) -> float:
        respaced = rule in ("merged", "split") and _letters(meant) == _letters(typed)
        cost = min(spelt, _SPACE_COST if respaced else _COSTS.get(rule, spelt))
        if count:
            chances = math.exp(share) * self.tables.n_errors / ERROR_RATE
            cost = min(cost, math.log((chances + count + 10) / count))
        return cost

    def _find_share(self, text: str) -> float:
        """log p(text), wherever it stands."""
        if " " not in text and "-" not in text:
            entry = self.lexicon[self.lexicon.american(text.lower())]
            if entry.frequency or not text.endswith("'s"):
                prior = 0.5 if min(entry.level, entry.name_level) < UNLISTED else 0.02
                return math.log(entry.frequency + prior) - self.lexicon.log_total
        tokens = _tokens(text)
        unknown = sum(token.lower() not in self._ngram for token in tokens)
        # A class of the n-gram model stands for some tens of thousands of words.
        return self._ngram.phrase([ngram_word(t, self._ngram) for t in tokens])[0] - 11 * unknown

    def _find_form(
        self, meant: str, capital: bool, capitals: bool
    ) -> tuple[tuple[str, ...], str, tuple[str, ...], bool]:
        """Its tokens; its text and tokens in the writer's letter case, with the capitals that it
        needs anyway; and whether it is an everyday name."""
        text = meant.upper() if capitals else " ".join(map(self.lexicon.cased, meant.split(" ")))
        text = text[0].upper() + text[1:] if capital else text
        tokens = _tokens(meant)
        everyday = self.lexicon[meant].name_level <= 35
        return tokens, text, tokens if text == meant else _tokens(text), everyday


def _tokens(text: str) -> tuple[str, ...]:
    if text.isalpha():
        return split_clitic(text)
    return tuple(token for word in re.findall("[^ -]+|-", text) for token in split_clitic(word))


def _letters(text: str) -> str:
    return text.replace(" ", "").replace("-", "")
