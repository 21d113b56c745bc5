"""Generated errors. What they show, and how often, decides what the scorer learns."""

from __future__ import annotations

import math
import string
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from random import Random

from gecnn.english.lexicon import Kin, Lexicon
from gecnn.english.spelling.edits import framed
from gecnn.english.spelling.training.examples import MarkedSentence
from gecnn.english.spelling.training.mining import Pair, rule_counts
from gecnn.english.spelling.words import BE, BEFORE_BASE, HAVE
from gecnn.english.tokens import CLITICS, TokenEdit, join_tokens, split_clitic, tokenize

Corruption = tuple[int, str]
"""How many tokens were meant, and what is typed for them."""

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {
    key: (row, column + row / 2)
    for row, keys in enumerate(_KEYBOARD)
    for column, key in enumerate(keys)
}
_NEIGHBOURS = {a: [b for b in _KEYS if 0 < math.dist(_KEYS[a], _KEYS[b]) < 1.3] for a in _KEYS}
# After these, only one form of a verb or adjective will do.
_GOVERNORS = HAVE | BE | BEFORE_BASE | {"very", "not", "never", "already"}
_GRAMMAR_SETS = [
    s.split()
    for s in ("a an the", "in on at to for of with by from", "is are was were", "has have had")
]
_GRAMMAR = {word: group for group in _GRAMMAR_SETS for word in group}


