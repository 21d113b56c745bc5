"""What the head reads of each candidate: the tagger's view of it, KenLM's, and its sentence's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.candidates import STOPS, GrammarCandidate, GrammarProposer, Proposed
from gecnn.english.grammar.cloze import TOKEN_FEATURES
from gecnn.english.grammar.operations import CODE, DELETE, INSERT, KEEP, NO_INSERTION
from gecnn.english.passages import Sentence
from gecnn.scorers.arrays import Columns, Floats, Integers

GRAMMAR_FEATURES = Columns(
    "odds unchanged cloze_gain ngram_gain wrong_sound doubled lone_i capitals prior "
    "first last "
    "other_errors sure_errors error_rate errors_beside length finished opens_upper has_code"
)
NATS = 4.0
"""The unit of the features that are log-odds."""
_FLOOR = 1e-4


class GrammarInputs(NamedTuple):
    """A row for each candidate."""

    features: Floats
    """(GRAMMAR_FEATURES)"""
    ngram_gains: Floats
    """In nats, were it the sentence's only edit."""
    operations: Integers
    habits: Integers
    states: Floats
    """(2 * tagger.SIZE): the tagger's state at its token, and the mean over its sentence."""
    tags: Floats
    """(3 * TAGS): the probabilities for the token before, its own, and the next."""


def describe(
    proposed: Proposed, sentences: Sequence[Sentence], proposer: GrammarProposer
) -> GrammarInputs:
    found, inputs, states, chances, tags, firsts = proposed
    table = np.array([(c.sentence, c.edit.at, c.operation, c.habit) for c in found], np.int64)
    owners, places, operations, habits = table.reshape(-1, 4).T
    rows, sizes = firsts[owners] + places, np.diff(firsts, append=len(states))
    tokens = [sentences[own.sentence].tokens for own in found]
    pairs = list(zip(found, tokens, strict=True))
    gains = np.array([_ngram_gain(*pair, proposer) for pair in pairs], np.float32)

    def beside(values: Floats) -> Floats:
        total: Floats = values[rows - 1] * (places > 0) + values[rows + 1]
        return total

    def elsewhere(values: Floats) -> Floats:
        """Doubts beside an edit are mostly other accounts of the same error."""
        total: Floats = np.add.reduceat(values, firsts)[owners] - values[rows] - beside(values)
        return total.clip(0)

    lexicon = proposer.operations.shared.lexicon
    errors = 2 - chances[:, KEEP] - chances[:, NO_INSERTION]
    unchanged = chances[rows, np.where(operations >= INSERT, NO_INSERTION, KEEP)].clip(_FLOOR)
    features = GRAMMAR_FEATURES.table(
        len(found),
        odds=np.log(np.array([own.chance for own in found]).clip(_FLOOR) / unchanged) / NATS,
        unchanged=unchanged,
        cloze_gain=inputs.gains[rows, operations] - 2,
        ngram_gain=(gains / NATS).clip(-3, 3),
        wrong_sound=[_has_wrong_sound(*pair, proposer) for pair in pairs],
        doubled=inputs.features[rows, TOKEN_FEATURES["doubled"]] * (operations == DELETE),
        lone_i=[own.edit.meant == "I" for own in found],
        capitals=[lexicon[own.edit.typed.lower()].capitals for own in found],
        prior=inputs.features[rows, TOKEN_FEATURES["prior"]],
        first=places == 0,
        last=places >= sizes[owners] - 3,
        other_errors=np.log1p(elsewhere(errors)),
        sure_errors=np.log1p(elsewhere(errors.clip(max=1) ** 4)),
        error_rate=np.log(elsewhere(errors) / sizes[owners] + 0.005) / 2 + 1.5,
        errors_beside=beside(errors),
        length=np.log(sizes[owners]) - 3,
        finished=[own[-1] in STOPS for own in tokens],
        opens_upper=[own[0][0].isupper() for own in tokens],
        has_code=np.logical_or.reduceat(inputs.traits[inputs.types, 1] == CODE, firsts)[owners],
    )
    means = np.add.reduceat(states, firsts) / sizes[:, None].astype(np.float32)
    return GrammarInputs(
        features,
        gains,
        operations,
        habits,
        np.hstack([states[rows], means[owners]]),
        np.hstack([tags[rows - 1], tags[rows], tags[rows + 1]]),
    )


def _ngram_gain(own: GrammarCandidate, tokens: Sequence[str], proposer: GrammarProposer) -> float:
    (at, typed, meant), name = own.edit, proposer.ngram_word
    end, score = at + bool(typed), proposer.operations.shared.ngram.score
    left = "<s> " * (at < 2) + " ".join(map(name, tokens[max(at - 2, 0) : at]))
    right = " ".join(map(name, tokens[end : end + 2])) + " </s>" * (end + 2 > len(tokens))
    return score(f"{left} {name(meant)} {right}") - score(f"{left} {name(typed)} {right}")


def _has_wrong_sound(
    own: GrammarCandidate, tokens: Sequence[str], proposer: GrammarProposer
) -> bool:
    at, typed, meant = own.edit
    swapped = {typed.lower(), meant.lower()} == {*INDEFINITE}
    return swapped and bool(proposer.indefinite("".join(tokens[at + 1 : at + 2])))
