"""The verb and collocation checks: findings and suggestions for sentences as written."""

from __future__ import annotations

import threading
import weakref
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from gecnn.documents.dictionaries import dictionary_key
from gecnn.english.choice.evidence import N_EVIDENCE, Arc, Case, Draft
from gecnn.english.choice.model import ChoiceModel
from gecnn.english.choice.sieve import APART, Sieve
from gecnn.english.choice.thesaurus import PARTS
from gecnn.english.choice.trigrams import article
from gecnn.english.dialects import spelt_in
from gecnn.english.spelling.passages import calm
from gecnn.english.tokens import LazySpans, Span, cased_like, plain, token_spans, tokenize
from gecnn.findings import Finding, Query, Suggestion
from gecnn.options import Options
from gecnn.scorers.batches import batched
from gecnn.scorers.calibration import Calibration
from gecnn.storage import Checkpoint

_BATCH_TOKENS, _BATCH_QUERIES, _WINDOW = 13_000, 64, 96
_MOST_SUGGESTIONS, _NEGLIGIBLE = 5, 1e-3

Ranking = list[tuple[Suggestion, NDArray[np.float64]]]

# Both checks mostly have one model, which then reads a batch once for the two.
_models: weakref.WeakValueDictionary[str, ChoiceModel] = weakref.WeakValueDictionary()
_last = threading.local()


class _Passage(NamedTuple):
    source: int
    text: str
    spans: Sequence[Span]
    tokens: list[str]

    def before(self, at: int) -> str:
        """The token before, in lower case unless it is a label, as in `Plan A`."""
        token = self.tokens[at - 1] if at else ""
        return token if at > 1 and self.tokens[at - 2].isalnum() else token.lower()


class _Doubt(NamedTuple):
    passage: _Passage
    at: int
    rivals: list[tuple[float, Arc]]
    """With their marginals, the likeliest first."""


