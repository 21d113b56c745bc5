"""The numbers that describe an edit to the scorer, context aside."""

from __future__ import annotations

import math
import re
import struct
from functools import lru_cache

from rapidfuzz.distance import OSA

from gecnn.english.lexicon import UNLISTED, Entry, Lexicon
from gecnn.english.spelling.candidates import RULES, Candidate
from gecnn.english.spelling.edits import ErrorTables
from gecnn.english.spelling.terms import Term, TermFeatures, TermReader
from gecnn.scorers.arrays import Columns

_OF_TYPED = (
    "known log_count unseen common usual rare listed listed_name capitals capitals_fit capital "
    "upper length short known_after_prefix known_before_ending "
)
_OF_EDIT = (
    "confused log_confusions odds spelling_cost cost share distance one_edit relative_distance "
    "sound_distance same_first same_last growth same_letters meant_level meant_capitals "
    "meant_capitals_fit past_for_past participle meant_participle "
)
EDIT_FEATURES = Columns(_OF_TYPED + _OF_EDIT + " ".join(RULES))
_TYPED_FEATURES, _PAIR_FEATURES = Columns(_OF_TYPED), Columns(_OF_EDIT)
_RULE_ROWS = {rule: [float(rule == other) for other in RULES] for rule in RULES}
PAPER_FEATURES = EDIT_FEATURES.named("known confused log_confusions")
"""All that the paper weighs."""
TERM_FEATURES = Columns(
    "obscure in_lists log_lists in_use log_uses inflected prefixed suffixed compound plausible "
    "meant_in_use meant_log_uses often_confused misspelt listed_fix drops_affix code_near"
)
"""On whether the typed word is real. Checkpoints of format 1 have no weights for them."""
_ROW = struct.Struct(f"{len(EDIT_FEATURES) + len(TERM_FEATURES)}d")

_NO_FEATURES = TermFeatures(Term(), 0, 0, 0, 0)

# A rare word is often a common one with one of these.
_PREFIX = re.compile(
    "anti|auto|bio|co|counter|de|eco|geo|hyper|inter|macro|meta|micro|mid|mini|mis|mono|multi|nano"
    "|neo|neuro|non|out|over|poly|post|pre|pro|pseudo|re|semi|sub|super|trans|ultra|under|un"
)
_ENDING = re.compile(r"(?:s|like|less|ness|ish|esque|wise|i[sz](?:e[ds]?|ing|ation)|ability|able)$")


class Describer:
    """Gives a candidate's features as the bytes of float64, which join into a table at once."""

    def __init__(self, lexicon: Lexicon, tables: ErrorTables, term_reader: TermReader) -> None:
        self._lexicon, self._tables, self._term_reader = lexicon, tables, term_reader
        self._typed = lru_cache(maxsize=1 << 11)(self._describe_typed)
        self.describe = lru_cache(maxsize=1 << 12)(self._describe)

    def _describe(self, candidate: Candidate) -> bytes:
        typed, meant = candidate.written.lower(), candidate.text.lower()
        entry, sound, own = self._typed(candidate.written, candidate.known)
        target, capital = self._rarest(meant), 1 if candidate.written[0].isupper() else -1
        seen, edits = self._tables.seen(typed).get(meant, 0), OSA.distance(typed, meant)
        sounds = OSA.distance(sound, self._lexicon.sound(meant.replace(" ", "")))
        row = _PAIR_FEATURES.row(
            confused=seen > 0,
            log_confusions=math.log1p(seen) / 2,
            odds=candidate.odds / 10,
            spelling_cost=min(candidate.spelling_cost, 30) / 10,
            cost=candidate.cost / 10,
            share=candidate.share / 10 + 1,
            distance=edits / 3,
            one_edit=edits == 1,
            relative_distance=edits / len(typed),
            sound_distance=min(sounds, 3) / 2,
            same_first=typed[0] == meant[0],
            same_last=typed[-1] == meant[-1],
            growth=(len(meant) - len(typed)) / 3,
            same_letters=set(typed) == set(meant),
            meant_level=min(target.level, target.name_level) / 50,
            meant_capitals=target.capitals,
            meant_capitals_fit=target.capitals * capital,
            past_for_past=candidate.rule == "inflection"
            and entry.can_be("VBD")
            and target.can_be("VBD"),
            participle=entry.can_be("VBN"),
            meant_participle=target.can_be("VBN"),
        )
        terms = self._describe_terms(typed, meant, candidate.known, seen)
        return _ROW.pack(*own, *row, *_RULE_ROWS[candidate.rule], *terms)

    def _describe_terms(self, typed: str, meant: str, known: bool, seen: int) -> list[float]:
        features = _NO_FEATURES if known else self._term_reader.features(typed)
        term, uses = features.term, self._term_reader.terms[meant].uses
        return TERM_FEATURES.row(
            obscure=term.obscure,
            in_lists=term.n_lists > 0,
            log_lists=math.log1p(term.n_lists),
            in_use=term.uses > 1,
            log_uses=math.log1p(term.uses) / 2,
            inflected=features.inflected,
            prefixed=features.prefixed,
            suffixed=features.suffixed,
            compound=features.compound,
            plausible=features.is_plausible,
            meant_in_use=uses > 1,
            meant_log_uses=math.log1p(uses) / 5,
            often_confused=seen > 1,
            misspelt=term.misspelt,
            listed_fix=self._term_reader.terms.lists_fix(typed, meant),
            drops_affix=not known
            and len(typed) > len(meant) + 1
            and meant in (typed[: len(meant)], typed[-len(meant) :]),
        )

    def _describe_typed(self, written: str, known: bool) -> tuple[Entry, bytes, list[float]]:
        lexicon, typed = self._lexicon, written.lower()
        entry, prefix, stem = self._rarest(typed), _PREFIX.match(typed), _ENDING.sub("", typed)
        capital = 1 if written[0].isupper() else -1
        features = {
            "known": known,
            "log_count": math.log1p(entry.frequency) / 8,
            "unseen": entry.frequency == 0,
            "common": entry.level <= 35,
            "usual": entry.level <= 60,
            "rare": entry.level <= 70,
            "listed": entry.level < UNLISTED,
            "listed_name": entry.name_level < UNLISTED,
            "capitals": entry.capitals,
            "capitals_fit": entry.capitals * capital,
            "capital": capital > 0,
            "upper": written.isupper(),
            "length": min(len(typed), 14) / 8,
            "short": len(typed) < 4,
            "known_after_prefix": not known
            and prefix is not None
            and lexicon[typed[prefix.end() :]].known,
            "known_before_ending": not known
            and len(stem) > 2
            and lexicon[stem].frequency > 1
            and stem != typed,
        }
        return entry, lexicon.sound(typed.replace(" ", "")), _TYPED_FEATURES.row(**features)

    def _rarest(self, text: str) -> Entry:
        if text.isalpha():
            return self._lexicon[text]
        return min(self._lexicon[word] for word in re.split("[ -]", text))
