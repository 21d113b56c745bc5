"""What is known of a training sentence, and which arcs of its lattice agree with that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from gecnn.corpora import Record
from gecnn.english.lexicon import Lexicon
from gecnn.english.passages import calm
from gecnn.english.spelling.model import ScoredSpellings
from gecnn.english.spelling.tagger import TAGS
from gecnn.english.tokens import TokenEdit, join_tokens, plain, token_spans, tokenize
from gecnn.scorers.arrays import Integers, Mask
from gecnn.training.metrics import in_scope

_TAG_IDS = {tag: i for i, tag in enumerate(TAGS)}


@dataclass(frozen=True)
class MarkedSentence:
    tokens: list[str]
    fixes: list[TokenEdit] = field(default_factory=list)
    tags: list[int] | None = None
    """-1 for a tag that is not known."""

    def pairs(self) -> Iterator[tuple[str, str]]:
        """(meant, typed), as words are written."""
        for first, last, meant in self.fixes:
            if meant:
                yield join_tokens(meant), join_tokens(self.tokens[first:last]).lower()


def from_treebank(record: Record, lexicon: Lexicon) -> MarkedSentence:
    fixes = [
        TokenEdit(i, i + 1, tuple(tokenize(meant.lower())) or None)
        for i, (token, meant) in enumerate(zip(record.tokens, record.meant, strict=True))
        if meant.lower() != token.lower()
    ]
    tokens = calm([plain(token) for token in record.tokens], lexicon)
    return MarkedSentence(tokens, fixes, [_TAG_IDS.get(tag, -1) for tag in record.tags])


def from_edits(record: Record, kinds: str, lexicon: Lexicon) -> MarkedSentence:
    """Errors of other kinds than the check's stay in, as text that it must leave alone."""
    spans = token_spans(record.text)
    fixes: list[TokenEdit] = []
    for edit in sorted(record.edits, key=lambda edit: edit[:2]):
        inside = [
            i for i, (start, end) in enumerate(spans) if start < edit.end and edit.start < end
        ]
        if inside and in_scope(edit, kinds) and (not fixes or fixes[-1].last <= inside[0]):
            before = record.text[spans[inside[0]][0] : edit.start]
            after = record.text[edit.end : spans[inside[-1]][1]]
            meant = tuple(tokenize(f"{before}{edit.fix}{after}".lower()))
            fixes.append(TokenEdit(inside[0], inside[-1] + 1, meant))
    return MarkedSentence(calm([plain(record.text[a:b]) for a, b in spans], lexicon), fixes)


def gold_tags(examples: Sequence[MarkedSentence]) -> Integers:
    """(boundaries,)"""
    return np.array(
        [t for e in examples for t in (*(e.tags or [-1] * len(e.tokens)), -1)], np.int64
    )


def agreeing_arcs(
    scored: ScoredSpellings, examples: Sequence[MarkedSentence], tags: Integers
) -> Mask:
    """Where the lattice lacks the right fix, keeping the text counts as right: a wrong
    suggestion is worse than none."""
    lattices, candidates = scored.lattices, scored.survivors.candidates
    wanted: dict[tuple[int, int], tuple[str, ...]] = {}
    free = np.zeros(len(tags), bool)
    offset = 0
    for example in examples:
        for first, last, meant in example.fixes:
            if meant is None:
                free[offset + first : offset + last] = True
            else:
                wanted[offset + first, offset + last] = meant
        offset += len(example.tokens) + 1

    right, optional, single = np.zeros((3, len(candidates)), bool)
    spans = zip(lattices.edits.begins.tolist(), lattices.edits.ends.tolist(), strict=True)
    for number, (span, candidate) in enumerate(zip(spans, candidates, strict=True)):
        right[number] = wanted.get(span) == tuple(token.lower() for token in candidate.tokens)
        optional[number] = free[slice(*span)].all()
        single[number] = span[1] - span[0] == len(candidate.tokens) == 1
    allowed, arcs = lattices.agreeing(right, optional), lattices.arcs
    if lattices.lattices.n_labels > 1:
        known = np.where(np.append(single, True)[arcs.edits], tags[arcs.begins], -1)
        known = known[lattices.origins]
        allowed &= (known < 0) | (known == lattices.lattices.labels)
    return allowed
