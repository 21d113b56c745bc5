"""The checker: texts in, findings out."""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from numbers import Integral
from operator import itemgetter
from typing import TYPE_CHECKING, Any, cast

import torch

from gecnn.arguments import with_arguments
from gecnn.checks import Check as Check
from gecnn.checks import Ranker
from gecnn.documents.foreign import foreign_sentences
from gecnn.documents.languages import sentence_language
from gecnn.documents.lines import Lines
from gecnn.documents.sentences import sentence_spans, sentences_around
from gecnn.english.dialects import DIALECTS, in_dialect
from gecnn.english.tokens import token_spans
from gecnn.errors import InputError, OptionError
from gecnn.findings import Finding, Query, Suggestion, Token, apply_fixes
from gecnn.merging import Mended, likeliest
from gecnn.models import Model
from gecnn.options import CHECK_LANGUAGES, WORD_CHOICE, Options
from gecnn.scorers.threads import in_shares

if TYPE_CHECKING:
    from gecnn.english.spelling.check import SpellingCheck

_BATCH_CHARACTERS = 200_000
_SHARE_CHARACTERS = {"en": 52_000, "ja": 26_000}
"""Few enough that the encoder still remembers a share when the next check reads it."""
_BATCH_TEXTS = 1000

_Found = list[tuple[int, int, Finding]]
"""Findings on sentences, each after its start and end in the whole text."""

if hasattr(os, "register_at_fork"):
    # OpenMP's threads do not survive a fork, and a child that waits for them hangs.
    os.register_at_fork(after_in_child=lambda: torch.set_num_threads(1))