class SpellingErrors:
    """`rates` gives, for each kind of error, the chance that a token which allows it gets it."""

    def __init__(
        self,
        lexicon: Lexicon,
        real: Mapping[Pair, int],
        rates: Mapping[str, float],
        terms: Iterable[str] = (),
    ) -> None:
        self._lexicon, self._rates, self._terms = lexicon, rates, frozenset(terms)
        self._rules: dict[str, list[tuple[str, int]]] = {}
        for (meant, typed), n in rule_counts(real).items():
            if len(meant) > 1 and " " not in meant + typed and _ends(meant) == _ends(typed):
                self._rules.setdefault(meant, []).append((typed, n))
        self._totals = {meant: sum(n for _, n in typed) for meant, typed in self._rules.items()}
        self._typed_for = lru_cache(maxsize=None)(lexicon.typed_for)
        self._makers: dict[str, Callable[[Sequence[str], int, Random], Corruption | None]] = {
            "spelling": self._spelling,
            "keyboard": self._keyboard,
            "real_word": self._real_word,
            "confusable": self._confusable,
            "inflection": self._inflection,
            "participle": self._participle,
            "derivation": self._derivation,
            "apostrophe": self._apostrophe,
            "merged": self._merged,
            "split": self._split,
        }

    def corrupt(
        self,
        example: MarkedSentence,
        random: Random,
        level: float,
        planted: tuple[int, Corruption] | None = None,
    ) -> MarkedSentence:
        """The example with errors at `level` times their rates, and the `planted` one."""
        tokens, taken = example.tokens, {i for fix in example.fixes for i in range(*fix[:2])}
        lower = [token.lower() for token in tokens]
        kinds = list(self._makers)
        weights = [self._rates[kind] for kind in kinds]
        chance = min(level * sum(weights), 1.0)
        typed: list[str] = []
        fixes = list(example.fixes)
        i = 0
        while i < len(tokens):
            error = planted[1] if planted and planted[0] == i else None
            if (
                not error
                and random.random() < chance
                and i not in taken
                and self._is_word(tokens, i, random)
            ):
                error = self._makers[random.choices(kinds, weights)[0]](lower, i, random)
            written = tokenize(_like(error[1], tokens[i])) if error else []
            # A treebank's tags fit only while the tokens stay in step.
            if error and written and (example.tags is None or error[0] == len(written) == 1):
                meant = tuple(lower[i : i + error[0]])
                if meant != tuple(token.lower() for token in written):
                    fixes.append(TokenEdit(len(typed), len(typed) + len(written), meant))
                typed += written
                i += error[0]
                continue
            noisy = example.tags is None and random.random() < level * self._rates["grammar"]
            typed += self._misuse(tokens[i], random) if noisy else [tokens[i]]
            i += 1
        return MarkedSentence(typed or tokens, fixes, example.tags)

    def _is_word(self, tokens: Sequence[str], i: int, random: Random) -> bool:
        """Names are seldom misspelt in a way that anyone could mend."""
        name = i > 0 and tokens[i][0].isupper() and tokens[i] != "I"
        word = join_tokens(tokens[i : i + _length(tokens, i)]).lower()
        if name and (self._lexicon[word].frequency < 300 or random.random() < 0.5):
            return False
        return word in self._terms or self._lexicon.is_target(word.removesuffix("'s"))

    def _misspell(self, word: str, random: Random) -> str:
        """One edit, of those that real misspellings show."""
        text = framed(word)
        places = [
            (i, part)
            for i in range(len(text))
            for size in (2, 3, 4)
            if i + size <= len(text) and (part := text[i : i + size]) in self._rules
        ]
        if not places:
            return word
        # Longer contexts are rarer and say more, so they weigh more than their counts.
        weights = [self._totals[part] ** 0.7 * len(part) for _, part in places]
        i, part = random.choices(places, weights)[0]
        results, counts = zip(*self._rules[part], strict=True)
        typed: str = random.choices(results, counts)[0]
        return (text[:i] + typed + text[i + len(part) :])[1:-1]

    def _spelling(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        typed = words[i]
        if random.random() > (len(typed) - 2) / 6 or _length(words, i) > 1:
            return None
        for _ in range(random.choices((1, 2, 3), (75, 21, 4))[0] if len(typed) > 5 else 1):
            typed = self._misspell(typed, random)
        return (1, typed) if self._is_new(typed) else None

    def _keyboard(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        word = join_tokens(words[i : i + _length(words, i)])
        typed = _mistype(word, random)
        return (_length(words, i), typed) if len(word) > 2 and self._is_new(typed) else None

    def _real_word(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        word = words[i]
        if _length(words, i) > 1 or not self._is_picked(word, random):
            return None
        for _ in range(4):
            typed = (
                self._misspell(word, random) if random.random() < 0.7 else _mistype(word, random)
            )
            grammar = word.rstrip("s") == typed.rstrip("s") or typed in _GRAMMAR.get(word, ())
            if not grammar and self._lexicon.is_target(typed) and self._is_confusable(word, typed):
                return 1, typed
        return None

    def _confusable(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        word = join_tokens(words[i : i + _length(words, i)])
        return (
            self._relative(word, Kin.CONFUSABLE, random) if self._is_picked(word, random) else None
        )

    def _inflection(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        error = self._relative(words[i], Kin.INFLECTION, random)
        if error is None or _length(words, i) > 1 or not self._is_picked(words[i], random):
            return None
        if " " in error[1]:
            return error
        governed = i > 0 and words[i - 1] in _GOVERNORS
        return error if governed or not self._lexicon[error[1]].known else None

    def _participle(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        """The past tense for an irregular participle, or the participle for the past tense."""
        if not self._lexicon[words[i]].can_be("VBN") or _length(words, i) > 1:
            return None
        others = (word for word, kind in self._typed_for(words[i]) if kind == Kin.INFLECTION)
        pasts = [word for word in others if self._lexicon[word].can_be("VBD")]
        compound = not (HAVE | BE).isdisjoint(words[max(i - 2, 0) : i])
        return (1, random.choice(pasts)) if pasts and (compound or random.random() < 0.1) else None

    def _derivation(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        error = self._relative(words[i], Kin.DERIVATION, random)
        if error and random.random() < 0.15:
            coined = error[1] + random.choice(
                ("ness", "ment", "ful", "ly", "al", "ity", "ous", "ation")
            )
            return (1, coined) if self._is_new(coined) else None
        return error if _length(words, i) == 1 else None

    def _apostrophe(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        word = join_tokens(words[i : i + 2])
        if _length(words, i) == 1:
            return None
        typed = word.replace("n't", "'nt") if random.random() < 0.15 else word.replace("'", "")
        # A plural for a possessive is a matter of punctuation, and often cannot be told.
        return (2, typed) if self._lexicon.is_target(word) or self._is_new(typed) else None

    def _merged(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        pair = words[i : i + 2]
        if (
            len(pair) < 2
            or _length(words, i + 1) > 1
            or not all(map(self._lexicon.is_target, pair))
        ):
            return None
        joined = "".join(pair)
        entry = self._lexicon[joined]
        likely = entry.frequency > 0 and tuple(pair) != split_clitic(joined)
        return (2, joined) if likely or random.random() < 0.04 else None

    def _split(self, words: Sequence[str], i: int, random: Random) -> Corruption | None:
        word, lexicon = words[i], self._lexicon
        cuts = [
            f"{word[:k]} {word[k:]}"
            for k in range(1, len(word) - 1)
            if all(
                lexicon.is_target(p) and lexicon[p].frequency > 300 for p in (word[:k], word[k:])
            )
        ]
        if len(word) > 3 and random.random() < 0.02:
            k = random.randrange(2, len(word) - 1)
            cuts = [f"{word[:k]} {word[k:]}"]
        return (1, random.choice(cuts)) if cuts and _length(words, i) == 1 else None

    def _relative(self, word: str, kind: Kin, random: Random) -> Corruption | None:
        typed = [other for other, how in self._typed_for(word) if how == kind]
        weights = [math.log(self._lexicon[other].frequency + 20) for other in typed]
        return (len(split_clitic(word)), random.choices(typed, weights)[0]) if typed else None

    def _misuse(self, token: str, random: Random) -> list[str]:
        """An error of grammar, which the check must not take for one of spelling."""
        if token in _GRAMMAR:
            return [random.choice(_GRAMMAR[token])] if random.random() < 0.5 else []
        if token == ",":
            return []
        other = token.removesuffix("s") if token.endswith("s") else f"{token}s"
        entry = self._lexicon[other]
        if (
            len(other) > 3
            and entry.known
            and entry.classes & self._lexicon[token].classes != entry.classes
        ):
            return [other] if random.random() < 0.5 else ["the", token]
        return [token]

    def _is_new(self, typed: str) -> bool:
        return bool(typed) and not self._lexicon[typed].known

    def _is_picked(self, word: str, random: Random) -> bool:
        """The commonest words go wrong less often for each use."""
        return random.random() < math.pow(20_000 / (self._lexicon[word].frequency + 1), 0.6)

    def _is_confusable(self, word: str, typed: str) -> bool:
        variants = (other for other, kind in self._lexicon.kin(word) if kind > Kin.DERIVATION)
        return typed not in variants and self._lexicon[typed].known


def _length(tokens: Sequence[str], i: int) -> int:
    """The tokens of the word at `i`."""
    return 2 if i + 1 < len(tokens) and tokens[i + 1].lower() in CLITICS else 1


def _ends(side: str) -> tuple[bool, bool]:
    return side.startswith("^"), side.endswith("$")


def _like(typed: str, token: str) -> str:
    return typed[:1].upper() + typed[1:] if token[0].isupper() else typed


def _mistype(word: str, random: Random) -> str:
    i = random.randrange(len(word)) or random.randrange(len(word))
    near = random.choice(_NEIGHBOURS.get(word[i], string.ascii_lowercase))
    head, key, tail = word[:i], word[i], word[i + 1 :]
    dropped, swapped = tail, tail[:1] + key + tail[1:]
    endings = (dropped, swapped, near + tail, key + near + tail, key + key + tail)
    return head + random.choices(endings, (2, 2, 1, 1, 1))[0]
