"""The edits that the tuned encoder proposes to each English check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar, cast

import numpy as np

from gecnn.cascade.tuned.english_tags import (
    CHOICE,
    ENGLISH,
    RESPELL,
    SMALL,
    TRANSFORM,
    is_small,
    resembles,
    slot_edits,
)
from gecnn.cascade.tuned.proposers import LEAST_CHANCE, Candidate, ReadWindow, TagProposer
from gecnn.cascade.tuned.reading import TagReading, TunedEncoder
from gecnn.cascade.tuned.schemes import DELETE, INSERT, SlotEdit, Units, Window
from gecnn.documents.edits import Edit
from gecnn.english.choice.reporting import stands_free
from gecnn.english.choice.thesaurus import Link, Thesaurus
from gecnn.english.dialects import spelt_in
from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.model import GrammarModel
from gecnn.english.grammar.operations import WORD_CLASSES
from gecnn.english.grammar.reporting import GrammarWriter
from gecnn.english.grammar.rules import GrammarEdit, diagnose, exclusions
from gecnn.english.grammar.syntax import TaggedSentence
from gecnn.english.lexicon import Kin
from gecnn.english.passages import Passage, calm, passage_batches
from gecnn.english.tokens import cased_like, plain, tokenize
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.models import load_check
from gecnn.pipeline.storage import open_task

_LEAST_SHARE = 0.02
"""Of a word among those for its slot."""


class _EnglishEdits(TagProposer):
    scheme = ENGLISH

    def __init__(self) -> None:
        self._grammar = cast(GrammarModel, load_check(open_task("fast", "grammar")).model)
        self._operations = self._grammar.proposer.operations
        self._lexicon = self._grammar.shared.lexicon

    def windows(self, batch: Batch) -> list[Window]:
        return batch.once(ENGLISH, lambda: list(map(_window, self._passages(batch))))

    def slots(self, window: Window, corrected: str) -> list[SlotEdit]:
        meant = calm(tokenize(corrected), self._lexicon)
        typed = [plain(window.units.text[start:end]) for start, end in window.units.spans]
        return slot_edits(typed, meant, self._operations)

    def _passages(self, batch: Batch) -> list[Passage]:
        return [passage for own in passage_batches(batch, self._lexicon) for passage in own]

    def _tagged(self, batch: Batch, passages: Sequence[Passage]) -> list[TaggedSentence]:
        sentences = [passage.sentence for passage in passages]
        return self._grammar.tagged(batch, sentences) if sentences else []

    def _words(
        self, passage: Passage, reading: TagReading, tags: list[int], encoder: TunedEncoder
    ) -> Iterator[tuple[int, str]]:
        """Other whole words for the tokens that may need one of these tags."""
        doubts, lexicon = reading.tags[:, tags].sum(1), self._lexicon
        for at in np.flatnonzero(doubts > LEAST_CHANCE).tolist():
            typed = passage.sentence.tokens[at].lower()
            if typed.isalpha() and at not in passage.sentence.frozen and stands_free(passage, at):
                guesses = encoder.guesses(reading, at, False)
                words = (word.lower() for word, share in guesses if share > _LEAST_SHARE)
                for word in dict.fromkeys(words):
                    if lexicon.is_target(word) and len({*lexicon.americans([word, typed])}) > 1:
                        yield at, word

    def _replacement(self, passage: Passage, at: int, word: str, lang: str, kind: str) -> Edit:
        start, end = passage.spans[at]
        meant = spelt_in(self._lexicon.cased(word), lang, self._lexicon)
        return Edit(start, end, cased_like(meant, passage.text[start:end]), kind)


class SpellingEdits(_EnglishEdits):
    tags = (RESPELL,)
    habit_rule = "real-word"

    def candidates(
        self, batch: Batch, read: Sequence[ReadWindow], encoder: TunedEncoder
    ) -> Iterator[Candidate]:
        for passage, (_, reading) in zip(self._passages(batch), read, strict=True):
            for at, word in self._words(passage, reading, [RESPELL, SMALL], encoder):
                typed = passage.sentence.tokens[at].lower()
                kin = dict(self._lexicon.kin(typed)).get(word)
                of_grammar = word in self._operations.variants(typed) or (
                    word in WORD_CLASSES and typed in WORD_CLASSES
                )
                related = resembles(typed, word) if kin is None else kin <= Kin.DERIVATION
                if related and not of_grammar:
                    rule = "real-word" if self._lexicon[typed].known else "typo"
                    rule = "derivation" if kin == Kin.DERIVATION else rule
                    edit = self._replacement(passage, at, word, batch.options.lang, rule)
                    yield Candidate(passage.source, edit, rule)

    def allows(self, candidate: Candidate, sentence: str) -> bool:
        """Only the fast check knows which unlisted words are terms and names."""
        typed = sentence[candidate.edit.start : candidate.edit.end]
        return bool(candidate.finding) or self._lexicon[typed.lower()].known


class GrammarEdits(_EnglishEdits):
    habit_rule = "missing"

    def candidates(
        self, batch: Batch, read: Sequence[ReadWindow], encoder: TunedEncoder
    ) -> Iterator[Candidate]:
        proposer, found = self._grammar.proposer, []
        for passage, (_, reading) in zip(self._passages(batch), read, strict=True):
            own = self._edits(passage.sentence.tokens, reading, encoder)
            fitted = (proposer.fitted(edit, passage.sentence) for edit in own)
            if edits := list(dict.fromkeys(filter(None, fitted))):
                found.append((passage, edits))
        writer = GrammarWriter(batch.options, proposer)
        sentences = self._tagged(batch, [passage for passage, _ in found])
        for (passage, edits), sentence in zip(found, sentences, strict=True):
            diagnoses = [diagnose(edit, sentence, self._grammar.paradigms) for edit in edits]
            pairs = list(exclusions(edits, diagnoses))
            written = [writer.in_text(edit, passage) for edit in edits]
            for i, (edit, diagnosis) in enumerate(zip(edits, diagnoses, strict=True)):
                if made := writer.correction(passage, sentence, edit, diagnosis):
                    others = (written[sum(pair) - i] for pair in pairs if i in pair)
                    yield Candidate(
                        passage.source,
                        Edit(made.start, made.end, made.suggestions[0][0], diagnosis.kind),
                        made.rule,
                        made.message,
                        made.fixable,
                        list(filter(None, others)),
                    )

    def _edits(
        self, tokens: Sequence[str], reading: TagReading, encoder: TunedEncoder
    ) -> Iterator[GrammarEdit]:
        for at, gap in reading.words:
            chance = reading.gaps[at, INSERT] if gap else reading.tags[at, SMALL]
            typed = "" if gap else tokens[at]
            for guess, share in encoder.guesses(reading, at, gap) if chance > LEAST_CHANCE else ():
                word = guess.lower()
                if chance * share > LEAST_CHANCE and word != typed.lower():
                    for operation in self._operations.between(typed, word)[-1:]:
                        yield GrammarEdit(at, typed, self._operations.result(tokens[at], operation))
        for at, tag in np.argwhere(reading.tags[:, DELETE:] > LEAST_CHANCE).tolist():
            typed, tag = tokens[at], tag + DELETE
            doubled = at > 0 and typed.isalpha() and typed.lower() == tokens[at - 1].lower()
            if tag == DELETE and (typed.lower() in WORD_CLASSES or doubled):
                yield GrammarEdit(at, typed, "")
            elif tag >= TRANSFORM and (meant := self._operations.variants(typed)[tag - TRANSFORM]):
                yield GrammarEdit(at, typed, meant)


class CollocationEdits(_EnglishEdits):
    habit_rule = "word-choice"
    parts: ClassVar[tuple[str, ...]] = ("NN", "JJ", "RB")
    """How the Penn tags of its words begin."""

    def candidates(
        self, batch: Batch, read: Sequence[ReadWindow], encoder: TunedEncoder
    ) -> Iterator[Candidate]:
        found = []
        for passage, (_, reading) in zip(self._passages(batch), read, strict=True):
            words = self._words(passage, reading, [CHOICE], encoder)
            if own := [(at, word) for at, word in words if self._fits(passage, at, word)]:
                found.append((passage, own))
        sentences = self._tagged(batch, [passage for passage, _ in found])
        for (passage, own), sentence in zip(found, sentences, strict=True):
            for at, word in own:
                if sentence.tag(at).startswith(self.parts) and "NNP" not in sentence.tag(at):
                    edit = self._replacement(passage, at, word, batch.options.lang, "word-choice")
                    yield Candidate(passage.source, edit, "word-choice", fixable=True)

    @cached_property
    def _thesaurus(self) -> Thesaurus:
        return Thesaurus.load(open_task("fast", "collocation"))

    def _fits(self, passage: Passage, at: int, word: str) -> bool:
        """Another form of the word is a matter of grammar, and its opposite one of fact."""
        tokens, thesaurus = passage.sentence.tokens, self._thesaurus
        typed, before = tokens[at].lower(), tokens[at - 1].lower() if at else ""
        if is_small(typed) or word in WORD_CLASSES or not self._lexicon[typed].known:
            return False
        if before in INDEFINITE and self._grammar.proposer.indefinite(word) != before:
            return False
        meant = [entry for entry, _ in thesaurus.readings(word)]
        for entry, _ in thesaurus.readings(typed):
            targets, links = thesaurus.links(entry)
            opposed = (links[:, Link.OPPOSITE] > 0) & (links[:, Link.PRIOR] == 0)
            if entry in meant or np.isin(targets[opposed], meant).any():
                return False
        return True


class VerbEdits(CollocationEdits):
    parts = ("VB",)


def _window(passage: Passage) -> Window:
    """With single spaces, and with capitals calmed as they are in the passage's tokens."""
    places, text, spans = list(passage.spans), "", []
    done = places[0][0]
    for (start, end), token in zip(places, passage.sentence.tokens, strict=True):
        written = passage.text[start:end]
        text += " " * (done < start)
        spans.append((len(text), len(text) + len(written)))
        text += token if token != written and token.upper() == written else written
        done = end
    return Window(passage.source, places[0][0], done, Units(text, spans), places)
