"""The error generator: it makes errors where, and as often as, real writers made them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import permutations
from random import Random

import numpy as np
from scipy.sparse import csr_array

from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.operations import (
    DELETE,
    INSERT,
    KEEP,
    N_OPERATIONS,
    N_TRAITS,
    NO_INSERTION,
    REPLACE,
    SMALL_IDS,
    SMALL_WORDS,
    TRANSFORM,
    VARIANTS,
    WORD_CLASSES,
    Operations,
    capitalised,
)
from gecnn.english.grammar.rules import AGREEING
from gecnn.english.grammar.training.examples import GrammarExample, Mend
from gecnn.english.tokens import CLITICS
from gecnn.scorers.arrays import Floats, Integers, Mask
from gecnn.scorers.pieces import EDGE, numbered

_COMMON = 40
"""A word with so many uses in the real errors' text gets rates of its own."""
_SAMPLED = 8
"""One correct token in so many stands for the rest while rates are fitted."""
_SHRINKAGE = (0.15, 1.0, 1.0, 1.0, 2.0, 3.0, 3.0)
"""For each of the `_contexts`: the errors that it takes to move a factor far from 1."""
_MOST = 0.3
_STOP, _UPPER, _LOWER = ".", *(TRANSFORM + VARIANTS.index(case) for case in ("upper", "lower"))


