"""The checker: texts in, findings out."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from numbers import Integral
from typing import Any, Protocol, cast

from gecnn.documents.dictionaries import Dictionary
from gecnn.documents.languages import sentence_language
from gecnn.documents.sentences import sentence_spans, sentences_around
from gecnn.errors import InputError, OptionError
from gecnn.findings import Finding, Query, Suggestion, Token, apply_fixes
from gecnn.lattice.threads import limit_threads
from gecnn.pipeline.arguments import with_arguments
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import Check as Check
from gecnn.pipeline.merging import Mended, likeliest
from gecnn.pipeline.models import Model
from gecnn.pipeline.options import Options
from gecnn.pipeline.registry import languages, rankers, specs
from gecnn.pipeline.streams import check_whole, require_text, sentence_batches
from gecnn.scorers.threads import in_shares

_BATCH_BYTES = 200_000
_BATCH_QUERIES = 1000

if hasattr(os, "register_at_fork"):
    # OpenMP's threads do not survive a fork, and a child that waits for them hangs.
    os.register_at_fork(after_in_child=lambda: limit_threads(1))


class Tagger(Protocol):
    """The model of the check whose spec `tags`."""

    def tag(self, check: Check, batch: Batch, *, tokenized: bool) -> list[list[Token]]: ...

    def in_dialect(self, words: list[Suggestion], lang: str) -> list[Suggestion]: ...

    def may_be_term(self, word: str) -> bool: ...

    def is_listed(self, word: str, dictionary: Dictionary) -> bool: ...


class Checker:
    """Made by `gecnn.load`. It can be shared between threads, and pickles as its settings."""

    def __init__(self, model: Model, options: Options) -> None:
        self._model, self._options = model, options
        offered = [
            name
            for name in model.checks
            if options.lang == "auto" or options.lang.startswith(specs()[name].language)
        ]
        self.checks: tuple[str, ...] = options.checks or tuple(offered)
        if not self.checks or not set(self.checks) <= set(offered):
            missing = "".join(f"{name} " for name in self.checks if name not in offered)
            raise OptionError(
                f"the model has no {missing}check for language {options.lang}; "
                f"it has: {', '.join(f'{n} ({specs()[n].language})' for n in model.checks)}"
            )
        self._running = [name for name in dict.fromkeys(self.checks) if not options.silences(name)]

    @property
    def rule_names(self) -> tuple[str, ...]:
        """Each rule of its checks that is not ignored, as `check/rule`."""
        return tuple(
            f"{check}/{rule}"
            for check in self.checks
            for rule in self._options.rules_of(check)
            if rule not in self._options.ignored(check)
        )

    def with_options(self, **arguments: Any) -> Checker:
        """A checker on the same loaded models, with other keyword arguments of `gecnn.load`."""
        return Checker(self._model, with_arguments(self._options, **arguments))

    def with_words(self, words: Iterable[str]) -> Checker:
        """A checker on the same loaded models, with these words added to its dictionary."""
        listed = [words] if isinstance(words, str) else map(require_text, words)
        dictionary = self._options.dictionary.with_words(listed)
        return Checker(self._model, replace(self._options, dictionary=dictionary))

    def check(self, text: str) -> list[Finding]:
        """Findings in order. They do not overlap."""
        return next(self.check_many([text]))

    def check_many(self, texts: Iterable[str]) -> Iterator[list[Finding]]:
        """The findings of each text, read lazily and checked in batches."""
        if isinstance(texts, str):
            raise InputError("check_many takes several texts; use check for one")
        yield from check_whole(texts, self._options.lang, self.check_sentences)

    def check_sentences(self, sentences: Iterable[str]) -> Iterator[list[Finding]]:
        """The same for single sentences, with offsets within each. What only a whole text shows is
        left to the caller: lines, other languages, and which unknown words are its terms."""
        if isinstance(sentences, str):
            raise InputError("check_sentences takes several sentences; use check for one")
        for batch in sentence_batches(sentences, _BATCH_BYTES):
            yield from self._run(batch)

    def correct(self, text: str) -> str:
        """`text` with the safe findings fixed."""
        return apply_fixes(text, self.check(text))

    def unknown_words(self, words: Iterable[str]) -> list[str]:
        """Those that are neither known English, nor well-known misspellings, nor in the user's
        dictionary."""
        speller, dictionary = cast(Tagger, self._model.tagger().model), self._options.dictionary
        unknown = filter(speller.may_be_term, [words] if isinstance(words, str) else words)
        return [word for word in unknown if not speller.is_listed(word, dictionary)]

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
        if (check := check or rankers()[0]) not in rankers():
            raise OptionError(f"{check} ranks no words: choose from {', '.join(rankers())}")
        if not isinstance(top, int) or top < 1:
            raise OptionError(f"top must be a positive whole number, not {top!r}")
        ranker = self._model[check].model
        queries = (_query(*place, ranker.margin) for place in places)
        while batch := list(islice(queries, _BATCH_QUERIES)):
            mends = self._mends(check, Batch([q.sentence for q in batch], self._options))
            mended = [
                Mended(sentence, (f for f in own if f.end <= start or end <= f.start)).query(
                    start, end
                )
                for (sentence, start, end), own in zip(batch, mends, strict=True)
            ]
            ranked = ranker.suggest(mended, top)
            for (sentence, start, end), words in zip(batch, ranked, strict=True):
                known = sentence_language(sentence[start:end]) == ranker.spec.language
                yield self._spelt(words) if known else []

    def tag(self, text: str, *, tokenized: bool = False) -> list[list[Token]]:
        """English sentences of tagged tokens. `tokenized` text has a sentence a line, and spaces
        between its tokens."""
        require_text(text)
        if tokenized:
            places = [
                line.span() for line in re.finditer(r"[^\r\n]+", text) if line[0].strip(" \t")
            ]
        else:
            places = list(sentence_spans(text))
        batch = Batch([text[start:end] for start, end in places], self._options)
        check = self._model.tagger()
        tagged = cast(Tagger, check.model).tag(check, batch, tokenized=tokenized)
        return [
            [replace(token, start=token.start + at, end=token.end + at) for token in tokens]
            for (at, _), tokens in zip(places, tagged, strict=True)
        ]

    def _spelt(self, words: list[Suggestion]) -> list[Suggestion]:
        if "-" not in self._options.lang:
            return words
        return cast(Tagger, self._model.tagger().model).in_dialect(words, self._options.lang)

    def _run(self, batch: list[str]) -> list[list[Finding]]:
        lang = self._options.lang.partition("-")[0]
        codes = [own and (sentence_language(own) if lang == "auto" else lang) for own in batch]
        found: list[list[Finding]] = [[] for _ in batch]
        for code in dict.fromkeys(specs()[name].language for name in self._running):
            rows = [row for row, own in enumerate(codes) if own == code]
            sentences = [batch[row] for row in rows]
            find, most = partial(self._find, sentences, code), languages()[code].batch_characters
            results = in_shares(find, sentences, most) if rows else []
            for row, findings in zip(rows, results, strict=True):
                found[row] = findings
        return found

    def _find(self, sentences: Sequence[str], language: str, share: slice) -> list[list[Finding]]:
        batch, found = Batch(sentences[share], self._options), []
        for spec in (specs()[name] for name in self._running):
            if spec.language != language:
                continue
            if spec.reads:
                mended, own = batch.once(
                    ("mended", spec.reads), partial(self._mend, spec.name, batch)
                )
                results = zip(mended, self._model[spec.name].find(own), strict=True)
                found.append([r and [*m.restore(r, amends=spec.amends)] for m, r in results])
            else:
                found.append(batch.once(spec.name, partial(self._model[spec.name].find, batch)))
            if spec.rule_files and (rules := self._options.rules):
                spared = self._options.dictionary, self._options.ignored(spec.name)
                found.append([rules.findings(sentence, *spared) for sentence in batch.sentences])
        batch.close()
        amending = {name for name in self.checks if specs()[name].amends}
        return [likeliest([*chain(*row)], amending=amending) for row in zip(*found, strict=True)]

    def _mend(self, name: str, batch: Batch) -> tuple[list[Mended], Batch]:
        mended = list(map(Mended, batch.sentences, self._mends(name, batch)))
        return mended, replace(batch, sentences=[own.text for own in mended])

    def _mends(self, name: str, batch: Batch) -> list[list[Finding]]:
        """The findings that are made before this check reads, whatever threshold the user set."""
        if (first := specs()[name].reads) is None or batch.options.silences(first):
            return [[] for _ in batch.sentences]
        if batch.options.min_confidence is not None:
            batch = replace(batch, options=replace(batch.options, min_confidence=None))
        return batch.once(first, partial(self._model[first].find, batch))


def _query(text: str, start: int, end: int, margin: int) -> Query:
    size = len(require_text(text))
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
