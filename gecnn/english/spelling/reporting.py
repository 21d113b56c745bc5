"""Spelling's corrections in the writer's terms: the model's, the user's own, and the dialect's."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.resources import files
from typing import TYPE_CHECKING

from gecnn.english.dialects import DIALECTS, spelt_in
from gecnn.english.lexicon import Lexicon
from gecnn.english.passages import Passage, passage_batches
from gecnn.english.spec import LANGUAGE
from gecnn.english.spelling.spans import SpanFinder
from gecnn.english.tokens import Span, cased_like, plain
from gecnn.findings import Finding
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import Correction
from gecnn.pipeline.detections import Detection
from gecnn.pipeline.options import Options

if TYPE_CHECKING:
    from gecnn.english.spelling.model import ScoredSpellings

_MOST_SUGGESTIONS = 5
_SHORT_NAME = 6
"""Shorter unknown words beside a slash are taken for parts of a path."""
_JARGON = frozenset(
    files("gecnn.english").joinpath("jargon.txt").read_text("utf-8").partition("\n")[2].split()
)
_DIALECT_NAMES = {"en-US": "American", "en-GB": "British"}


class SpellingProposal:
    def __init__(
        self, scored: ScoredSpellings, passages: list[Passage], options: Options, lexicon: Lexicon
    ) -> None:
        self.scored, self.lattices, self.passages = scored, scored.lattices, passages
        self._options, self._lexicon = options, lexicon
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
        if text.lower() in _JARGON and not best.habit:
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
        fixable = self._kinds[lead] != "name" and not in_path
        return Correction(passage.source, start, end, best.rule, ranked, fixable, message)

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