class GrammarErrors:
    """A log-linear model of each operation's rate, given a correct token and its neighbours.
    `boosts` are the task's `errors`."""

    def __init__(
        self, operations: Operations, real: Sequence[GrammarExample], boosts: Mapping[str, float]
    ) -> None:
        """`real` are corrected sentences, whose mends make the errors that their writers made."""
        self._operations, self._boosts = operations, boosts
        counts = Counter(token.lower() for example in real for token in example.tokens)
        common = (w for w, n in counts.items() if n >= _COMMON and w not in SMALL_IDS)
        self._words = {word: number for number, word in enumerate(common, 1)}
        self._fit(real)
        self._boost()

    def corrupt(
        self, sentences: Sequence[list[str]], factors: Sequence[float], random: Random
    ) -> list[GrammarExample]:
        """Each sentence with errors at its factor times the real rates."""
        contexts, possible = self._contexts(sentences)
        sizes = np.array([len(tokens) + 1 for tokens in sentences])
        owners = np.arange(len(sizes)).repeat(sizes)
        sums = self._rates(contexts, possible).clip(max=_MOST).cumsum(1)
        draws = np.random.default_rng(random.getrandbits(32)).random(len(sums))
        draws /= np.maximum(factors, 1e-9)[owners].clip(max=0.6 / (sums[:, -1] + 1e-9))
        rows = np.flatnonzero(draws < sums[:, -1])
        chosen: list[dict[int, int]] = [{} for _ in sentences]
        places = rows - (sizes.cumsum() - sizes)[owners[rows]]
        picks = (sums[rows] < draws[rows, None]).sum(1)
        for owner, at, pick in zip(
            owners[rows].tolist(), places.tolist(), picks.tolist(), strict=True
        ):
            chosen[owner][at] = pick
        return [
            self._applied(tokens, own, factor, random) if factor else GrammarExample(tokens)
            for tokens, own, factor in zip(sentences, chosen, factors, strict=True)
        ]

    def _applied(
        self, meant: list[str], chosen: dict[int, int], factor: float, random: Random
    ) -> GrammarExample:
        boosts, operations = self._boosts, self._operations
        finished = meant[-1] in (".", "?", "!")
        if finished and random.random() < boosts["lower_start"] * factor:
            chosen[0] = _LOWER
        if meant[-1] == "?" and random.random() < boosts["no_question_mark"] * factor:
            chosen[len(meant) - 1] = REPLACE + SMALL_IDS[_STOP]
        if random.random() < boosts["lower_i"] * factor:
            chosen |= {at: _LOWER for at, token in enumerate(meant) if token == "I"}
        twice = -1
        if random.random() < boosts["doubled"] * factor:
            small = [at for at, token in enumerate(meant) if token.lower() in SMALL_IDS]
            twice = random.choice(small if small and random.random() < 0.8 else range(len(meant)))
        tokens: list[str] = []
        mends: list[Mend] = []
        opens = False
        for at, word in enumerate(meant):
            operation = chosen.get(at, KEEP)
            if opens:
                word, operation, opens = capitalised(word), KEEP, False
            busy = mends and mends[-1].at == len(tokens)
            if operation == KEEP or busy or not self._allows(meant, at, operation, finished):
                tokens.append(word)
                if at == twice and word.isalpha():
                    mends.append(Mend(len(tokens), [DELETE]))
                    tokens.append(word if at or word == "I" else word.lower())
                continue
            typed = operations.result(word, operation)
            if operation >= INSERT:
                mends.append(Mend(len(tokens), [DELETE]))
                tokens += [typed, word] if at else [capitalised(typed), self._inside(word)]
            elif (typed or operation == DELETE) and (undo := operations.between(typed, word)):
                mends.append(Mend(len(tokens), undo))
                tokens += [typed] if typed else []
                opens = not tokens and word[0].isupper()
            else:
                tokens.append(word)
        return GrammarExample(tokens, mends)

    def spliced(self, first: GrammarExample, second: GrammarExample) -> GrammarExample:
        """Two sentences with only a comma between them."""
        size = len(first.tokens)
        if first.tokens[-1] != _STOP or any(mend.at == 0 for mend in second.mends):
            return first
        opening, *rest = second.tokens
        mends = [
            *first.mends,
            Mend(size - 1, self._operations.between(",", _STOP)),
            *(mend._replace(at=mend.at + size) for mend in second.mends),
        ]
        return GrammarExample([*first.tokens[:-1], ",", self._inside(opening), *rest], mends)

    def _inside(self, word: str) -> str:
        """A sentence's first word as it is written elsewhere."""
        lower = word.lower()
        return lower if self._operations.shared.lexicon[lower].capitals < 0.5 else word

    def _allows(self, meant: list[str], at: int, operation: int, finished: bool) -> bool:
        word, following = meant[at], "".join(meant[at + 1 : at + 2]).lower()
        if operation >= INSERT:
            added = SMALL_WORDS[operation - INSERT]
            return word.lower() not in CLITICS and (added.isalpha() or (at > 0 and added != _STOP))
        if word == _STOP or not (following or word.isalpha()):
            return word == "?" and operation == REPLACE + SMALL_IDS[_STOP]
        if at == 0 and not finished and operation in (DELETE, _UPPER, _LOWER):
            return False  # A fragment may begin as it likes.
        if following in CLITICS and operation not in (_UPPER, _LOWER):
            typed = self._operations.result(word, operation)
            return bool(typed) and (typed.lower() + following) in self._operations.shared.lexicon
        return len(meant) > 1

    def _contexts(self, sentences: Sequence[Sequence[str]]) -> tuple[list[Integers], Mask]:
        """For each boundary: the classes and words around it, and the operations that apply."""
        tokens, types = numbered([token for own in sentences for token in (*own, EDGE)])
        known = self._operations.types(tokens)
        classes, shapes = known.traits[types].T
        words = np.array([self._words.get(token.lower(), 0) for token in tokens])[types]
        edges = types == tokens.index(EDGE)
        classes = np.where(edges, shapes, classes)
        possible = np.ones((len(types), N_OPERATIONS), bool)
        possible[:, :NO_INSERTION], possible[edges] = known.possible[types], False
        possible[:, [KEEP, NO_INSERTION]] = False
        around = [classes, np.roll(classes, 1), np.roll(classes, -1), shapes]
        return [*around, words, np.roll(words, 1), np.roll(words, -1)], possible

    def _rates(self, contexts: Sequence[Integers], possible: Mask) -> Floats:
        rates: Floats = possible * self._base
        for factors, keys in zip(self._factors, contexts, strict=True):
            rates *= factors[keys]
        return rates

    def _boost(self) -> None:
        base, boosts = self._base, self._boosts
        base[TRANSFORM:_UPPER] *= boosts["form"]
        base[_UPPER:REPLACE] *= boosts["case"]
        base[[TRANSFORM + VARIANTS.index(form) for form in ("base", "third")]] *= boosts["verb"]
        for pair in (*AGREEING, frozenset(INDEFINITE)):
            for meant, typed in permutations(map(SMALL_IDS.__getitem__, pair)):
                self._factors[0][meant, REPLACE + typed] *= boosts["agreement"]
        own = np.flatnonzero([WORD_CLASSES[word] == "preposition" for word in SMALL_WORDS])
        for rows in (REPLACE + own, INSERT + own):
            # Writers with other first languages choose other prepositions.
            evened = np.sqrt(base[rows])
            base[rows] = boosts["preposition"] * base[rows].sum() * evened / (evened.sum() + 1e-9)

    def _fit(self, real: Sequence[GrammarExample]) -> None:
        """By iterative scaling."""
        contexts, possible = self._contexts([example.tokens for example in real])
        firsts = np.cumsum([0, *(len(example.tokens) + 1 for example in real)]).tolist()
        seen = [
            (first + mend.at, operation, 1 / len(mend.operations))
            for first, example in zip(firsts, real, strict=False)
            for mend in example.mends
            for operation in mend.operations
        ]
        at, made, shares = np.array(seen).reshape(-1, 3).T
        at, made = at.astype(int), made.astype(int)
        rows = np.union1d(at, np.arange(0, len(possible), _SAMPLED))
        weights = np.where(np.isin(rows, at), 1, _SAMPLED).astype(np.float32)
        observed = np.zeros((len(rows), N_OPERATIONS), np.float32)
        observed[rows.searchsorted(at), made] = shares
        contexts, possible = [keys[rows] for keys in contexts], possible[rows]
        size = max(N_TRAITS, len(self._words) + 1)
        self._base = (observed * possible).sum(0) / (weights @ possible + 1)
        self._factors = [np.ones((size, N_OPERATIONS), np.float32) for _ in contexts]
        expected = self._rates(contexts, possible) * weights[:, None]
        for _ in range(2):
            for factors, keys, prior in zip(self._factors, contexts, _SHRINKAGE, strict=True):
                ones = np.ones(len(keys), np.float32)
                totals = csr_array((ones, (keys, np.arange(len(keys)))), (size, len(keys)))
                fitted = (totals @ observed + prior) / (totals @ expected / factors + prior)
                expected *= (fitted / factors)[keys]
                factors[:] = fitted
