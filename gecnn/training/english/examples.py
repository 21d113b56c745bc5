"""What is known of a training sentence, and which arcs of its lattice agree with that."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from gecnn.corpora import Record
from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.model import Scored
from gecnn.english.spelling.passages import calm
from gecnn.english.spelling.tagging import TAGS
from gecnn.english.tokens import CLITICS, plain, token_spans, tokenize
from gecnn.scorers.word_arcs import Integers
from gecnn.training.metrics import in_scope

_TAG_IDS = {tag: i for i, tag in enumerate(TAGS)}


class Fix(NamedTuple):
    """Tokens `first:last` stand for `meant`, in lower case. None: for something unknown."""

    first: int
    last: int
    meant: tuple[str, ...] | None


@dataclass(frozen=True)
class Example:
    tokens: list[str]
    fixes: list[Fix] = field(default_factory=list)
    tags: list[int] | None = None
    """-1 for a tag that is not known."""

    def pairs(self) -> Iterator[tuple[str, str]]:
        """(meant, typed), as words are written."""
        for first, last, meant in self.fixes:
            if meant:
                yield join_tokens(meant), join_tokens(self.tokens[first:last]).lower()


def join_tokens(tokens: Sequence[str]) -> str:
    spaced = "".join(t if t.lower() in CLITICS else f" {t}" for t in tokens)
    return spaced.lstrip().replace(" - ", "-")


def from_treebank(record: Record, lexicon: Lexicon) -> Example:
    fixes = [
        Fix(i, i + 1, tuple(tokenize(meant.lower())) or None)
        for i, (token, meant) in enumerate(zip(record.tokens, record.meant, strict=True))
        if meant.lower() != token.lower()
    ]
    tokens = calm([plain(token) for token in record.tokens], lexicon)
    return Example(tokens, fixes, [_TAG_IDS.get(tag, -1) for tag in record.tags])


def from_edits(record: Record, kinds: str, lexicon: Lexicon) -> Example:
    """Errors of other kinds than the check's stay in, as text that it must leave alone."""
    spans = token_spans(record.text)
    fixes: list[Fix] = []
    for edit in sorted(record.edits, key=lambda edit: edit[:2]):
        inside = [
            i for i, (start, end) in enumerate(spans) if start < edit.end and edit.start < end
        ]
        if inside and in_scope(edit, kinds) and (not fixes or fixes[-1].last <= inside[0]):
            before = record.text[spans[inside[0]][0] : edit.start]
            after = record.text[edit.end : spans[inside[-1]][1]]
            meant = tuple(tokenize(f"{before}{edit.fix}{after}".lower()))
            fixes.append(Fix(inside[0], inside[-1] + 1, meant))
    return Example(calm([plain(record.text[a:b]) for a, b in spans], lexicon), fixes)


def gold_tags(examples: Sequence[Example]) -> Integers:
    """(boundaries,)"""
    return np.array(
        [t for e in examples for t in (*(e.tags or [-1] * len(e.tokens)), -1)], np.int64
    )


def agreeing_arcs(scored: Scored, examples: Sequence[Example], tags: Integers) -> Tensor:
    """Where the lattice lacks the right fix, keeping the text counts as right: a wrong
    suggestion is worse than none."""
    words, changes = scored.words, scored.changes
    wanted: dict[tuple[int, int], tuple[str, ...]] = {}
    free, fixed = np.zeros((2, len(tags)), bool)
    offset = 0
    for example in examples:
        for first, last, meant in example.fixes:
            if meant is None:
                free[offset + first : offset + last] = True
            else:
                wanted[offset + first, offset + last] = meant
        offset += len(example.tokens) + 1

    right, single = np.zeros((2, len(changes.options) + 1), bool)
    spans = zip(changes.begins.tolist(), changes.ends.tolist(), strict=True)
    for number, ((begin, end), option) in enumerate(zip(spans, changes.options, strict=True)):
        matches = wanted.get((begin, end)) == tuple(token.lower() for token in option.tokens)
        fixed[begin:end] |= matches
        right[number] = matches or free[begin:end].all()
        single[number] = end - begin == len(option.tokens) == 1
    keeps = words.changes < 0
    allowed = np.where(keeps, ~fixed[words.begins], right[words.changes])[scored.origins]
    if scored.lattices.n_labels > 1:
        known = np.where(keeps | single[words.changes], tags[words.begins], -1)[scored.origins]
        allowed &= (known < 0) | (known == scored.lattices.labels)
    return torch.from_numpy(allowed)
