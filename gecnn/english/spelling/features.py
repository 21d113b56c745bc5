"""The numbers that describe a change to the scorer, context aside."""

from __future__ import annotations

import math
import re
import struct
from functools import lru_cache

from rapidfuzz.distance import OSA

from gecnn.english.lexicon import UNLISTED, Entry, Lexicon
from gecnn.english.spelling.candidates import RULES, Option
from gecnn.english.spelling.edits import ErrorTables

N_FEATURES = 36 + len(RULES)
PAPER_FEATURES = [0, 16, 17]
"""Whether the typed word is known, and the confusion table's entry: all that the paper weighs."""
_ROW = struct.Struct(f"{N_FEATURES}d")
_RULE_FLAGS = {rule: tuple(rule == other for other in RULES) for rule in RULES}

# A rare word is often a common one with one of these.
_PREFIX = re.compile(
    "anti|auto|bio|co|counter|de|eco|geo|hyper|inter|macro|meta|micro|mid|mini|mis|mono|multi|nano"
    "|neo|neuro|non|out|over|poly|post|pre|pro|pseudo|re|semi|sub|super|trans|ultra|under|un"
)
_ENDING = re.compile(r"(?:s|like|less|ness|ish|esque|wise|i[sz](?:e[ds]?|ing|ation)|ability|able)$")


class Describer:
    """Gives an option's features as the bytes of float64, which join into a table at once."""

    def __init__(self, lexicon: Lexicon, tables: ErrorTables) -> None:
        self._lexicon, self._tables = lexicon, tables
        self._typed = lru_cache(maxsize=1 << 8)(self._describe_typed)
        self.describe = lru_cache(maxsize=1 << 14)(self._describe)

    def _describe(self, option: Option) -> bytes:
        typed, meant = option.written.lower(), option.text.lower()
        entry, sound, own = self._typed(option.written, option.known)
        target, capital = self._rarest(meant), 1 if option.written[0].isupper() else -1
        seen, edits = self._tables.seen(typed).get(meant, 0), OSA.distance(typed, meant)
        sounds = OSA.distance(sound, self._lexicon.sound(meant.replace(" ", "")))
        return _ROW.pack(
            *own,
            seen > 0,
            math.log1p(seen) / 2,
            option.odds / 10,
            min(option.spelling_cost, 30) / 10,
            option.cost / 10,
            option.share / 10 + 1,
            edits / 3,
            edits == 1,
            edits / len(typed),
            min(sounds, 3) / 2,
            typed[0] == meant[0],
            typed[-1] == meant[-1],
            (len(meant) - len(typed)) / 3,
            set(typed) == set(meant),
            min(target.level, target.name_level) / 50,
            target.capitals,
            target.capitals * capital,
            option.rule == "inflection" and entry.can_be("VBD") and target.can_be("VBD"),
            entry.can_be("VBN"),
            target.can_be("VBN"),
            *_RULE_FLAGS[option.rule],
        )

    def _describe_typed(self, written: str, known: bool) -> tuple[Entry, bytes, tuple[float, ...]]:
        lexicon, typed = self._lexicon, written.lower()
        entry, prefix, stem = self._rarest(typed), _PREFIX.match(typed), _ENDING.sub("", typed)
        capital = 1 if written[0].isupper() else -1
        features = (
            known,
            math.log1p(entry.frequency) / 8,
            entry.frequency == 0,
            entry.level <= 35,
            entry.level <= 60,
            entry.level <= 70,
            entry.level < UNLISTED,
            entry.name_level < UNLISTED,
            entry.capitals,
            entry.capitals * capital,
            capital > 0,
            written.isupper(),
            min(len(typed), 14) / 8,
            len(typed) < 4,
            not known and prefix is not None and lexicon[typed[prefix.end() :]].known,
            not known and len(stem) > 2 and lexicon[stem].frequency > 1 and stem != typed,
        )
        return entry, lexicon.sound(typed.replace(" ", "")), features

    def _rarest(self, text: str) -> Entry:
        if text.isalpha():
            return self._lexicon[text]
        return min(self._lexicon[word] for word in re.split("[ -]", text))
