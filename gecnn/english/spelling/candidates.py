"""What a typed word, or a run of two or three, may stand for. Context plays no part here."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn._native.lexicon import Strings
from gecnn.english.lexicon import Entry, Kin, Lexicon, Search
from gecnn.english.spelling.edits import ErrorTables
from gecnn.english.spelling.terms import TermTable
from gecnn.english.tokens import split_clitic
from gecnn.english.vocabulary import ngram_word
from gecnn.scorers.arrays import Integers, ranks
from gecnn.scorers.ngram import NgramModel
from gecnn.scorers.pieces import BAG_SIZE, Pieces

ERROR_RATE = 0.03
"""Misspellings for each word of the writing that error pairs are taken to come from."""
REMEMBERED_WORDS = 1 << 15
"""Words whose candidates are kept. They take under 1 kB each."""
RULES = ("typo", "real-word", "inflection", "derivation", "apostrophe", "merged", "split")

CAPS = {
    "real-word": 5.0,
    "inflection": 5.0,
    "derivation": 6.5,
    "apostrophe": 4.0,
    "space": 6.0,
    "misspelt-split": 7.0,
}
"""The most that a kind of error costs, in nats, however many letters it changes. The head learns
these, and starts from the values here."""
_CAP_NUMBERS = {name: number for number, name in enumerate(CAPS)}
_KIN_RULES = {
    Kin.CONFUSABLE: "real-word",
    Kin.INFLECTION: "inflection",
    Kin.DERIVATION: "derivation",
}
_CAPITAL, _CAPITALS = 1, 2
_FIGURES = ("habit", "spelling_cost", "cost", "share", "odds", "free_cost", "cap")
_MOST_PRICED, _MOST_KEPT = 36, 14
_LEAST_ODDS, _BEAM = -12.0, 14.0
_NEGATIONS = ("un", "in", "im", "il", "ir", "dis", "mis")
_SUFFIXES = re.compile(r"(?:ful+|ness|ment|ly|ity|able|ive|al|ous|[at]?tion|[ae]nce|ist|ish|y)$")


class Candidate(NamedTuple):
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
    free_cost: float
    """`cost` without its cap."""
    cap: int
    """In `CAPS`, or -1."""
    no_name: bool
    """Whether a capital on `written` is no sign of a name: the pair is a common misspelling, or
    `text` is among the capitalised words that everyone writes, such as the months."""


PRICES = np.dtype(
    [
        ("habit", np.int64),
        *((name, np.float64) for name in _FIGURES[1:-1]),
        ("cap", np.int8),
        ("rule", np.uint8),  # In `RULES`.
        ("single", bool),  # Whether it is one token.
        ("bag", np.int32, BAG_SIZE),  # Of its first token.
    ],
    align=True,
)


class Shortlist(NamedTuple):
    """A text's candidates, packed. Few ever pass pruning, and only those are unpacked."""

    written: str
    known: bool
    meant: str = ""
    """A line for each candidate."""
    prices: bytes = b""
    """A row of `PRICES` for each."""
    first_odds: float = -math.inf


class _Typed(NamedTuple):
    written: str
    lower: str
    entry: Entry
    known: bool


