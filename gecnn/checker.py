"""The checker: texts in, findings out."""

from __future__ import annotations

import os
import pkgutil
import re
import threading
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, cast

import torch

from gecnn.documents.languages import sentence_language
from gecnn.documents.lines import Lines
from gecnn.documents.sentences import sentence_spans
from gecnn.english.tokens import token_spans
from gecnn.errors import CheckpointError, InputError, OptionError
from gecnn.findings import Finding, Token, apply_fixes
from gecnn.options import CHECK_LANGUAGES, Options
from gecnn.scorers.calibration import Calibration
from gecnn.storage import open_model

if TYPE_CHECKING:
    from gecnn.english.spelling.check import SpellingCheck

_BATCH_CHARACTERS = 100_000
_BATCH_TEXTS = 1000
# Imported when first needed, so that one language does not pay for the other.
_CHECKS = {
    "spelling": "gecnn.english.spelling.check:SpellingCheck",
    "particle": "gecnn.japanese.particle.check:ParticleCheck",
}

if hasattr(os, "register_at_fork"):
    # OpenMP's threads do not survive a fork, and a child that waits for them hangs.
    os.register_at_fork(after_in_child=lambda: torch.set_num_threads(1))


class Check(Protocol):
    calibration: Calibration

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        """Findings in order, with offsets within each sentence."""

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        """Every doubt, to calibrate on: its sentence, its finding, its marginal and its kind."""


class Checker:
    """Made by `gecnn.load`. It can be shared between threads, and pickles as its settings."""

    def __init__(self, model: str | Path, options: Options) -> None:
        own = open_model(model)
        for checkpoint in own:
            if checkpoint.task not in list(_CHECKS):
                raise CheckpointError(
                    f"{checkpoint.path} holds a model for {checkpoint.task!r}, "
                    f"not for a check ({', '.join(_CHECKS)})"
                )
        self._model = model if model == "fast" else Path(model).resolve()
        self._options = options
        self._checkpoints = {c.task: c for c in (*open_model("fast"), *own)}
        offered = [
            name
            for name in self._checkpoints
            if options.lang == "auto" or options.lang.startswith(CHECK_LANGUAGES[name])
        ]
        self.checks: tuple[str, ...] = options.checks or tuple(offered)
        if not self.checks or not set(self.checks) <= set(offered):
            missing = "".join(f"{name} " for name in self.checks if name not in offered)
            raise OptionError(
                f"the model has no {missing}check for language {options.lang}; "
                f"it has: {', '.join(f'{n} ({CHECK_LANGUAGES[n]})' for n in self._checkpoints)}"
            )
        self._loaded: dict[str, Check] = {}
        self._lock = threading.Lock()
        # The shipped models wait for their language; a user's own must show damage at once.
        for checkpoint in own if model != "fast" else ():
            self._check(checkpoint.task)

    def __reduce__(self) -> tuple[Any, ...]:
        return Checker, (self._model, self._options)

    def check(self, text: str) -> list[Finding]:
        """Findings in order. They do not overlap."""
        return next(self.check_many([text]))

    def check_many(self, texts: Iterable[str]) -> Iterator[list[Finding]]:
        """The findings of each text, read lazily and checked in batches."""
        if isinstance(texts, str):
            raise InputError("check_many takes several texts; use check for one")
        waiting: deque[tuple[str, list[Finding]]] = deque()
        batch: list[tuple[str, int, list[Finding]]] = []
        size = 0
        for text in map(_require_text, texts):
            found: list[Finding] = []
            waiting.append((text, found))
            for start, end in sentence_spans(text):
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

    def correct(self, text: str) -> str:
        """`text` with the safe findings fixed."""
        return apply_fixes(text, self.check(text))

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
        tagged = cast("SpellingCheck", self._check("spelling")).tag(sentences, spans, self._options)
        return [
            [replace(token, start=token.start + at, end=token.end + at) for token in tokens]
            for (at, _), tokens in zip(places, tagged, strict=True)
        ]

    def _run(self, batch: list[tuple[str, int, list[Finding]]]) -> None:
        """Empty the batch, adding each sentence's findings to its text's."""
        lang = self._options.lang.partition("-")[0]
        languages = [sentence_language(item[0]) if lang == "auto" else lang for item in batch]
        for name in dict.fromkeys(self.checks):
            own = [
                item
                for item, it in zip(batch, languages, strict=True)
                if it == CHECK_LANGUAGES[name]
            ]
            results = (
                self._check(name).find([item[0] for item in own], self._options) if own else []
            )
            for (_, at, found), findings in zip(own, results, strict=True):
                found += (replace(f, start=f.start + at, end=f.end + at) for f in findings)
        batch.clear()

    def _check(self, name: str) -> Check:
        with self._lock:
            if name not in self._loaded:
                self._loaded[name] = pkgutil.resolve_name(_CHECKS[name]).load(
                    self._checkpoints[name]
                )
            return self._loaded[name]


def _require_text(text: object) -> str:
    if not isinstance(text, str):
        raise InputError(f"a text must be a str, not {type(text).__name__}")
    return text


def _between_spaces(line: str) -> list[tuple[int, int]]:
    return [token.span() for token in re.finditer(r"[^ \t]+", line)]


def _located(text: str, findings: Sequence[Finding]) -> list[Finding]:
    if not findings:
        return []
    findings, lines = sorted(findings, key=lambda f: (f.start, f.end)), Lines(text)
    places = (lines.locate(finding.start) for finding in findings)
    return [replace(f, line=n, column=c) for f, (n, c) in zip(findings, places, strict=True)]
