"""The grammar CRF: from sentences to lattices in which a sentence's edits are decoded together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Self

import numpy as np

from gecnn.english.grammar.candidates import GrammarProposer, Proposed
from gecnn.english.grammar.features import describe
from gecnn.english.grammar.forms import Paradigms
from gecnn.english.grammar.habits import GrammarHabits
from gecnn.english.grammar.head import GrammarConfig, GrammarHead
from gecnn.english.grammar.operations import Operations
from gecnn.english.grammar.reporting import GrammarProposal
from gecnn.english.grammar.rules import Diagnosed, diagnose, exclusions
from gecnn.english.grammar.spec import GRAMMAR
from gecnn.english.grammar.syntax import TaggedSentence
from gecnn.english.grammar.tagger import GrammarTagger
from gecnn.english.parts import EnglishParts
from gecnn.english.passages import Sentence, passage_batches
from gecnn.english.spelling.tagger import TAGS
from gecnn.findings import Finding
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.lattices import TRIGRAM_REACH, EditLattices, Edits
from gecnn.pipeline.merging import likeliest
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.arrays import Floats
from gecnn.scorers.batches import batched
from gecnn.scorers.ops import Array

_BATCH_TOKENS = 2000
"""The tagger's arrays for so many stay in the processor's cache."""
_LATTICE_GAIN = 0.7
"""Nats that a sentence's other edits hardly ever add to the head's score."""
_NEAR = 2 * TRIGRAM_REACH
"""In positions, which count gaps as well as tokens."""


class GrammarModel(CheckModel):
    spec = GRAMMAR
    head: GrammarHead
    needs_likely_fix = True

    def __init__(self, proposer: GrammarProposer, head: GrammarHead) -> None:
        self.proposer, self.head, self.config = proposer, head, head.config
        self.shared, self.paradigms = proposer.operations.shared, proposer.operations.paradigms

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        shared, habits = EnglishParts.load(checkpoint), GrammarHabits.load(checkpoint)
        operations = Operations(shared, Paradigms.load(checkpoint))
        tagger = GrammarTagger(shared.encoder).restore(checkpoint)
        head = GrammarHead(GrammarConfig(**checkpoint.config["scorer"]), len(habits.listed))
        return cls(GrammarProposer(operations, tagger, habits), head.restore(checkpoint))

    def parts(self) -> Iterable[StoredPart]:
        return *self.shared, self.paradigms, self.proposer.tagger, self.proposer.habits, self.head

    def merged(self, findings: list[Finding]) -> list[Finding]:
        return likeliest(findings, amending=(self.spec.name,))

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[GrammarProposal]:
        floor = cache(least_odds)
        for many in passage_batches(batch, self.shared.lexicon):
            for passages in batched(many, lambda own: len(own.sentence.tokens) + 1, _BATCH_TOKENS):
                sentences = [passage.sentence for passage in passages]
                reading = batch.read(self.shared.encoder, [own.tokens for own in sentences])
                proposed = self.proposer.propose(sentences, reading)
                inputs = describe(proposed, sentences, self.proposer)
                scores = self.head.edit_scores(inputs)
                hopes = (scores + _LATTICE_GAIN).tolist()
                pruned = (
                    _hopeful(own, hopes, floor) for own in self.diagnosed(sentences, proposed)
                )
                if groups := [own for own in pruned if own.rows]:
                    rows = [row for own in groups for row in own.rows]
                    lattices, places = self.lattices(groups, scores[rows], inputs.ngram_gains[rows])
                    lattices = replace(lattices, edits=places)
                    yield GrammarProposal(lattices, groups, passages, batch.options, self.proposer)

    def tagged(self, batch: Batch, sentences: Sequence[Sentence]) -> list[TaggedSentence]:
        """With the Penn tags that the tagger gives them."""
        found = []
        for own in batched(sentences, lambda sentence: len(sentence.tokens) + 1, _BATCH_TOKENS):
            reading = batch.read(self.shared.encoder, [sentence.tokens for sentence in own])
            proposed = self.proposer.propose(own, reading)
            tags = [TAGS[tag] for tag in proposed.tags.argmax(1).tolist()]
            for sentence, first in zip(own, proposed.firsts.tolist(), strict=True):
                found.append(TaggedSentence(sentence.tokens, tags[first:][: len(sentence.tokens)]))
        return found

    def diagnosed(self, sentences: Sequence[Sentence], proposed: Proposed) -> Iterator[Diagnosed]:
        """The candidates, by sentence."""
        found, tags = proposed.candidates, [TAGS[tag] for tag in proposed.tags.argmax(1).tolist()]
        for number, group in groupby(range(len(found)), lambda row: found[row].sentence):
            tokens, first, rows = sentences[number].tokens, proposed.firsts.item(number), [*group]
            sentence = TaggedSentence(tokens, tags[first : first + len(tokens)])
            edits = [found[row].edit for row in rows]
            diagnoses = [diagnose(edit, sentence, self.paradigms) for edit in edits]
            yield Diagnosed(number, sentence, rows, edits, diagnoses)

    def lattices(
        self, groups: Sequence[Diagnosed], scores: Array, ngram_gains: Floats
    ) -> tuple[EditLattices, Edits]:
        """Each gap is a token that writes nothing. Of two edits that exclude each other, the first
        writes the text up to the second again, so that no path holds both. Also gives the edits
        without that."""
        sentences = [[t for token in own.sentence.tokens for t in ("", token)] for own in groups]
        begins, ends, writes, first = [], [], [], 0
        for own, tokens in zip(groups, sentences, strict=True):
            places = [edit.position for edit in own.edits]
            lasts = list(places)
            for pair in exclusions(own.edits, own.diagnoses):
                lasts[min(pair)] = max(lasts[min(pair)], places[max(pair)])
            for edit, place, last in zip(own.edits, places, lasts, strict=True):
                begins.append(first + place)
                ends.append(first + last + 1)
                writes.append([edit.meant, *tokens[place + 1 : last + 1]])
            first += len(tokens) + 1
        sizes, starts = np.array([len(tokens) + 1 for tokens in sentences]), np.array(begins)
        edits, ops = Edits(sizes, starts, starts, np.array(ends), writes), self.head.ops
        # The head has weighed each edit's own gain. The trigrams add what edits do to each other.
        weight = ops.weight("ngram_weight") * self.config.kenlm
        lattices = EditLattices.build(edits, scores - weight * ops.asarray(ngram_gains), ops, _NEAR)
        names = list(map(self.proposer.ngram_word, lattices.words(sentences)[0]))
        trigrams, gains = self.shared.ngram.expand(lattices.lattices, names)
        lattices = lattices.with_histories(trigrams, weight * ops.asarray(gains))
        return lattices, Edits(sizes, starts, starts, starts + 1)


def _hopeful(group: Diagnosed, hopes: Sequence[float], floor: LeastOdds) -> Diagnosed:
    """The edits that could be shown, and those that bear on them."""
    _, _, rows, edits, diagnoses = group
    leads = [i for i, own in enumerate(diagnoses) if hopes[rows[i]] > floor(own.kind)]
    tied = (
        {i for pair in exclusions(edits, diagnoses) if {*pair} & {*leads} for i in pair}
        if leads
        else ()
    )
    kept = [
        i
        for i, edit in enumerate(edits)
        if i in tied or any(abs(edit.position - edits[lead].position) <= _NEAR for lead in leads)
    ]
    return group._replace(
        rows=[rows[i] for i in kept],
        edits=[edits[i] for i in kept],
        diagnoses=[diagnoses[i] for i in kept],
    )
