"""The numbers that describe a change to the scorer, context aside."""

from __future__ import annotations

import math
import re

from rapidfuzz.distance import OSA

from gecnn.english.lexicon import UNLISTED, Lexicon
from gecnn.english.spelling.candidates import Option
from gecnn.english.spelling.edits import ErrorTables

_RULES = ("typo", "real-word", "inflection", "derivation", "apostrophe", "merged", "split")
N_FEATURES = 36 + len(_RULES)
PAPER_FEATURES = [0, 16, 17]
"""Whether the typed word is known, and the confusion table's entry: all that the paper weighs."""

# A rare word is often a common one with one of these.
_PREFIX = re.compile(
    "anti|auto|bio|co|counter|de|eco|geo|hyper|inter|macro|meta|micro|mid|mini|mis|mono|multi|nano"
    "|neo|neuro|non|out|over|poly|post|pre|pro|pseudo|re|semi|sub|super|trans|ultra|under|un"
)
_ENDING = re.compile(r"(?:s|like|less|ness|ish|esque|wise|i[sz](?:e[ds]?|ing|ation)|ability|able)$")


def describe(option: Option, lexicon: Lexicon, tables: ErrorTables) -> tuple[float, ...]:
    written, known = option.written, option.known
    typed, meant = written.lower(), option.text.lower()
    entry, target = (min(map(lexicon.__getitem__, re.split("[ -]", t))) for t in (typed, meant))
    prefix, stem = _PREFIX.match(typed), _ENDING.sub("", typed)
    capital = 1 if written[0].isupper() else -1
    seen, edits = tables.seen(typed).get(meant, 0), OSA.distance(typed, meant)
    sounds = OSA.distance(*(lexicon.sound(text.replace(" ", "")) for text in (typed, meant)))
    return (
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
        *(option.rule == name for name in _RULES),
    )
