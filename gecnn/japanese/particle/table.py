"""The phrase table: which particle, or none, is typed where another was meant, and how often."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gecnn.pipeline.storage import Checkpoint, write_table

FILE = "phrases.tsv"
KANA_SPELLINGS = {"わ": "は", "お": "を", "え": "へ"}
"""Particles spelt as they sound."""
PARTICLES = (
    "",
    *"が を に で と の は へ も から まで より や でも しか".split(),
    *"だけ ほど など か ので のに ばかり こそ さえ".split(),
    *"くらい ぐらい のみ って にて として".split(),
    *"について によって により にとって に対して に関して において".split(),
    *KANA_SPELLINGS,
)
"""The scorer's classes. The first is no particle."""
CLASSES = {particle: number for number, particle in enumerate(PARTICLES)}


def rule_and_kind(typed: str, meant: str) -> tuple[str, str]:
    """The rule that reports a change of particle, and the kind under which it is calibrated."""
    if typed in KANA_SPELLINGS:
        return "kana", "kana"
    rule, pair = "missing" if not typed else "wrong" if meant else "extra", {typed, meant}
    if pair == {"は", "が"}:
        return rule, "wa-ga"
    return rule, "topic" if rule == "wrong" and pair & {"は", "も"} else rule


class PhraseTable:
    def __init__(self, rates: Mapping[tuple[str, str], float]) -> None:
        """`rates[meant, typed]` is p(typed | meant)."""
        self.rates = dict(rates)
        self.log_rates = np.full((len(PARTICLES),) * 2, -math.inf)
        """(typed, meant); -inf for a pair that is not in the table."""
        for (meant, typed), rate in rates.items():
            self.log_rates[CLASSES[typed], CLASSES[meant]] = math.log(rate)
        self.typed = frozenset(typed for _, typed in rates)

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> PhraseTable:
        return cls({(meant, typed): float(rate) for meant, typed, rate in checkpoint.table(FILE)})

    def save(self, folder: Path) -> None:
        write_table(folder / FILE, ((*pair, rate) for pair, rate in sorted(self.rates.items())))
