"""The verb paper's system: for each verb, logistic classifiers over its confusion set."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gecnn.documents.dictionaries import dictionary_key
from gecnn.english.papers.conjugation import VERB_TAGS, Conjugation
from gecnn.english.papers.features import Templates
from gecnn.english.papers.gaps import Gap
from gecnn.english.papers.tagging import Tagger
from gecnn.english.tokens import plain, token_spans
from gecnn.findings import Finding, Query, Suggestion
from gecnn.options import Options
from gecnn.scorers.calibration import Calibration
from gecnn.storage import Checkpoint, write_arrays, write_table

NAME = "verb"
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
class VerbClassifiers:
    sets: Mapping[str, Sequence[str]]
    """The classes of each verb's classifier. The verb itself is the first."""
    classifiers: Mapping[str, Classifier]
    conjugation: Conjugation
    templates: Templates
    tagger: Tagger
    calibration: Calibration

    @classmethod
    def load(cls, checkpoint: Checkpoint) -> VerbClassifiers:
        with checkpoint.reading():
            arrays, scorer = checkpoint.arrays(_WEIGHTS), checkpoint.config["scorer"]
            sets = {row[0]: row for row in checkpoint.table(_SETS)}
            clusters = {word: path for word, path in checkpoint.table(_CLUSTERS)}  # noqa: C416
            check = cls(
                sets,
                {
                    v: Classifier(*(arrays[f"{v}.{f.name}"] for f in fields(Classifier)))
                    for v in sets
                },
                Conjugation(checkpoint.table(_FORMS)),
                Templates(scorer["ngrams"], scorer["heads"], scorer["cluster_depths"], clusters),
                Tagger(),
                Calibration(**checkpoint.config["calibration"]),
            )
            # Settings that do not fit show only in use.
            check.templates.names(["we", "go"], ["PRP", "VBP"], 1)
        return check

    def save(self, folder: Path) -> dict[str, Any]:
        """Write the model's files, and give its entries of the config."""
        arrays = {f"{v}.{k}": a for v, c in self.classifiers.items() for k, a in vars(c).items()}
        write_arrays(folder / _WEIGHTS, arrays)
        write_table(folder / _SETS, self.sets.values())
        write_table(folder / _FORMS, self.conjugation.rows)
        write_table(folder / _CLUSTERS, self.templates.clusters.items())
        scorer = {k: v for k, v in vars(self.templates).items() if k != "clusters"}
        return {"scorer": {"kind": "paper", **scorer}, "calibration": asdict(self.calibration)}

    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        gaps = list(map(Gap.of, queries))
        tagged = self.tagger(gap.tokens if gap.word in self.conjugation else [] for gap in gaps)
        return [
            self._rank(gap, tags)[1][:top] if tags else []
            for gap, tags in zip(gaps, tagged, strict=True)
        ]

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        found: list[list[Finding]] = [[] for _ in sentences]
        for number, finding, confidence, _ in self.marginals(sentences):
            accepted = dictionary_key(finding.text) in options.dictionary.accepted
            if self.calibration.shows(confidence, options.min_confidence) and not accepted:
                found[number].append(finding)
        return found

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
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
                if better and suggestions:
                    finding = Finding(
                        start=start,
                        end=end,
                        text=gap.written,
                        check=NAME,
                        rule="choice",
                        message=f"Did you mean “{suggestions[0].text}”?",
                        confidence=min(round(better / LARGEST_K, 4), 1.0),
                        safe=False,
                        suggestions=suggestions[:_MOST_SUGGESTIONS],
                    )
                    yield number, finding, finding.confidence, finding.rule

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
