"""Spelling's corrections in the writer's terms: the model's, the user's own, and the dialect's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from rapidfuzz.distance import OSA

from gecnn.english.dialects import DIALECTS, spelt_in
from gecnn.english.lexicon import UNLISTED
from gecnn.english.passages import Passage, passage_batches
from gecnn.english.spec import LANGUAGE
from gecnn.english.spelling.candidates import Candidate
from gecnn.english.spelling.reasons import reason
from gecnn.english.spelling.spans import SpanFinder
from gecnn.english.tokens import Span, cased_like, plain
from gecnn.findings import Finding
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.options import Options

if TYPE_CHECKING:
    from gecnn.english.spelling.model import ScoredSpellings, SpellingModel

_MOST_SUGGESTIONS = 5
_SHORT_NAME = 6
"""Shorter unknown words beside a slash are taken for parts of a path."""
_SHORTEST_SAFE = 5
"""Most shorter strings are one edit from some word, so that proves nothing."""
_LONG, _RARE, _SURE_OF_DERIVED = 8, 60, 0.98
_DIALECT_NAMES = {"en-US": "American", "en-GB": "British"}


class SpellingProposal:
    def __init__(
        self,
        scored: ScoredSpellings,
        passages: list[Passage],
        options: Options,
        model: SpellingModel,
    ) -> None:
        self.scored, self.lattices, self.passages = scored, scored.lattices, passages
        self._options, self._model, self._lexicon = options, model, model.shared.lexicon
        self._kinds, self._owners = scored.survivors.kinds(), self.lattices.edits.sentences
        self._firsts = self.lattices.edits.firsts[self._owners]

    def kind(self, detection: Detection) -> str:
        return self._kinds[detection.edits[0]]

    def describe(self, detection: Detection, confidence: float) -> Correction | None:
        lead, candidates = detection.edits[0], self.scored.survivors.candidates
        passage, best = self.passages[self._owners[lead]], candidates[lead]
        start, end = self._extent(lead)
        text, in_path = passage.text[start:end], passage.is_bound(start, end, "/\\")
        if any(space in text for space in ("\n", "\r", "\t", "  ")):
            return None  # Joining these words would change the layout.
        attested = (
            not (best.known or best.habit) and self._model.term_reader.terms[text.lower()].attested
        )
        if attested and not self._model.head.weighs_terms and self._model.may_be_term(text):
            return None
        if in_path and not best.known and len(text) < _SHORT_NAME:
            return None
        shares: dict[str, float] = {}
        for edit, share in zip(detection.edits, detection.shares, strict=True):
            left, right = self._extent(edit)
            meant = spelt_in(candidates[edit].text, self._options.lang, self._lexicon)
            fix = passage.text[start:left] + _fit(meant, passage, left, right)
            if (fix := fix + passage.text[right:end]) != text:
                shares[fix] = shares.get(fix, 0) + share
        if not shares:
            return None
        ranked = sorted(shares.items(), key=lambda item: -item[1])[:_MOST_SUGGESTIONS]
        misspelt = best.rule == "split" and "".join(text.lower().split()) != ranked[0][0].lower()
        message = LANGUAGE.fallback.message.format(meant=ranked[0][0]) if misspelt else ""
        # A name may be right however close it is to a word.
        fixable = (
            self._kinds[lead] != "name"
            and not in_path
            and self._is_evident(best, confidence * ranked[0][1])
        )
        contraction = best.rule == "apostrophe" and self._lexicon.is_target(best.text.lower())
        unknown = not (best.habit or contraction) and self._model.may_be_term(text)
        # A well-known misspelling of a long word only looks like another derivation.
        misspelling = not (best.known or unknown) and OSA.distance(text, ranked[0][0]) <= 2
        rule = "typo" if best.rule == "derivation" and misspelling else best.rule
        at = self.lattices.edits.begins.item(lead) - self._firsts.item(lead)
        before = passage.sentence.tokens[at - 1] if at else ""
        message = message or reason(rule, text, ranked[0][0], before, self._lexicon)
        return Correction(passage.source, start, end, rule, ranked, fixable, message, unknown)

    def _is_evident(self, candidate: Candidate, score: float) -> bool:
        """Whether something shows it to be an error, beyond that the typed word is unlikely."""
        typed, meant = candidate.written.lower(), candidate.text.lower()
        model, lexicon, reader = self._model, self._lexicon, self._model.term_reader
        listed = meant in model.tables.seen(typed) or reader.terms.lists_fix(typed, meant)
        listed |= candidate.rule == "inflection" and not candidate.known
        if candidate.habit or (listed and (candidate.known or model.is_misspelling(typed))):
            return True
        entry, features = lexicon[typed], reader.features(typed)
        used = entry.level <= _RARE or (entry.frequency > 0 and entry.capitals < 0.5)
        real = candidate.known or used or features.term.attested
        edits = 1 + (len(typed) >= _LONG)
        near = OSA.distance(typed, meant) <= edits or lexicon.sound(typed) == lexicon.sound(meant)
        # Many typos look derived, or match an old word, by chance. A fix that takes off an affix
        # or parts a compound suggests that it is no chance.
        undoes = meant in typed or " " in meant or "-" in meant
        by_chance = score >= _SURE_OF_DERIVED and not undoes
        obscure = features.term.obscure or entry.level < UNLISTED
        derived = (features.is_plausible or obscure) and not by_chance
        return near and typed.isalpha() and len(typed) >= _SHORTEST_SAFE and not (real or derived)

    def _extent(self, edit: int) -> Span:
        edits, first = self.lattices.edits, self._firsts.item(edit)
        passage: Passage = self.passages[self._owners[edit]]
        return passage.extent(edits.begins.item(edit) - first, edits.ends.item(edit) - first)


def looked_up(batch: Batch, finder: SpanFinder) -> Iterator[Correction]:
    """What the user's dictionary lists as wrong, and words of the dialect that was not chosen."""
    options = batch.options
    if options.dictionary.corrections or options.lang in DIALECTS:
        for passages in passage_batches(batch, finder.proposer.lexicon):
            for passage in passages:
                yield from _listed(passage, options) if options.dictionary.corrections else ()
                yield from _other_dialect(passage, options.lang, finder)


