"""The Penn tag of each intended word, on the best path through the corrections that are shown."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gecnn.english.passages import Sentence, passage_batches
from gecnn.english.spelling.tagger import TAGS
from gecnn.errors import OptionError
from gecnn.findings import Finding, Token
from gecnn.pipeline.batch import Batch
from gecnn.pipeline.checks import Check

if TYPE_CHECKING:
    from gecnn.english.spelling.model import ScoredSpellings, SpellingModel


def tag(model: SpellingModel, check: Check, batch: Batch, *, tokenized: bool) -> list[list[Token]]:
    """Each sentence's tokens, with offsets within it."""
    if model.config.mode == "spelling":
        raise OptionError("this model was trained with scorer.mode=spelling, and has no tags")
    tagged: list[list[Token]] = [[] for _ in batch.sentences]
    settled: list[list[Finding]] = [[] for _ in batch.sentences]
    for source, finding in check.settled(batch):
        settled[source].append(finding)
    for passages in passage_batches(batch, model.shared.lexicon, tokenized=tokenized):
        proposal = model.proposal(batch, passages, None)
        judged = list(check.judge(proposal, batch))
        found: dict[int, list[Finding]] = {}
        for source, finding, *_ in judged:
            found.setdefault(source, []).append(finding)
        shown = {
            p.source: model.merged(settled[p.source] + found.get(p.source, [])) for p in passages
        }
        accepted = [j.detection.edits[0] for j in judged if j.finding in shown[j.source]]
        if model.config.mode == "pipeline":
            tags = _corrected_tags(model, proposal.scored, [p.sentence for p in passages], accepted)
        else:
            tags = best_tags(proposal.scored, accepted)
        for passage, row in zip(passages, tags, strict=True):
            own = shown[passage.source]
            tagged[passage.source] += (
                Token(passage.text[start:end], start, end, tag, _meant(own, start, end))
                for (start, end), tag in zip(passage.spans, row, strict=True)
            )
    return tagged


def plain_tags(model: SpellingModel, sentences: Sequence[list[str]]) -> list[list[str]]:
    """Of plain tokens, with corrections turned off."""
    scored = model.score(list(map(Sentence, sentences)), correct=False, tag=True, whole=True)
    return best_tags(scored, [])


def best_tags(scored: ScoredSpellings, accepted: Sequence[int]) -> list[list[str]]:
    """A tag for each typed token, on the best path through exactly the `accepted` edits."""
    own, sizes = scored.lattices, scored.lattices.edits.sizes
    allowed = own.agreeing(np.isin(np.arange(len(own.edits)), accepted))
    paths = own.lattices.viterbi(own.scores, own.transitions, allowed)
    path = [arc for arcs in paths for arc in arcs]
    written: dict[tuple[int, int], list[tuple[str, str]]] = {}
    for arc, label in zip(own.origins[path].tolist(), own.lattices.labels[path], strict=True):
        span = own.arcs.begins.item(arc), own.arcs.ends.item(arc)
        written.setdefault(span, []).append((scored.words[arc], TAGS[label]))
    flat = [""] * int(sizes.sum())
    for (begin, end), chain in written.items():
        flat[begin:end] = _spread(chain, end - begin)
    return [flat[start : end - 1] for start, end in pairwise([0, *sizes.cumsum().tolist()])]


def _meant(findings: Sequence[Finding], start: int, end: int) -> str | None:
    """A finding's first token has its fix, and the others nothing."""
    covering = (f for f in findings if f.start < end and start < f.end)
    return next((f.suggestions[0].text if start <= f.start else "" for f in covering), None)


def _corrected_tags(
    model: SpellingModel, scored: ScoredSpellings, sentences: list[Sentence], accepted: list[int]
) -> list[list[str]]:
    """The pipeline's second stage, which sees nothing but the corrected words."""
    edits, owners = scored.lattices.edits, scored.lattices.edits.sentences
    plans = [[(1, [token]) for token in sentence.tokens] for sentence in sentences]
    for edit in sorted(accepted, key=lambda edit: -edits.begins[edit]):
        first, last = np.array([edits.begins[edit], edits.ends[edit]]) - edits.firsts[owners[edit]]
        meant = list(scored.survivors.candidates[edit].tokens)
        plans[owners[edit]][first:last] = [(last - first, meant)]
    rows = plain_tags(model, [[token for _, meant in plan for token in meant] for plan in plans])
    return [
        [t for n, meant in plan for t in _spread([(m, next(tags)) for m in meant], n)]
        for plan, tags in zip(plans, map(iter, rows), strict=True)
    ]


def _spread(meant: Sequence[tuple[str, str]], n_typed: int) -> list[str]:
    """Tags for `n_typed` tokens that stand for the (token, tag) pairs of `meant`.

    Where the counts differ, all take the tag of the last word meant, a clitic aside.
    """
    if len(meant) == n_typed:
        return [tag for _, tag in meant]
    words = [tag for token, tag in meant if "'" not in token]
    return [(words or [meant[0][1]])[-1]] * n_typed
