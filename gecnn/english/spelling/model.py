"""The spelling CRF: from sentences to scored lattices of (word, tag) arcs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from gecnn.documents.dictionaries import Dictionary, dictionary_key
from gecnn.english.dialects import in_dialect
from gecnn.english.lexicon import Kin
from gecnn.english.parts import EnglishParts
from gecnn.english.passages import Passage, Sentence, is_accepted, passage_batches
from gecnn.english.spelling import guessing, reporting, tagging
from gecnn.english.spelling.candidates import SpellingProposer
from gecnn.english.spelling.edits import ErrorTables
from gecnn.english.spelling.features import Describer
from gecnn.english.spelling.head import SpellingConfig, SpellingHead
from gecnn.english.spelling.pruning import Survivors, prune
from gecnn.english.spelling.spans import SpanFinder
from gecnn.english.spelling.spec import SPELLING
from gecnn.english.spelling.tagger import TagInputs, WordHashes
from gecnn.english.spelling.terms import TermReader, TermTable
from gecnn.findings import Finding, Suggestion, Token
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import Check, CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.lattices import TRIGRAM_REACH, EditLattices
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint
from gecnn.scorers.arrays import Integers
from gecnn.scorers.encoder import Reading
from gecnn.scorers.memo import remembered
from gecnn.scorers.networks import HOPELESS
from gecnn.scorers.pieces import numbered

_TAG_BEAM = 8.0
_LATTICE_GAIN = 4.0
"""Nats that KenLM and the tags hardly ever add to a neural head's score."""


@dataclass(frozen=True)
class ScoredSpellings:
    lattices: EditLattices
    survivors: Survivors
    words: list[str]
    """What each of `lattices.arcs` writes."""