def by_precedence(findings: list[Finding]) -> list[Finding]:
    """Where they overlap, the user's own corrections win, then the model's, then dialect."""
    kept: list[Finding] = []
    for new in sorted(findings, key=lambda f: (f.rule != "dictionary", f.rule == "dialect")):
        if all(new.end <= old.start or old.end <= new.start for old in kept):
            kept.append(new)
    return sorted(kept, key=lambda finding: finding.start)


def _listed(passage: Passage, options: Options) -> Iterator[Correction]:
    for first, last, key in passage.runs():
        start, end = passage.extent(first, last)
        listed = options.dictionary.corrections.get(key, [])
        meant = [_fit(m, passage, start, end) if m.islower() else m for m in listed]
        if meant and passage.text[start:end] not in meant:
            shares = [(text, 1 / len(meant)) for text in meant]
            yield Correction(passage.source, start, end, "dictionary", shares, len(meant) == 1)


def _other_dialect(passage: Passage, lang: str, finder: SpanFinder) -> Iterator[Correction]:
    """Names, as in `Labour Party`, keep their spelling."""
    tokens = passage.sentence.tokens
    for i, token in enumerate(tokens if lang in DIALECTS else ()):
        name = token[0].isupper() and (i > 0 or "".join(tokens[1:2]).istitle())
        meant = spelt_in(token, lang, finder.proposer.lexicon)
        if meant == token or name or i in passage.sentence.frozen:
            continue
        start, end = passage.spans[i]
        if passage.is_bound(start, end, "/\\") or i in finder.foreign_tokens(passage.sentence):
            continue
        fix = _fit(meant, passage, start, end)
        message = f"The {_DIALECT_NAMES[lang]} spelling is “{fix}”."
        # A hyphenated word may be code, as `background-color` is.
        fixable = not passage.is_bound(start, end, "-")
        yield Correction(passage.source, start, end, "dialect", [(fix, 1.0)], fixable, message)


def _fit(meant: str, passage: Passage, start: int, end: int) -> str:
    """`meant` with the capitals of the text that it replaces, and the sentence's apostrophes."""
    cased = cased_like(meant, plain(passage.text[start:end]))
    nearby = passage.text[passage.spans[0][0] : passage.spans[-1][1]]
    return cased.replace("'", "’") if "’" in nearby or "“" in nearby else cased
