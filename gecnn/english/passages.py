"""Sentences as written, and the windows of plain tokens that the models read."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from gecnn.documents.dictionaries import Dictionary, dictionary_key
from gecnn.english.lexicon import Lexicon
from gecnn.english.morphology import INFLECTIONS, stems
from gecnn.english.tokens import CLITICS, LazySpans, Span, plain, tokenize
from gecnn.pipeline.batch import Batch
from gecnn.scorers.batches import batched

WINDOW = 96
_BATCH_TOKENS = 13_000
# Tokens that these touch are parts of something else: of `cannot`, of a word hyphenated at a
# line's end, of `key=value`, `studen(t)s` or `goin'`.
_FRAGMENTS = re.compile(
    r"(?i)\bcannot\b|\w[-\xad][ \t]*(?:\r\n?|\n)[ \t]*\w|\w[=(]\w|\w\)\w|in['’](?!\w)"
)
_FRAGMENT_SIGN = re.compile(
    r"[-\xad=()'’](?:(?<=[-\xad])[ \t]*[\r\n]|(?<=[=()])\w|(?<=(?i:n)['’])(?!\w))"
)
_GIVEN_TOKEN = re.compile(r"[^ \t]+")
_SHOUTING = re.compile(r"[A-Z]{2}\W{1,3}[A-Z]")


@dataclass(frozen=True)
class Sentence:
    tokens: list[str]
    """Plain Penn tokens."""
    frozen: Collection[int] = ()
    """Tokens that must stay as they are."""


@dataclass(frozen=True)
class Passage:
    """Up to `WINDOW` tokens of text number `source`; `spans` point into that text."""

    source: int
    text: str
    spans: Sequence[Span]
    sentence: Sentence

    def extent(self, first: int, last: int) -> Span:
        """Of tokens `first:last` in the text."""
        return self.spans[first][0], self.spans[last - 1][1]

    def runs(self) -> Iterator[tuple[int, int, str]]:
        """Each run of up to three tokens, the longest first, with its dictionary key."""
        for first in range(len(self.spans)):
            for last in range(min(first + 3, len(self.spans)), first, -1):
                yield first, last, dictionary_key(self.text[slice(*self.extent(first, last))])

    def is_bound(self, start: int, end: int, signs: str) -> bool:
        """Whether one of `signs` ties this slice of the text to more letters, as in a path."""
        sides = self.text[max(start - 2, 0) : start][::-1], self.text[end : end + 2]
        return any(len(side) == 2 and side[0] in signs and side[1].isalnum() for side in sides)


def passage_batches(
    batch: Batch, lexicon: Lexicon, *, tokenized: bool = False
) -> Iterator[list[Passage]]:
    """`tokenized` sentences have spaces between their tokens. Checks of one batch share them."""
    dictionary = batch.options.dictionary
    # Most sentences are the same once the spelling is mended.
    known = batch.memory((lexicon, tokenized, id(dictionary)))

    def of(place: tuple[int, str]) -> list[Passage]:
        if place not in known:
            spans = [*map(re.Match.span, _GIVEN_TOKEN.finditer(place[1]))] if tokenized else None
            known[place] = list(passages(*place, spans, lexicon, dictionary))
        found: list[Passage] = known[place]
        return found

    every = chain.from_iterable(map(of, enumerate(batch.sentences)))
    listed = batch.once((lexicon, tokenized), lambda: list(every))
    return batched(listed, lambda passage: len(passage.sentence.tokens) + 1, _BATCH_TOKENS)


def passages(
    source: int, text: str, spans: Sequence[Span] | None, lexicon: Lexicon, dictionary: Dictionary
) -> Iterator[Passage]:
    """Without `spans`, of the text's own tokens."""
    if spans is None:
        spans, tokens = LazySpans(text), tokenize(text)
    else:
        tokens = [plain(text[start:end]) for start, end in spans]
    if _SHOUTING.search(text):
        tokens = calm(tokens, lexicon)
    # The quick tests spare most sentences a slow search.
    broken = _FRAGMENT_SIGN.search(text) or "cannot" in text.lower()
    first = 0
    while first < len(tokens):
        last = first + WINDOW
        if last < len(tokens):
            commas = (i + 1 for i in range(last - 1, last - WINDOW // 2, -1) if tokens[i] in ",;:")
            last = next(commas, last - (tokens[last].lower() in CLITICS))
        frozen: set[int] = set()
        window = spans[first:last] if len(tokens) > WINDOW else spans
        passage = Passage(source, text, window, Sentence(tokens[first:last], frozen))
        for found in _FRAGMENTS.finditer(text, window[0][0], window[-1][1]) if broken else ():
            starts = [start for start, _ in passage.spans]
            frozen.update(
                range(bisect_right(starts, found.start()) - 1, bisect_left(starts, found.end()))
            )
        if dictionary.accepted:
            frozen.update(
                i for i, _, key in passage.runs() if is_accepted(key, dictionary, lexicon)
            )
        yield passage
        first = last


def is_accepted(key: str, dictionary: Dictionary, lexicon: Lexicon) -> bool:
    """An entry covers its regular inflections, unless those are listed as wrong. Of a common word
    the lexicon knows the right ones, where the rules would also allow `occured`."""
    forms = stems(key, INFLECTIONS) if key not in dictionary.corrections else ()
    inflected = (stem in dictionary.accepted and not lexicon[stem].known for stem in forms)
    return key in dictionary.accepted or any(inflected)


def calm(tokens: list[str], lexicon: Lexicon) -> list[str]:
    """Runs of capitals in ordinary case, which the model knows better. Acronyms stay."""
    result = list(tokens)
    words = [i for i, token in enumerate(tokens) if token[-1].isalpha()]
    run: list[int] = []
    for i in [*words, None]:
        if i is not None and tokens[i].isupper():
            run.append(i)
            continue
        ordinary = sum(len(tokens[k]) > 1 and lexicon[tokens[k].lower()].level <= 35 for k in run)
        if 2 * ordinary >= len(run) >= (2 if len(run) == len(words) else 3):
            for k in run:
                lower = tokens[k].lower()
                if len(lower) > 4 or lexicon[lower].known or lower in CLITICS:
                    cased = lexicon.cased(lower)
                    result[k] = cased[0].upper() + cased[1:] if k == words[0] else cased
        run = []
    return result
