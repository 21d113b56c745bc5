"""Sentences with their errors, as the operations that mend them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gecnn.corpora import Record
from gecnn.corpora.alignment import align_words
from gecnn.english.grammar.operations import DELETE, Operations
from gecnn.english.tokens import plain, token_spans, tokenize


class Mend(NamedTuple):
    """Any of `operations` mends token `at`, or the gap before it."""

    at: int
    operations: Sequence[int]


class GrammarExample(NamedTuple):
    tokens: list[str]
    mends: Sequence[Mend] = ()
    unknown: Sequence[int] = ()
    """Tokens in or after an error that no operation mends. Nothing is learnt of them."""
    unmarked: float = 0.0
    """The chance that an error of this sentence has no mark."""


def from_record(
    record: Record, operations: Operations, vague: str, unmarked: float
) -> GrammarExample:
    """With its misspellings mended, as the check will read it. Of errors whose kind is `vague`,
    only the place counts."""
    trusted = without_vague(record, vague)
    doubted = [edit for edit in record.edits if edit not in trusted.edits]
    spans = token_spans(record.text)
    typed = [plain(record.text[start:end]) for start, end in spans]
    meant = corrected_tokens(trusted)
    unknown = {
        i
        for edit in doubted
        for i, (start, end) in enumerate(spans)
        if start <= edit.end + 1 and edit.start < end
    }
    return _aligned(typed, meant, operations, unknown, unmarked, respell=True)


def without_vague(record: Record, vague: str) -> Record:
    kept = (e for e in record.edits if e.fix is not None and not re.fullmatch(vague, e.kind))
    return record._replace(edits=tuple(kept))


def reversed_example(record: Record, operations: Operations) -> GrammarExample:
    """The corrected sentence, with the operations that make the writer's errors as its mends."""
    return _aligned(
        corrected_tokens(record), tokenize(record.text), operations, set(), 0, respell=False
    )


def corrected_tokens(record: Record) -> list[str]:
    """Some corpora give an inserted word no spaces."""
    spaced = tuple(
        e._replace(fix=f" {e.fix} ") if e.start == e.end and e.text[:1].isalpha() else e
        for e in record.edits
    )
    return tokenize(record._replace(edits=spaced).corrected())


def _aligned(
    typed: list[str],
    meant: list[str],
    operations: Operations,
    doubted: set[int],
    unmarked: float,
    *,
    respell: bool,
) -> GrammarExample:
    tokens: list[str] = []
    mends: list[Mend] = []
    unknown: set[int] = set()
    recased = False
    for first, old, new in _pairs(typed, meant) if typed != meant or doubted else ():
        at, one, other = len(tokens), "".join(old), "".join(new)
        if one.lower() == other.lower() and recased:
            old, new, other = old, old, one
        if old != new:
            found = operations.between(one, other) if len(old) < 2 and len(new) < 2 else []
            if not new and tokens and one.lower() == tokens[-1].lower():
                found = [DELETE]
            if respell and new and any(_is_misspelt(word, operations) for word in old):
                old = new
            elif found:
                mends.append(Mend(at, found))
            else:
                unknown.update(range(at, at + len(old) + 1))
        # An edit at the start of a sentence changes the case of the next word by itself.
        recased = old != new and ((at == 0 and not (old and new)) or "." in (one, other))
        if first in doubted:
            unknown.add(at)
        tokens += old
    # A small word that changes beside a rewritten phrase is a part of the rewriting.
    unsure = {mend.at for mend in mends if {mend.at, mend.at + 1} & unknown}
    mends = [mend for mend in mends if mend.at not in unsure]
    return GrammarExample(tokens or typed, mends, sorted(unknown | unsure), unmarked)


def _pairs(typed: list[str], meant: list[str]) -> Iterator[tuple[int, list[str], list[str]]]:
    """Each token or changed run of them: its position, itself and its correction."""
    lowered = ([token.lower() for token in side] for side in (typed, meant))
    done = 0
    for i, j, k, m in (*align_words(*lowered), (len(typed), len(typed), len(meant), len(meant))):
        yield from ((at, [typed[at]], [meant[at + k - i]]) for at in range(done, i))
        if i < j or k < m:
            yield i, typed[i:j], meant[k:m]
        done = j


def _is_misspelt(token: str, operations: Operations) -> bool:
    word = token.lower()
    listed = operations.shared.lexicon[word].known or operations.paradigms.forms_of(word)
    return token.isalpha() and token.islower() and not listed