class SpellingProposer:
    """With `plain`, only what the paper had: a speller's candidates and the confusion table."""

    def __init__(
        self,
        lexicon: Lexicon,
        tables: ErrorTables,
        terms: TermTable,
        ngram: NgramModel,
        pieces: Pieces,
        caps: Sequence[float],
        *,
        plain: bool = False,
    ) -> None:
        self.lexicon, self.tables, self._ngram, self._plain = lexicon, tables, ngram, plain
        self._terms, self._term_targets = terms, frozenset(terms.targets)
        self._phrase_share = lru_cache(maxsize=1 << 12)(self._find_share)
        self._pieces, self._caps = pieces, np.append(caps, np.inf)
        self._form = lru_cache(maxsize=1 << 12)(self._find_form)
        whole = (h.typed[1:-1] for h in tables.habits if h.typed.startswith("^"))
        typed = [*tables.words.typed, *whole]
        self._phrases = Strings("".join(f"{text}\n" for text in typed if " " in text).encode())

    def may_join(self, words: list[str], runs: NDArray[np.int64]) -> NDArray[np.bool_]:
        """A quick test, before `shortlists`, for each row of indices into lower-case `words`."""
        listed = self._phrases.find_runs(words, runs, " ") >= 0
        if self._plain:
            return listed
        return (
            listed
            | self.lexicon.joins(words, runs)
            | (self.tables.misspellings.find_runs(words, runs, "") >= 0)
        )

    def shortlists(self, texts: Sequence[str]) -> list[Shortlist]:
        typed = list(map(self._typed, texts))
        searches = {i: search for i, own in enumerate(typed) if (search := self._search(own))}
        similar = dict(zip(searches, self.lexicon.similar(list(searches.values())), strict=True))
        gathered = [self._gather(own, similar.get(i)) for i, own in enumerate(typed)]

        # The candidates of all the texts are priced end to end.
        groups = [rules for rules, _ in gathered]
        meant, sizes = [word for rules in groups for word in rules], list(map(len, groups))
        spelt = self.tables.costs([own.lower for own in typed], groups)
        typed_shares, shares = np.split(self._shares([*texts, *meant]), [len(texts)])
        free, habits, caps = spelt.copy(), np.zeros(len(meant), np.int64), np.full(len(meant), -1)
        for own, (rules, habitual), first in zip(
            typed, gathered, accumulate([0, *sizes]), strict=False
        ):
            seen = self.tables.seen(own.lower)
            for row, (word, rule) in enumerate(rules.items(), first):
                if rule != "typo":
                    caps[row] = _cap(own.lower, word, rule)
                if word in seen:
                    free[row] = min(
                        free.item(row), self._counted_cost(shares.item(row), seen[word])
                    )
            if habitual:
                habits[first : first + len(rules)] = [habitual.get(word, 0) for word in rules]
        owners = np.arange(len(texts)).repeat(sizes)
        costs = np.minimum(free, self._caps[caps])
        odds = shares - typed_shares[owners] - costs
        rows = _best(owners, odds, habits > 0, np.array([own.known for own in typed], bool))

        pairs = zip(owners[rows].tolist(), rows.tolist(), strict=True)
        rows = rows[[not _same_tokens(typed[owner].lower, meant[row]) for owner, row in pairs]]
        prices = np.zeros(len(rows), PRICES)
        for name, column in zip(
            _FIGURES, (habits, spelt, costs, shares, odds, free, caps), strict=True
        ):
            prices[name] = column[rows]
        return self._packed(typed, groups, owners[rows], [meant[r] for r in rows.tolist()], prices)

    def candidates(
        self, shortlists: Iterable[Shortlist], numbers: Iterable[int], prices: NDArray[np.void]
    ) -> list[Candidate]:
        """The candidate of that number in each of `shortlists`, with its row of `prices`."""
        found = []
        for (written, known, lines, *_), number, (*figures, rule) in zip(
            shortlists, numbers, prices[[*_FIGURES, "rule"]].tolist(), strict=True
        ):
            text, tokens, everyday = self._form(lines.split("\n")[number], _case(written))
            no_name = everyday or (
                written[0].isupper() and self._terms.lists_fix(written.lower(), text.lower())
            )
            found.append(
                Candidate._make((written, known, text, tokens, RULES[rule], *figures, no_name))
            )
        return found

    def _packed(
        self,
        typed: list[_Typed],
        rules: list[dict[str, str]],
        owners: Integers,
        meant: list[str],
        prices: NDArray[np.void],
    ) -> list[Shortlist]:
        cases, pairs = (
            [_case(own.written) for own in typed],
            list(zip(owners.tolist(), meant, strict=True)),
        )
        tokens = [_tokens(self._cased(word, cases[owner])) for owner, word in pairs]
        prices["bag"] = self._pieces.bags([own[0] for own in tokens])
        prices["single"] = [len(own) == 1 for own in tokens]
        prices["rule"] = [RULES.index(rules[owner][word]) for owner, word in pairs]
        known = np.array([own.known for own in typed], bool)[owners]
        prices["rule"][known & (prices["rule"] == RULES.index("typo"))] = RULES.index("real-word")
        packed, odds, size = prices.tobytes(), prices["odds"].tolist(), PRICES.itemsize
        bounds = pairwise(owners.searchsorted(np.arange(len(typed) + 1)).tolist())
        return [
            Shortlist(
                own.written,
                own.known,
                "\n".join(meant[a:b]),
                packed[a * size : b * size],
                *odds[a:b][:1],
            )
            for own, (a, b) in zip(typed, bounds, strict=True)
        ]

    def _typed(self, written: str) -> _Typed:
        lower = written.lower()
        if " " in lower:
            entries = [self.lexicon[word] for word in lower.split()]
            entry, known = min(entries), all(e.known for e in entries)
        else:
            known = (entry := self.lexicon[lower]).known
        return _Typed(written, lower, entry, known or (written[0].isupper() and entry.is_name))

    def _gather(
        self, own: _Typed, similar: list[str] | None
    ) -> tuple[dict[str, str], dict[str, int]]:
        """Each candidate's rule, and the habit of those that have one. Later sources win."""
        rules: dict[str, str] = {}
        typed, known = own.lower, own.known
        kin = self.lexicon.kin(typed)
        if " " in typed:
            joined = "" if self._plain else typed.replace(" ", "")
            if joined and self.lexicon.is_target(joined):
                rules[joined] = "split"
            elif joined:
                rules = {m: "split" for m in self.tables.seen(joined) if _may_be_split(joined, m)}
            rules |= {word: "inflection" for word, _ in kin if not self._plain}
        elif similar is not None:
            rules = dict.fromkeys(similar, "typo")
            # `car` and `cars`: number and agreement are grammar, which this check leaves alone.
            if known and len(typed) > 2:
                rules.pop(f"{typed}s", None)
            if known and len(typed) > 3:
                rules.pop(typed.removesuffix("s"), None)
            if not self._plain:
                rules |= dict.fromkeys(() if known else self._terms.near(typed), "typo")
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

    def _search(self, own: _Typed) -> Search | None:
        _, typed, entry, known = own
        if " " in typed or (known and self._plain):
            return None
        if not known:
            size = len(typed)
            edits = 1 if size < 3 else 2 if size < 6 else 3 if size < 10 else 4
            return Search(typed, edits, int(size > 3), _MOST_PRICED)
        # A slip seldom turns a rare word into a much commoner one.
        least, common = math.log1p(entry.frequency) - 4, entry.frequency >= 1000
        return Search(typed, 1, 0, _MOST_PRICED // 3, least, common)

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

    def _counted_cost(self, share: float, count: int) -> float:
        chances = math.exp(share) * self.tables.n_errors / ERROR_RATE
        return math.log((chances + count + 10) / count)

    def _shares(self, texts: list[str]) -> NDArray[np.float64]:
        """log p(text) of each, wherever it stands."""
        counts, listed = self.lexicon.frequencies(self.lexicon.americans(map(str.lower, texts)))
        for row in [row for row, text in enumerate(texts) if text in self._term_targets]:
            counts[row] += self._terms[texts[row]].uses
        shares = np.log(counts + np.where(listed, 0.5, 0.02)) - self.lexicon.log_total
        for row in [row for row, text in enumerate(texts) if not text.isalpha()]:
            text = texts[row]
            if " " in text or "-" in text or (text.endswith("'s") and not counts[row]):
                shares[row] = self._phrase_share(text)
        return shares

    def _find_share(self, text: str) -> float:
        tokens = _tokens(text)
        unknown = sum(token.lower() not in self._ngram for token in tokens)
        # A class of the n-gram model stands for some tens of thousands of words.
        return self._ngram.phrase([ngram_word(t, self._ngram) for t in tokens])[0] - 11 * unknown

    def _find_form(self, meant: str, case: int) -> tuple[str, tuple[str, ...], bool]:
        """Its text and tokens, and whether it is an everyday name."""
        text = self._cased(meant, case)
        return text, _tokens(text), self.lexicon[meant].name_level <= 35

    def _cased(self, meant: str, case: int) -> str:
        """In the writer's letter case, with the capitals that it needs anyway."""
        if case == _CAPITALS:
            return meant.upper()
        cased = self.lexicon.cased
        text = " ".join(map(cased, meant.split(" "))) if " " in meant else cased(meant)
        return text[0].upper() + text[1:] if case == _CAPITAL else text


def _cap(typed: str, meant: str, rule: str) -> int:
    if rule in ("merged", "split") and _letters(meant) == _letters(typed):
        return _CAP_NUMBERS["space"]
    return _CAP_NUMBERS.get("misspelt-split" if rule == "split" else rule, -1)


def _case(written: str) -> int:
    return _CAPITALS if written.isupper() and len(written) > 1 else int(written[0].isupper())


def _same_tokens(one: str, other: str) -> bool:
    return one.replace(" ", "") == other.replace(" ", "") and _tokens(one) == _tokens(other)


def _best(
    owners: Integers,
    odds: NDArray[np.float64],
    habitual: NDArray[np.bool_],
    known: NDArray[np.bool_],
) -> Integers:
    """The candidates that are kept: each text's in turn, habits first and then the likeliest."""
    best = np.full(len(known), -np.inf)
    np.maximum.at(best, owners, odds)
    rows = np.flatnonzero(habitual | (odds >= np.where(known, _LEAST_ODDS, best - _BEAM)[owners]))
    rows = rows[np.lexsort((-odds[rows], ~habitual[rows], owners[rows]))]
    kept: Integers = rows[ranks(owners[rows]) < _MOST_KEPT]
    return kept


def _tokens(text: str) -> tuple[str, ...]:
    if text.isalpha():
        return split_clitic(text)
    return tuple(token for word in re.findall("[^ -]+|-", text) for token in split_clitic(word))


def _letters(text: str) -> str:
    return text.replace(" ", "").replace("-", "")


def _may_be_split(typed: str, meant: str) -> bool:
    """Whether a known misspelling is long enough to be recognised with spaces in it."""
    return len(typed) > 6 and (typed + meant).isalpha()