class ChoiceCheck:
    def __init__(self, name: str, model: ChoiceModel, calibration: Calibration) -> None:
        self.name, self.model, self.calibration = name, model, calibration

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> ChoiceCheck:
        with checkpoint.reading():
            config = checkpoint.config
            key = repr(
                [
                    config["scorer"],
                    *((checkpoint.file(name), n) for name, n in config["crc32"].items()),
                ]
            )
            model = _models.get(key) or _models.setdefault(key, ChoiceModel.load(checkpoint))
            return cls(checkpoint.task, model, Calibration(**config["calibration"]))

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        for doubt in self._doubts(sentences, options.min_confidence):
            finding, written = self._finding(doubt, options), doubt.passage.tokens[doubt.at]
            accepted = dictionary_key(written) in options.dictionary.accepted
            if self.calibration.shows_fix(finding, options.min_confidence) and not accepted:
                found[doubt.passage.source].append(finding)
        return [own and sorted(own, key=lambda finding: finding.start) for own in found]

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        for doubt in self._doubts(sentences, 0):
            yield doubt.passage.source, self._finding(doubt, Options()), *_weigh(doubt)

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        """A score is the probability that this word is meant, if the written one is wrong."""
        return [[s for s, _ in own[:top]] for own in self.rank(queries, [[]] * len(queries))]

    @torch.no_grad()
    def rank(self, queries: Sequence[Query], hints: Sequence[Sequence[str]]) -> list[Ranking]:
        """Every rival, with its evidence. Each query's `hints` compete too, if their form fits."""
        parts, found = "v" if self.name == "verb" else PARTS, []
        for batch in batched(range(len(queries)), lambda _: 1, _BATCH_QUERIES):
            passages, places = zip(*(self._around(queries[i]) for i in batch), strict=True)
            sentences = [passage.tokens for passage in passages]
            cases = self.model.examiner.asked(sentences, places, parts, [hints[i] for i in batch])
            marginals = self.model.head(cases).marginals(changing=True)
            found += list(map(self._ranked, passages, cases, marginals))
        return found

    def _around(self, query: Query) -> tuple[_Passage, int]:
        """The place is one token, whatever it holds."""
        text, start, end = query
        before = token_spans(text[:start])[-_WINDOW // 2 :]
        after = [(a + end, b + end) for a, b in token_spans(text[end:])[: _WINDOW // 2]]
        spans = [*before, (start, end), *after]
        return self._passage(0, text, spans, [plain(text[a:b]) for a, b in spans]), len(before)

    def _passages(self, sentences: Sequence[str]) -> Iterator[_Passage]:
        for source, text in enumerate(sentences):
            spans, tokens = LazySpans(text), tokenize(text)
            for first in range(0, len(tokens), _WINDOW):
                own = slice(first, first + _WINDOW)
                window = spans[own] if len(tokens) > _WINDOW else spans
                yield self._passage(source, text, window, tokens[own])

    def _passage(
        self, source: int, text: str, spans: Sequence[Span], tokens: list[str]
    ) -> _Passage:
        shouted = len(tokens) > 1 and sum(map(str.isupper, tokens)) * 2 > len(tokens)
        return _Passage(
            source, text, spans, calm(tokens, self.model.examiner.lexicon) if shouted else tokens
        )

    def _ranked(self, passage: _Passage, case: Case, marginals: Sequence[float]) -> Ranking:
        """Only the word is replaced, so one that needs the other article does not fit."""
        before, written = passage.before(case.at), passage.text[slice(*passage.spans[case.at])]
        if modals := self.model.examiner.modals(passage.tokens, case.at):
            return [
                (
                    Suggestion(cased_like(word, written), round(modals[word], 6)),
                    np.zeros(N_EVIDENCE),
                )
                for word in sorted(modals, key=lambda word: -modals[word])
            ]
        fitting = [
            (p, arc)
            for p, arc in _by_lemma(case, marginals)
            if before not in ("a", "an") or before == article(arc.words[0])
        ]
        total, british = sum(p for p, _ in fitting), self._is_british(passage, "en")
        rows = dict(zip(case.arcs, case.evidence, strict=True))
        return [
            (
                Suggestion(cased_like(self._spelt(arc, british), written), round(p / total, 6)),
                rows[arc],
            )
            for p, arc in fitting
        ]

    def _drafts(self, sentences: Sequence[str]) -> list[tuple[list[_Passage], Draft, Sieve]]:
        key = id(self.model), tuple(sentences)
        # The other check takes the memo away, so that no text stays in memory for long.
        memo, _last.memo = getattr(_last, "memo", None), None
        if memo is None or memo[0] != key:
            drafts = []
            for batch in batched(
                self._passages(sentences), lambda p: len(p.tokens) + 1, _BATCH_TOKENS
            ):
                draft = self.model.examiner.draft([passage.tokens for passage in batch])
                drafts.append((batch, draft, Sieve(draft, self.model.head)))
            memo = _last.memo = key, self.model, drafts
        return list(memo[2])

    def _doubts(self, sentences: Sequence[str], least: float | None) -> Iterator[_Doubt]:
        """This check's own, but for some that cannot reach the confidence `least`."""
        verbs, least_odds = self.name == "verb", partial(self.calibration.least_odds, least=least)
        for batch, draft, sieve in self._drafts(sentences):
            cases = self.model.examiner.cases(draft, sieve.hopeful(least_odds, verbs=verbs))
            cases = [case for case in cases if _stands_free(batch[case.source], case)]
            with torch.no_grad():
                marginals = self.model.head(cases).marginals() if cases else []
            taken: set[tuple[int, int]] = set()
            for case, own in sorted(
                zip(cases, marginals, strict=True), key=lambda pair: -sum(pair[1])
            ):
                if sum(own) > _NEGLIGIBLE and (case.source, case.at) not in taken:
                    taken |= {(case.source, case.at + n) for n in range(1 - APART, APART)}
                    rivals = _by_lemma(case, own)
                    if (rivals[0][1].part == "v") == verbs:
                        yield _Doubt(batch[case.source], case.at, rivals)

    def _finding(self, doubt: _Doubt, options: Options) -> Finding:
        (passage, at, rivals), (total, kind) = doubt, _weigh(doubt)
        confidence, best = self.calibration.confidence(total, kind), rivals[0][1]
        british, spans = self._is_british(passage, options.lang), passage.spans
        before = passage.before(at)
        # The finding takes the article in where a suggestion needs the other one.
        shown = [(p, arc) for p, arc in rivals[:_MOST_SUGGESTIONS] if arc.size == best.size]
        wider = before in ("a", "an") and before != article(best.words[0])
        if before in ("a", "an") and not wider:
            shown = [(p, arc) for p, arc in shown if article(arc.words[0]) == before]
        start, end = spans[at - wider][0], spans[at + best.size - 1][1]
        text, gap = passage.text[start:end], passage.text[spans[at - wider][1] : spans[at][0]]
        suggestions = [
            Suggestion(
                cased_like((article(arc.words[0]) + gap) * wider + self._spelt(arc, british), text),
                round(confidence * marginal / total, 4),
            )
            for marginal, arc in shown
        ]
        meant = " ".join(suggestions[0].text.split())
        return Finding(
            start=start,
            end=end,
            text=text,
            check=self.name,
            rule="preposition" if kind == "preposition" else "word-choice",
            message=f"“{meant}” may be the better choice here.",
            confidence=round(confidence, 4),
            safe=options.unsafe_fixes
            and suggestions[0].score >= self.calibration.fix
            and text.isprintable(),
            suggestions=suggestions,
        )

    def _is_british(self, passage: _Passage, lang: str) -> bool:
        american = self.model.examiner.lexicon.american
        return lang == "en-GB" or (
            lang != "en-US" and any(american(t) != t for t in map(str.lower, passage.tokens))
        )

    def _spelt(self, arc: Arc, british: bool) -> str:
        first = spelt_in(arc.words[0], "en-GB" if british else "en", self.model.examiner.lexicon)
        return " ".join([first, *arc.words[1:]])


def _weigh(doubt: _Doubt) -> tuple[float, str]:
    """The probability of a change, and the group in which that is calibrated."""
    best = doubt.rivals[0][1]
    kind = "habit" if best.habit >= 0 else "preposition" if best.is_preposition else best.part
    return sum(marginal for marginal, _ in doubt.rivals), kind


def _by_lemma(case: Case, marginals: Sequence[float]) -> list[tuple[float, Arc]]:
    """The likeliest form of each lemma, with the marginal of all its forms. Best first."""
    merged: dict[tuple[str, int, tuple[str, ...]], tuple[float, Arc]] = {}
    for marginal, arc in sorted(zip(marginals, case.arcs, strict=True), key=lambda pair: -pair[0]):
        key = arc.lemma, arc.size, arc.words[1:]
        total, best = merged.get(key, (0.0, arc))
        merged[key] = total + marginal, best
    return sorted(merged.values(), key=lambda pair: -pair[0])


def _stands_free(passage: _Passage, case: Case) -> bool:
    """Whether the word is no part of a compound, a contraction or a path."""
    start, end = passage.spans[case.at]
    sides = passage.text[max(start - 1, 0) : start] + passage.text[end : end + 1]
    return not any(sign.isalnum() or sign in "-/\\_='’" for sign in sides)
