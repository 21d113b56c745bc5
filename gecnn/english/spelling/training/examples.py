"""What is known of a training sentence, and which arcs of its lattice agree with that."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random

import numpy as np
from rapidfuzz.distance import OSA

from gecnn.corpora import Record
from gecnn.english.lexicon import Kin, Lexicon
from gecnn.english.morphology import INFLECTIONS, stems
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


def from_incomplete(record: Record, kinds: str, lexicon: Lexicon) -> MarkedSentence:
    """Where marks are missing or of mixed kinds. Only plain misspellings count; no other word is
    taken to be right or wrong."""
    named = record._replace(edits=tuple(e._replace(fix=e.text, kind="") for e in record.edits))
    every, own = from_edits(named, "", lexicon), from_edits(record, kinds, lexicon).fixes
    lower = [token.lower() for token in every.tokens]
    fixes = [
        fix
        if fix in own and _is_misspelt(lower[fix.first : fix.last], fix.meant or (), lexicon)
        else fix._replace(meant=None)
        for fix in every.fixes
    ]
    marked = {i for fix in fixes for i in range(fix.first, fix.last)}
    fixes += [TokenEdit(i, i + 1, None) for i in range(len(lower)) if i not in marked]
    return MarkedSentence(every.tokens, sorted(fixes, key=lambda fix: fix.first))


def _is_misspelt(typed: Sequence[str], meant: Sequence[str], lexicon: Lexicon) -> bool:
    old, new = join_tokens(typed), join_tokens(meant)
    if old == new or not meant or not all(lexicon[word].known for word in re.split("[ -]", new)):
        return False
    if re.sub("[ ']", "", old) == re.sub("[ ']", "", new):
        return True
    if " " in old + new or "-" in old:
        return False
    if not lexicon[old].known:
        return OSA.normalized_distance(old, new) <= 0.5
    kin = dict(lexicon.kin(old)).get(new)
    forms = [{word, *stems(word, INFLECTIONS)} for word in (old, new)]
    unrelated = kin is None and forms[0].isdisjoint(forms[1]) and min(len(old), len(new)) > 2
    return kin == Kin.CONFUSABLE or (unrelated and OSA.distance(old, new) == 1)


def heading(example: MarkedSentence, random: Random) -> MarkedSentence:
    """A few of its words, around an error if it has one, with the capitals of a title."""
    words = [i for i, token in enumerate(example.tokens) if len(token) > 3 and token.isalpha()]
    at = random.choice([fix.first for fix in example.fixes] or words or [0])
    first, last = max(at - random.choice((0, 0, 1, 2)), 0), at + random.choice((1, 1, 2, 3))
    inside = [fix for fix in example.fixes if fix.first < last and first < fix.last]
    first, last = min([first, *(f.first for f in inside)]), max([last, *(f.last for f in inside)])
    titled = random.random() < 0.5
    tokens = [
        token[0].upper() + token[1:] if not i or (titled and len(token) > 3) else token
        for i, token in enumerate(example.tokens[first:last])
    ]
    return MarkedSentence(
        tokens, [TokenEdit(a - first, b - first, meant) for a, b, meant in inside]
    )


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
