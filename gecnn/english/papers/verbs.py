"""The verb paper's system: for each verb, logistic classifiers over its confusion set."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gecnn.documents.dictionaries import dictionary_key
from gecnn.english.choice.spec import VERB
from gecnn.english.papers.conjugation import VERB_TAGS, Conjugation
from gecnn.english.papers.features import Templates
from gecnn.english.papers.gaps import Gap
from gecnn.english.papers.tagging import PlainTagger
from gecnn.english.tokens import plain, token_spans
from gecnn.findings import Finding, Query, Suggestion
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import CheckModel, StoredPart
from gecnn.pipeline.registry import Spec
from gecnn.pipeline.storage import Checkpoint, Table, Tensors

LARGEST_K = 50
"""A finding's confidence is the number of verbs that beat the written one, over this."""
_MOST_SUGGESTIONS = 5
_WEIGHTS, _SETS, _FORMS, _CLUSTERS = "verbs.safetensors", "sets.tsv", "forms.tsv", "clusters.tsv"


@dataclass(frozen=True)
class Classifier:
    """One against the rest. Weight `i` is that of feature `hashes[i]` for class `classes[i]`."""

    hashes: NDArray[np.uint32]
    """In rising order."""
    classes: NDArray[np.uint8]
    weights: NDArray[np.float16]
    biases: NDArray[np.float32]

    def probabilities(self, hashes: Sequence[int]) -> NDArray[np.float64]:
        wanted, logits = np.array(hashes, np.uint32), self.biases.astype(np.float64)
        ends = self.hashes.searchsorted(wanted), self.hashes.searchsorted(wanted, "right")
        for first, last in zip(*ends, strict=True):
            logits[self.classes[first:last]] += self.weights[first:last]
        logs = -np.logaddexp(0, -logits)
        shares: NDArray[np.float64] = np.exp(logs - np.logaddexp.reduce(logs))
        return shares


@dataclass
class VerbClassifiers(CheckModel):
    spec = VERB
    format_version = 1
    sets: Mapping[str, Sequence[str]]
    """The classes of each verb's classifier. The verb itself is the first."""
    classifiers: Mapping[str, Classifier]
    conjugation: Conjugation
    templates: Templates
    tagger: PlainTagger

    @classmethod
    def load(cls, spec: Spec, checkpoint: Checkpoint) -> Self:
        arrays, scorer = checkpoint.arrays(_WEIGHTS), checkpoint.config["scorer"]
        sets = {row[0]: row for row in checkpoint.table(_SETS)}
        clusters = {word: path for word, path in checkpoint.table(_CLUSTERS)}  # noqa: C416
        templates = Templates(scorer["ngrams"], scorer["heads"], scorer["cluster_depths"], clusters)
        templates.names(
            ["we", "go"], ["PRP", "VBP"], 1
        )  # Settings that do not fit show only in use.
        own = {v: Classifier(*(arrays[f"{v}.{f.name}"] for f in fields(Classifier))) for v in sets}
        return cls(sets, own, Conjugation(checkpoint.table(_FORMS)), templates, PlainTagger())

    def parts(self) -> Iterator[StoredPart]:
        arrays = {f"{v}.{k}": a for v, c in self.classifiers.items() for k, a in vars(c).items()}
        yield Tensors(_WEIGHTS, arrays)
        yield Table(_SETS, self.sets.values())
        yield Table(_FORMS, self.conjugation.rows)
        yield Table(_CLUSTERS, self.templates.clusters.items())

    def entries(self) -> dict[str, Any]:
        scorer = {k: v for k, v in vars(self.templates).items() if k != "clusters"}
        return {"scorer": {"kind": "paper", **scorer}}

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        gaps = list(map(Gap.of, queries))
        tagged = self.tagger(gap.tokens if gap.word in self.conjugation else [] for gap in gaps)
        return [
            self._rank(gap, tags)[1][:top] if tags else []
            for gap, tags in zip(gaps, tagged, strict=True)
        ]

    def settled(self, batch: Batch) -> Iterator[tuple[int, Finding]]:
        sentences, accepted = batch.sentences, batch.options.dictionary.accepted
        spans = list(map(token_spans, sentences))
        rows = [[plain(s[a:b]) for a, b in own] for s, own in zip(sentences, spans, strict=True)]
        for number, (tokens, tags) in enumerate(zip(rows, self.tagger(rows), strict=True)):
            for at, (start, end) in enumerate(spans[number]):
                gap = Gap(tokens, at, sentences[number][start:end])
                # The `do` of `don't` is half a word, which no other verb can replace.
                joined = sentences[number][end : end + 1].isalpha()
                if joined or tags[at] not in VERB_TAGS or gap.word not in self.conjugation:
                    continue
                better, suggestions = self._rank(gap, tags)
                if better and suggestions and dictionary_key(gap.written) not in accepted:
                    finding = Finding(
                        start=start,
                        end=end,
                        text=gap.written,
                        check=VERB.name,
                        rule="choice",
                        message=f"Did you mean “{suggestions[0].text}”?",
                        confidence=min(round(better / LARGEST_K, 4), 1.0),
                        safe=False,
                        suggestions=suggestions[:_MOST_SUGGESTIONS],
                    )
                    yield number, finding

    def _rank(self, gap: Gap, tags: Sequence[str]) -> tuple[int, list[Suggestion]]:
        """How many verbs of the set beat the written one, and all the others, best first."""
        verb, tag = self.conjugation.read(gap.word, tags[gap.at])
        if verb not in self.sets:
            return 0, []
        hashes = self.templates.hashes([token.lower() for token in gap.tokens], tags, gap.at)
        shares = self.classifiers[verb].probabilities(hashes)
        order = np.argsort(-shares, kind="stable").tolist()
        forms: dict[str, float] = {}
        for i in order:
            form = self.conjugation.form(self.sets[verb][i], tag)
            if i and form != gap.word:
                forms.setdefault(form, shares.item(i))
        return order.index(0), gap.offer(list(forms), list(forms.values()))