class Checker:
    """Made by `gecnn.load`. It can be shared between threads, and pickles as its settings."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model, self._options = model, options
        offered = [
            name
            for name in model.checks
            if options.lang == "auto" or options.lang.startswith(CHECK_LANGUAGES[name])
        ]
        self.checks: tuple[str, ...] = options.checks or tuple(offered)
        if not self.checks or not set(self.checks) <= set(offered):
            missing = "".join(f"{name} " for name in self.checks if name not in offered)
            raise OptionError(
                f"the model has no {missing}check for language {options.lang}; "
                f"it has: {', '.join(f'{n} ({CHECK_LANGUAGES[n]})' for n in model.checks)}"
            )

    def with_options(self, **arguments: Any) -> Checker:
        """A checker on the same loaded models, with other keyword arguments of `gecnn.load`."""
        return Checker(self._model, with_arguments(self._options, **arguments))

    def check(self, text: str) -> list[Finding]:
        """Findings in order. They do not overlap."""
        return next(self.check_many([text]))

    def check_many(self, texts: Iterable[str]) -> Iterator[list[Finding]]:
        """The findings of each text, read lazily and checked in batches."""
        if isinstance(texts, str):
            raise InputError("check_many takes several texts; use check for one")
        waiting: deque[tuple[str, _Found]] = deque()
        batch: list[tuple[str, int, _Found]] = []
        size = 0
        for text in map(_require_text, texts):
            found: _Found = []
            waiting.append((text, found))
            for start, end in self._sentences(text):
                batch.append((text[start:end], start, found))
                size += end - start
                if size >= _BATCH_CHARACTERS:
                    self._run(batch)
                    size = 0
                    while len(waiting) > 1:
                        yield _located(*waiting.popleft())
            if len(waiting) >= _BATCH_TEXTS:
                self._run(batch)
                size = 0
                while waiting:
                    yield _located(*waiting.popleft())
        self._run(batch)
        while waiting:
            yield _located(*waiting.popleft())

    def _sentences(self, text: str) -> list[tuple[int, int]]:
        """Those to check. Only a language that the user named is taken on trust."""
        spans = list(sentence_spans(text))
        if self._options.lang != "auto":
            return spans
        foreign = {sentence.start for sentence in foreign_sentences(text, spans)}
        return [span for span in spans if span[0] not in foreign]

    def correct(self, text: str) -> str:
        """`text` with the safe findings fixed."""
        return apply_fixes(text, self.check(text))

    def suggest(
        self, text: str, start: int, end: int, *, check: str | None = None, top: int = 10
    ) -> list[Suggestion]:
        """Better English words for `text[start:end]`, best first. `check="verb"` takes the word
        for a verb."""
        return next(self.suggest_many([(text, start, end)], check=check, top=top))

    def suggest_many(
        self, places: Iterable[tuple[str, int, int]], *, check: str | None = None, top: int = 10
    ) -> Iterator[list[Suggestion]]:
        """The suggestions for each (text, start, end), read lazily and ranked in batches."""
        if (check := check or "collocation") not in WORD_CHOICE:
            raise OptionError(f"{check} ranks no words: choose from {', '.join(WORD_CHOICE)}")
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be a positive whole number, not {top!r}")
        ranker = cast(Ranker, self._model[check])
        queries = (_query(*place, getattr(ranker, "margin", 0)) for place in places)
        while batch := list(islice(queries, _BATCH_TEXTS)):
            slips = self._model["spelling"].find([q.sentence for q in batch], self._mending)
            mended = [
                Mended(sentence, (f for f in own if f.end <= start or end <= f.start)).query(
                    start, end
                )
                for (sentence, start, end), own in zip(batch, slips, strict=True)
            ]
            ranked = ranker.suggest(mended, top)
            for (sentence, start, end), words in zip(batch, ranked, strict=True):
                yield self._spelt(words) if sentence_language(sentence[start:end]) == "en" else []

    def tag(self, text: str, *, tokenized: bool = False) -> list[list[Token]]:
        """English sentences of tagged tokens. `tokenized` text has a sentence a line, and spaces
        between its tokens."""
        _require_text(text)
        if tokenized:
            places = [
                line.span() for line in re.finditer(r"[^\r\n]+", text) if line[0].strip(" \t")
            ]
        else:
            places = list(sentence_spans(text))
        sentences = [text[start:end] for start, end in places]
        spans = list(map(_between_spaces if tokenized else token_spans, sentences))
        tagged = cast("SpellingCheck", self._model.tagger()).tag(sentences, spans, self._options)
        return [
            [replace(token, start=token.start + at, end=token.end + at) for token in tokens]
            for (at, _), tokens in zip(places, tagged, strict=True)
        ]

    def _spelt(self, words: list[Suggestion]) -> list[Suggestion]:
        if self._options.lang not in DIALECTS:
            return words
        lexicon = cast("SpellingCheck", self._model.tagger()).model.parts.lexicon
        return in_dialect(words, self._options.lang, lexicon)

    def _run(self, batch: list[tuple[str, int, _Found]]) -> None:
        """Empty the batch, adding each sentence's findings to its text's."""
        lang = self._options.lang.partition("-")[0]
        languages = [sentence_language(item[0]) if lang == "auto" else lang for item in batch]
        for language in dict.fromkeys(CHECK_LANGUAGES[name] for name in self.checks):
            own = [item for item, it in zip(batch, languages, strict=True) if it == language]
            find = partial(self._find, language=language)
            most = _SHARE_CHARACTERS[language]
            results = in_shares(find, [item[0] for item in own], most) if own else []
            for (_, at, found), findings in zip(own, results, strict=True):
                found += [(f.start + at, f.end + at, f) for f in findings]
        batch.clear()

    def _find(self, sentences: Sequence[str], language: str) -> list[list[Finding]]:
        names = [name for name in dict.fromkeys(self.checks) if CHECK_LANGUAGES[name] == language]
        found = {
            name: self._model[name].find(sentences, self._options)
            for name in names
            if name not in WORD_CHOICE
        }
        if (rules := self._options.rules) and "mistype" in names:
            found["rules"] = [rules.findings(s, self._options.dictionary) for s in sentences]
        if choices := [name for name in names if name in WORD_CHOICE]:
            slips = found.get("spelling") if self._options.min_confidence is None else None
            slips = slips or self._model["spelling"].find(sentences, self._mending)
            mended = list(map(Mended, sentences, slips))
            for name in choices:
                results = self._model[name].find([m.text for m in mended], self._options)
                found[name] = [r and [*m.restore(r)] for m, r in zip(mended, results, strict=True)]
        return [likeliest([*chain(*row)]) for row in zip(*found.values(), strict=True)]

    @property
    def _mending(self) -> Options:
        return replace(self._options, min_confidence=None)


def _query(text: str, start: int, end: int, margin: int) -> Query:
    size = len(_require_text(text))
    whole = isinstance(start, Integral) and isinstance(end, Integral)
    if not (whole and 0 <= start < end <= size):
        raise InputError(
            f"the place {start!r}:{end!r} is no slice of the text; give 0 <= start < end <= {size}"
        )
    place = text[start:end]
    if place.isspace():
        raise InputError(f"the place {start}:{end} holds only spaces; give that of a word")
    start, end = end - len(place.lstrip()), start + len(place.rstrip())
    return Query(*sentences_around(text, start, end, margin))


def _require_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"a text must be a str, not {type(text).__name__}")
    return text


def _between_spaces(line: str) -> list[tuple[int, int]]:
    return [token.span() for token in re.finditer(r"[^ \t]+", line)]


def _located(text: str, found: _Found) -> list[Finding]:
    if not found:
        return []
    lines, located = Lines(text), []
    for start, end, finding in sorted(found, key=itemgetter(0, 1)):
        line, column = lines.locate(start)
        located.append(replace(finding, start=start, end=end, line=line, column=column))
    return located
