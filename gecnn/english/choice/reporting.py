"""Word choice's corrections in the writer's terms: with the case, dialect and article that fit."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from gecnn.english.choice.features import Replacement, WordSpan
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import FUNCTION_WORDS
from gecnn.english.choice.trigrams import article
from gecnn.english.dialects import spelt_in
from gecnn.english.lexicon import Lexicon
from gecnn.english.passages import Passage
from gecnn.english.tokens import cased_like
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.lattices import EditLattices

_MOST_SUGGESTIONS = 5
Shares = list[tuple[Replacement, float]]


@dataclass(frozen=True)
class ChoiceProposal:
    lattices: EditLattices
    passages: list[Passage]
    spans: list[WordSpan]
    candidates: list[Replacement]
    """One for each edit."""
    parts: str
    """The parts of speech that the check answers for."""
    lang: str
    reader: ChoiceReader

    def kind(self, detection: Detection) -> str:
        return self._ranked(detection)[0][0].kind

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        source, at, *_ = self.spans[self.lattices.edits.spans[detection.edits[0]]]
        passage, ranked = self.passages[source], self._ranked(detection)
        best, before = ranked[0][0], _before(passage, at)
        if best.part not in self.parts or at in passage.sentence.frozen:
            return None
        shown = [pair for pair in ranked[:_MOST_SUGGESTIONS] if pair[0].size == best.size]
        # The finding takes the article in where the best suggestion needs the other one.
        wider = not fits_article(best, passage, at)
        if not wider:
            shown = [pair for pair in shown if fits_article(pair[0], passage, at)]
        start, end = passage.extent(at - wider, at + best.size)
        text, gap = (
            passage.text[start:end],
            passage.text[start + len(before) : passage.spans[at][0]],
        )
        fixes = [
            (
                (article(own.words[0]) + gap) * wider
                + spelt(own, passage, self.lang, self.reader.shared.lexicon),
                p,
            )
            for own, p in shown
        ]
        rule = "preposition" if best.kind == "preposition" else "word-choice"
        shares = [(cased_like(fix, text), share) for fix, share in fixes]
        return Correction(
            passage.source,
            start,
            end,
            rule,
            shares,
            text.isprintable(),
            self._reason(passage.sentence.tokens, at, best, shares[0][0]),
        )

    def _reason(self, tokens: list[str], at: int, best: Replacement, fix: str) -> str:
        if best.size > 1:
            return f"“{tokens[at]}” usually takes its object without “{tokens[at + 1]}”."
        if best.is_preposition:
            return f"“{tokens[at]}” usually takes “{best.words[1]}” before its object."
        collocate = self.reader.collocate(tokens, at, best.lemma)
        if not collocate or collocate.lower() in FUNCTION_WORDS:
            return ""
        return f"“{collocate}” usually goes with “{' '.join(fix.split())}”, not “{tokens[at]}”."

    def _ranked(self, detection: Detection) -> Shares:
        return by_lemma((self.candidates[edit] for edit in detection.edits), detection.shares)


def by_lemma(candidates: Iterable[Replacement], shares: Iterable[float]) -> Shares:
    """The likeliest form of each lemma, with the share of all its forms. Best first."""
    merged: dict[object, tuple[Replacement, float]] = {}
    for own, share in sorted(zip(candidates, shares, strict=True), key=lambda pair: -pair[1]):
        best, total = merged.get(key := (own.lemma, own.size, own.words[1:]), (own, 0.0))
        merged[key] = best, total + share
    return sorted(merged.values(), key=lambda pair: -pair[1])


def fits_article(candidate: Replacement, passage: Passage, at: int) -> bool:
    before = _before(passage, at)
    return before not in ("a", "an") or before == article(candidate.words[0])


def spelt(candidate: Replacement, passage: Passage, lang: str, lexicon: Lexicon) -> str:
    """Where no dialect is chosen, in that of its sentence."""
    words = map(str.lower, passage.sentence.tokens)
    british = lang == "en-GB" or (lang != "en-US" and any(lexicon.american(w) != w for w in words))
    first = spelt_in(candidate.words[0], "en-GB" if british else "en", lexicon)
    return " ".join([first, *candidate.words[1:]])


def stands_free(passage: Passage, at: int) -> bool:
    """Whether the word is no part of a compound, a contraction or a path."""
    start, end = passage.spans[at]
    sides = passage.text[max(start - 1, 0) : start] + passage.text[end : end + 1]
    return not any(sign.isalnum() or sign in "-/\\_='’" for sign in sides)


def _before(passage: Passage, at: int) -> str:
    """The token before, in lower case unless it is a label, as in `Plan A`."""
    tokens = passage.sentence.tokens
    token = tokens[at - 1] if at else ""
    return token if at > 1 and tokens[at - 2].isalnum() else token.lower()