class SpellingModel(CheckModel):
    spec = SPELLING
    head: SpellingHead

    def __init__(
        self, shared: EnglishParts, tables: ErrorTables, terms: TermTable, head: SpellingHead
    ) -> None:
        self.shared, self.tables, self.head, self.config = shared, tables, head, head.config
        encoder, ngram, lexicon = shared
        plain = self.config.kind == "paper"
        self.finder = SpanFinder(
            SpellingProposer(
                lexicon,
                tables,
                terms,
                ngram,
                encoder.pieces,
                head.ops.numpy(head.caps()).tolist(),
                plain=plain,
            )
        )
        self.term_reader = TermReader(lexicon, terms)
        self._describe = Describer(lexicon, tables, self.term_reader).describe
        self._hashes = WordHashes(lexicon)
        self._ngram_word: Callable[[str], str] = remembered(shared.ngram_word, 1 << 14)

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        shared, tables = EnglishParts.load(checkpoint), ErrorTables.load(checkpoint)
        config = SpellingConfig(**checkpoint.config["scorer"])
        head = SpellingHead(config, shared.encoder, len(tables.habits))
        return cls(shared, tables, TermTable.load(checkpoint), head.restore(checkpoint))

    def parts(self) -> Iterable[StoredPart]:
        return *self.shared, self.tables, self.term_reader.terms, self.head

    def trained(self) -> Self:
        return type(self)(self.shared, self.tables, self.term_reader.terms, self.head)

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[reporting.SpellingProposal]:
        for passages in passage_batches(batch, self.shared.lexicon):
            yield self.proposal(batch, passages, least_odds)

    def proposal(
        self, batch: Batch, passages: list[Passage], least_odds: LeastOdds | None
    ) -> reporting.SpellingProposal:
        """Without `least_odds`, its lattices hold whole sentences."""
        scored = self.score(
            [passage.sentence for passage in passages],
            correct=self.config.mode != "tags",
            tag=self.config.mode != "pipeline",
            whole=least_odds is None,
            batch=batch,
            least_odds=least_odds,
        )
        return reporting.SpellingProposal(scored, passages, batch.options, self)

    def settled(self, batch: Batch) -> Iterator[tuple[int, Finding]]:
        for correction in reporting.looked_up(batch, self.finder):
            source = correction.source
            yield source, self.finding(batch.sentences[source], correction, 1.0)

    def merged(self, findings: list[Finding]) -> list[Finding]:
        return reporting.by_precedence(findings)

    def tag(self, check: Check, batch: Batch, *, tokenized: bool) -> list[list[Token]]:
        return tagging.tag(self, check, batch, tokenized=tokenized)

    def may_be_term(self, word: str) -> bool:
        """Whether it is neither a known word nor a well-known misspelling."""
        lower, entry = word.lower(), self.shared.lexicon[word.lower()]
        if not word.isalpha() or entry.known or (word[0].isupper() and entry.is_name):
            return False
        return not self.is_misspelling(lower)

    def is_misspelling(self, typed: str) -> bool:
        """Whether it is listed as one, is a wrongly made inflection, or writers were seen to
        correct it more than to use it. The lists of terms hold a few misspellings too."""
        term, times = self.term_reader.terms[typed], sum(self.tables.seen(typed).values())
        coined = any(kind == Kin.INFLECTION for _, kind in self.shared.lexicon.kin(typed))
        corrected = (times > 0 or coined) and max(times, 1) >= term.uses / 2
        return term.misspelt + corrected > min(term.n_lists, 2)

    def is_listed(self, word: str, dictionary: Dictionary) -> bool:
        key = dictionary_key(word)
        return key in dictionary.corrections or is_accepted(key, dictionary, self.shared.lexicon)

    def in_dialect(self, words: list[Suggestion], lang: str) -> list[Suggestion]:
        return in_dialect(words, lang, self.shared.lexicon)

    def wants_guesses(self, finding: Finding) -> bool:
        return guessing.wants_guesses(finding)

    def with_guesses(self, finding: Finding, guesses: Iterable[str], lang: str) -> Finding:
        return guessing.with_guesses(finding, guesses, self.shared.lexicon, lang)

    def score(
        self,
        sentences: Sequence[Sentence],
        *,
        correct: bool,
        tag: bool,
        whole: bool,
        batch: Batch | None = None,
        gold_tags: Integers | None = None,
        least_odds: LeastOdds | None = None,
    ) -> ScoredSpellings:
        """Lattices with edits if `correct`, and with tags if `tag`.

        Unless `whole`, they cover only the tokens near edits. In training, `gold_tags`
        (boundaries,) names the tags that pruning must spare, or holds -1. Lattices in which no
        edit comes near its `least_odds` are left out.
        """
        encoder, head, ops = self.shared.encoder, self.head, self.head.ops
        tokens, reading = [sentence.tokens for sentence in sentences], None
        if self.config.kind == "neural":
            reading = batch.read(encoder, tokens) if batch else encoder.read(tokens)
        spans = self.finder.spans(sentences, reading) if correct else self.finder.spans([])
        survivors, inputs = prune(
            spans, (encoder, reading) if reading else None, self.finder.proposer, self._describe
        )
        scores = head.edit_scores(inputs)
        if reading and not ops.training:
            plain = ops.numpy(scores)
            rows = np.flatnonzero(plain > HOPELESS)
            if least_odds:
                hopeful = survivors.only(rows)
                floors = np.array(list(map(cache(least_odds), hopeful.kinds())))
                rows = rows[hopeful.beside(plain[rows] > floors - _LATTICE_GAIN)]
            survivors, scores = survivors.only(rows), ops.take(scores, rows)

        reach = None if whole else TRIGRAM_REACH
        lattices = EditLattices.build(survivors.edits(tokens), scores, ops, reach)
        words, *neighbours = lattices.words(tokens)
        if self.config.kenlm and survivors.candidates:
            names = list(map(self._ngram_word, words))
            trigrams, gains = self.shared.ngram.expand(lattices.lattices, names)
            weighted = ops.weight("ngram_weight") * ops.asarray(gains)
            lattices = lattices.with_histories(trigrams, weighted)
        if tag and head.tags:
            fits = head.tag_fits(self._tag_inputs(lattices, [words, *neighbours], reading))
            plain = ops.numpy(fits)
            likely = plain > plain.max(1, keepdims=True) - _TAG_BEAM
            if gold_tags is not None:
                wanted = gold_tags[lattices.arcs.begins]
                likely[wanted >= 0, wanted[wanted >= 0]] = True
            lattices = lattices.with_labels(fits, likely, ops.weight("transitions"))
        return ScoredSpellings(lattices, survivors, words)

    def _tag_inputs(
        self, lattices: EditLattices, words: list[list[str]], reading: Reading | None
    ) -> TagInputs:
        tokens, types = numbered([word for side in words for word in side])
        inputs = TagInputs(self._hashes(tokens), types.reshape(3, -1))
        if reading is None:
            return inputs
        spans, rows = np.unique(
            lattices.arcs.begins << 32 | lattices.arcs.ends, return_inverse=True
        )
        gaps, vectors = (
            reading.gaps(*np.divmod(spans, 1 << 32)),
            self.shared.encoder.vectors(tokens),
        )
        return inputs._replace(context=(vectors, gaps, rows))
