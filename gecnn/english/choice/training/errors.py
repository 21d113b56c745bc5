"""Wrong word choices, planted in correct text as often as the confusion prior expects them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

import gecnn
from gecnn.english.choice.collocations import NOUN_STARTS, PREPOSITIONS, own_prepositions
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import FORMS, FUNCTION_WORDS, PARTS, Link
from gecnn.english.choice.trigrams import article
from gecnn.english.tokens import tokenize

_ARTICLES = ("a", "the", "the")
_FLATTENING = 0.9
"""The power of a word's frequency by which it is written wrongly."""


class WrongWord(NamedTuple):
    """The `size` tokens from `at` stand for the words `meant`."""

    tokens: list[str]
    at: int
    size: int
    meant: tuple[str, ...]

    @property
    def is_single(self) -> bool:
        """Whether it is one word for another."""
        return self.size == len(self.meant) == 1


class ChoiceErrors:
    def __init__(
        self, reader: ChoiceReader, tagged: Sequence[Sequence[tuple[str, str]]], random: Random
    ) -> None:
        self._examiner, self._random, self._thesaurus = reader, random, reader.thesaurus
        self._sentences = [[token for token, _ in row] for row in tagged]
        self._uses: dict[int, list[tuple[int, int, int]]] = {}
        for source, row in enumerate(tagged):
            for at, (token, tag) in enumerate(row):
                for entry, form in self._thesaurus.readings(token) * (token not in FUNCTION_WORDS):
                    tags = FORMS.get(PARTS[self._thesaurus.parts[entry]])
                    if tags and tags[form] == tag.replace("VBP", "VB"):
                        self._uses.setdefault(entry, []).append((source, at, form))

    @classmethod
    def in_text(cls, reader: ChoiceReader, text: Sequence[str], random: Random) -> ChoiceErrors:
        tokenized = "\n".join(" ".join(tokenize(line)) for line in text)
        tagged = gecnn.load(lang="en").tag(tokenized, tokenized=True)
        return cls(reader, [[(token.text, token.tag) for token in row] for row in tagged], random)

    def confusions(self, n: int, unlisted: float) -> Iterator[WrongWord]:
        """A share `unlisted` follows links that the prior lacks, as many real errors do."""
        thesaurus = self._thesaurus
        counts = np.zeros(len(thesaurus.parts))
        counts[list(self._uses)] = [len(uses) for uses in self._uses.values()]
        pairs, weights = [], []
        for written in self._uses:
            targets, links = thesaurus.links(written)
            listed = links[:, Link.PRIOR] ** 2 * (counts[targets] > 0)
            others = links[:, Link.REVERSE : Link.OPPOSITE] @ (1, 3, 1, 0.7, 0.4)
            others *= counts[targets] ** 0.6 * (listed == 0) * (links[:, Link.OPPOSITE] == 0)
            shares = (1 - unlisted) * listed + unlisted * others / (others.sum() + 1)
            weights += (
                shares * counts[written] ** _FLATTENING * np.exp(thesaurus.risks[written])
            ).tolist()
            pairs += [(written, meant) for meant in targets.tolist()]
        for written, meant in self._random.choices(pairs, weights, k=n) if any(weights) else ():
            yield from self._planted(written, self._random.choice(self._uses[meant]))

    def miscollocations(self, n: int) -> Iterator[WrongWord]:
        thesaurus, collocations = self._thesaurus, self._examiner.collocations
        found = []
        for written, meant, side, words in collocations.wrong:
            collocates = frozenset(words.split())
            for entry, wrong in (
                (entry, wrong)
                for entry, _ in thesaurus.readings(meant)
                for wrong, form in thesaurus.readings(written)
                if not form and thesaurus.parts[entry] == thesaurus.parts[wrong]
            ):
                uses = self._uses.get(entry, [])[:600]
                ties = (
                    collocations.tie(collocates, side, self._sentences[u[0]], u[1]) for u in uses
                )
                fit = [u for u, tie in zip(uses, ties, strict=True) if self._random.random() < tie]
                found += [(wrong, use) for use in fit[:15]]
        for wrong, use in self._random.sample(found, min(n, len(found))):
            yield from self._planted(wrong, use)

    def prepositions(self, n: int) -> Iterator[WrongWord]:
        """A verb loses its usual preposition, or gets one before its object."""
        thesaurus, collocations, found = self._thesaurus, self._examiner.collocations, []
        for entry, uses in self._uses.items():
            usual, seldom = own_prepositions(
                collocations.shares[collocations.stems[thesaurus.forms[entry, 0]]]
            )
            for source, at, _ in uses[:60] if PARTS[thesaurus.parts[entry]] == "v" else ():
                tokens = self._sentences[source]
                verb, following, after = (*tokens[at : at + 3], "", "")[:3]
                if following in usual and after in NOUN_STARTS:
                    found.append(
                        WrongWord([*tokens[: at + 1], *tokens[at + 2 :]], at, 1, (verb, following))
                    )
                elif following in NOUN_STARTS and seldom and self._random.random() < 0.25:
                    extra = self._random.choice(
                        [p for p in (*PREPOSITIONS, "to", "about", "to") if p in seldom]
                    )
                    found.append(
                        WrongWord([*tokens[: at + 1], extra, *tokens[at + 1 :]], at, 2, (verb,))
                    )
        yield from self._random.sample(found, min(n, len(found)))

    def _planted(self, written: int, use: tuple[int, int, int]) -> Iterator[WrongWord]:
        source, at, form = use
        tokens, number = list(self._sentences[source]), self._thesaurus.forms[written, form]
        meant, tokens[at] = tokens[at], self._thesaurus.words[number]
        if at and tokens[at - 1] in ("a", "an"):
            tokens[at - 1] = article(tokens[at])
        if number >= 0 and meant != tokens[at]:
            yield WrongWord(tokens, at, 1, (meant,))


def roughened(tokens: Sequence[str], reader: ChoiceReader, random: Random) -> list[str]:
    """With a learner's other errors, around which the choice of words is still right."""
    thesaurus, rough = reader.thesaurus, []
    for token in tokens:
        chance, readings = random.random(), thesaurus.readings(token)
        if token in (*_ARTICLES, *PREPOSITIONS) and chance < 0.25:
            kin = _ARTICLES if token in _ARTICLES else PREPOSITIONS
            rough += [random.choice(kin)] * (chance < 0.1)
        elif token in ("it", "is", "are", ",", "that") and chance < 0.12:
            continue
        elif readings and token not in FUNCTION_WORDS and chance < 0.09:
            forms = thesaurus.forms[random.choice(readings)[0]]
            rough.append(thesaurus.words[random.choice(forms[forms >= 0].tolist())])
        else:
            rough += [random.choice(("the", "the", "to"))] * bool(readings and chance > 0.975)
            rough.append(token)
    return rough
