"""A word's candidates as the head sees them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gecnn.english.choice.context import TokenColumns
from gecnn.scorers.arrays import Columns, Floats, Integers

_KENLM, _EXCUSES = "gain squashed_gain joins", "excuse_before excuse_after excuse_form"
_COUNTS = "counted counted_reverse support counted_risk log_errors counted_popularity"
CHOICE_FEATURES = Columns(
    "prior reverse indirect synonym relative sister listed cosine lemma_cosine resemblance "
    f"log_rate typed_log_rate risk popularity verb noun {_KENLM} fit typed_fit odds best_pmi "
    "total_pmi typed_best_pmi typed_total_pmi asked_for wrong_pairing unknown_near "
    "adds_preposition drops_preposition preposition_share object_share passive "
    f"{_EXCUSES} unexcused_gain "
    # Format 1 ends here.
    f"{_COUNTS} register paired_beyond_of "
    "unlisted_word other_form other_part closed typed_closed modal"
)
COUNTS = CHOICE_FEATURES.named(_COUNTS)
"""What real errors say of a candidate."""
KENLM, EXCUSES = CHOICE_FEATURES.named(_KENLM), CHOICE_FEATURES.named(_EXCUSES)
"""An excuse is what KenLM gains by mending the grammar around the word, and keeping it."""
NUMBERED = np.dtype(
    [(name, np.int64) for name in ("word", "added", "size", "part", "lemma", "habit")]
)
"""A `Replacement` in numbers. `added` is in `PREPOSITIONS`, or -1."""


class Replacement(NamedTuple):
    """`words` take the place of `size` tokens."""

    words: tuple[str, ...]
    size: int
    part: str
    lemma: str
    habit: int = -1

    @property
    def is_preposition(self) -> bool:
        return self.size + len(self.words) > 2

    @property
    def kind(self) -> str:
        """The group in which it is calibrated."""
        return "habit" if self.habit >= 0 else "preposition" if self.is_preposition else self.part


class WordSpan(NamedTuple):
    """The candidates of token `at` of sentence number `source`."""

    source: int
    at: int
    candidates: list[Replacement]
    features: Floats
    """(candidates, CHOICE_FEATURES)"""


class Draft(NamedTuple):
    """A batch's candidates in order of position, with all features but the costly excuses."""

    context: TokenColumns
    positions: Integers
    candidates: NDArray[np.void]
    """The fields of `NUMBERED`."""
    features: Floats


def excused(features: Floats, excuses: Sequence[float] = (0, 0, 0)) -> Floats:
    whole = features.copy()
    whole[:, EXCUSES] = excuses
    gain = whole[:, CHOICE_FEATURES["gain"]]
    return CHOICE_FEATURES.fill(whole, unexcused_gain=np.tanh(gain - max(excuses)))
