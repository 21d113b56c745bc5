"""The word-choice CRF, of which the verb and collocation checks each report a part."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Self

import numpy as np

from gecnn.documents.dictionaries import Dictionary
from gecnn.english.choice import reporting
from gecnn.english.choice.collocations import Collocations
from gecnn.english.choice.features import CHOICE_FEATURES, Draft, WordSpan
from gecnn.english.choice.head import ChoiceConfig, ChoiceHead
from gecnn.english.choice.pruning import APART, Pruning, ScoreBounds
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.register import Register
from gecnn.english.choice.spec import COLLOCATION, VERB
from gecnn.english.choice.thesaurus import OPEN_PARTS, PARTS, Thesaurus
from gecnn.english.dialects import in_dialect
from gecnn.english.parts import EnglishParts
from gecnn.english.passages import WINDOW, Passage, passage_batches, passages
from gecnn.english.tokens import cased_like, token_spans
from gecnn.findings import Query, Suggestion
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, LeastOdds, StoredPart
from gecnn.pipeline.lattices import EditLattices, Edits, shares_given_error
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint, Table
from gecnn.scorers.batches import batched
from gecnn.scorers.sharing import load_once

_HABITS = "habits.tsv"
_BATCH_QUERIES = 64

Ranking = list[tuple[Suggestion, float]]
"""Each word with its weight in the confusion prior."""


@dataclass(frozen=True, eq=False)
class ChoiceScorer:
    """Both checks mostly have the same one, which then reads a batch once for the two."""

    reader: ChoiceReader
    head: ChoiceHead

    def drafts(self, batch: Batch) -> list[tuple[list[Passage], Draft, ScoreBounds]]:
        encoder, _, lexicon = self.reader.shared
        found = []
        for own in passage_batches(batch, lexicon):
            tokens = [passage.sentence.tokens for passage in own]
            draft = self.reader.draft(tokens, batch.read(encoder, tokens))
            found.append((own, draft, ScoreBounds(draft, self.head)))
        return found


class CollocationModel(CheckModel):
    spec = COLLOCATION
    head: ChoiceHead
    format_version = 2
    pooled = needs_likely_fix = True
    reported, ranked = OPEN_PARTS.replace("v", ""), PARTS
    """The parts of speech of its findings, and of its suggestions."""

    def __init__(self, scorer: ChoiceScorer) -> None:
        self._scorer, self.reader = scorer, scorer.reader
        self.head, self.config = scorer.head, scorer.head.config
        self._lexicon = scorer.reader.shared.lexicon

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        config, names = ChoiceConfig(**checkpoint.config["scorer"]), checkpoint.config["crc32"]

        def load(*_: Path) -> ChoiceScorer:
            habits = [(written, meant) for written, meant in checkpoint.table(_HABITS)]
            thesaurus = Thesaurus.load(checkpoint)
            collocations = Collocations.load(checkpoint, thesaurus)
            shared, pruning = EnglishParts.load(checkpoint), Pruning.load(checkpoint)
            register = Register.load(checkpoint, shared.encoder.width)
            reader = ChoiceReader(shared, thesaurus, collocations, habits, pruning, register)
            return ChoiceScorer(reader, ChoiceHead(config, len(habits)).restore(checkpoint))

        return cls(load_once(checkpoint, load, *sorted(names), settings=repr(config)))

    def parts(self) -> Iterable[StoredPart]:
        own = self.reader
        tables = own.thesaurus, own.collocations, Table(_HABITS, own.habits)
        return *own.shared, *tables, own.pruner.pruning, own.register, self.head

    def propose(self, batch: Batch, least_odds: LeastOdds) -> Iterator[reporting.ChoiceProposal]:
        for own, draft, bounds in batch.once(self._scorer, partial(self._scorer.drafts, batch)):
            spans = self.reader.spans(draft, bounds.hopeful(least_odds, self.reported))
            if spans := [
                span for span in spans if reporting.stands_free(own[span.source], span.at)
            ]:
                lattices = EditLattices.build(
                    _edits(own, spans), self.head.span_scores(spans), self.head.ops
                )
                candidates = [candidate for span in spans for candidate in span.candidates]
                yield reporting.ChoiceProposal(
                    lattices,
                    own,
                    spans,
                    candidates,
                    self.reported,
                    batch.options.lang,
                    self.reader,
                )

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        """A score is the probability that this word is meant, if the written one is wrong."""
        return [[s for s, _ in own[:top]] for own in self.rank(queries, [[]] * len(queries))]

    def rank(self, queries: Sequence[Query], hints: Sequence[Sequence[str]]) -> list[Ranking]:
        """Every candidate. Each query's `hints` compete too, if their form fits."""
        found: list[Ranking] = []
        for batch in batched(range(len(queries)), lambda _: 1, _BATCH_QUERIES):
            own, positions = zip(*(self._around(queries[i]) for i in batch), strict=True)
            sentences = [passage.sentence.tokens for passage in own]
            spans = self.reader.asked(sentences, positions, self.ranked, [hints[i] for i in batch])
            counts = [len(span.candidates) for span in spans]
            shares = shares_given_error(self.head.ranking_scores(spans), counts)
            found += map(self._ranking, own, spans, shares)
        return found

    def family(self, word: str) -> set[str]:
        return self.reader.thesaurus.family(word)

    def in_dialect(self, words: list[Suggestion], lang: str) -> list[Suggestion]:
        return in_dialect(words, lang, self._lexicon)

    def _around(self, query: Query) -> tuple[Passage, int]:
        """The query's slice is one token, whatever it holds."""
        text, start, end = query
        before = token_spans(text[:start])[-WINDOW // 2 :]
        after = [(a + end, b + end) for a, b in token_spans(text[end:])[: WINDOW // 2 - 1]]
        (passage,) = passages(0, text, [*before, (start, end), *after], self._lexicon, Dictionary())
        return passage, len(before)

    def _ranking(self, passage: Passage, span: WordSpan, shares: Sequence[float]) -> Ranking:
        """Only the word is replaced, so one that needs the other article does not fit."""
        priors = dict(zip(span.candidates, span.features[:, CHOICE_FEATURES["prior"]], strict=True))
        rows = [
            (reporting.spelt(own, passage, "en", self._lexicon), share, priors[own])
            for own, share in reporting.by_lemma(span.candidates, shares)
            if reporting.fits_article(own, passage, span.at)
        ]
        written, total = passage.text[slice(*passage.spans[span.at])], sum(row[1] for row in rows)
        return [
            (Suggestion(cased_like(word, written), round(share / total, 6)), prior)
            for word, share, prior in rows
        ]


class VerbModel(CollocationModel):
    spec = VERB
    reported, ranked = "v", "vm"


def _edits(own: Sequence[Passage], spans: Sequence[WordSpan]) -> Edits:
    """Each reaches `APART` tokens, so that a path mends only one of two words so near."""
    sizes = np.array([len(passage.sentence.tokens) + APART for passage in own], np.int64)
    firsts = sizes.cumsum() - sizes
    numbers = np.arange(len(spans)).repeat([len(span.candidates) for span in spans])
    begins = np.array([firsts[span.source] + span.at for span in spans], np.int64)[numbers]
    return Edits(sizes, numbers, begins, begins + APART)
