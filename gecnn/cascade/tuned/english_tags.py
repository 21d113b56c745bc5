"""The tuned encoder's tags for English, and those that lead from a sentence to its correction."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rapidfuzz.distance import OSA

from gecnn.cascade.tuned.schemes import DELETE, INSERT, INSERT_MORE, REWRITE, Scheme, SlotEdit
from gecnn.documents.alignment import align_words
from gecnn.english.choice.thesaurus import FUNCTION_WORDS
from gecnn.english.grammar.operations import SMALL_IDS, VARIANTS, Operations
from gecnn.english.tokens import CLITICS

SMALL, CHOICE, RESPELL, TRANSFORM = range(REWRITE + 1, REWRITE + 5)
"""A token gives way to a function word, another content word, or the word that it resembles."""
ENGLISH = Scheme(TRANSFORM + len(VARIANTS), r"Ġ[A-Za-z]+|[,.;:?!-]|'s", (SMALL, CHOICE, RESPELL))
_LEAST_LIKENESS, _LONGEST_RUN = 0.6, 2


def is_small(token: str) -> bool:
    word = token.lower()
    return word in SMALL_IDS or word in FUNCTION_WORDS or word in CLITICS or not word.isalnum()


def slot_edits(
    typed: Sequence[str], meant: Sequence[str], operations: Operations
) -> list[SlotEdit]:
    """Between two lists of plain tokens. Nothing can be added after the last."""
    edits = []
    for run in _runs(typed, meant):
        own = [e for at, old, new in run for e in _block(at, old, new, operations)]
        loose = sum(CHOICE in edit.tags and not edit.gap for edit in own)
        vague = any(e.tags[0] == (INSERT_MORE if e.gap else REWRITE) for e in own)
        # Where a phrase is rewritten, which word stands for which is chance.
        if len(own) > 1 and (vague or loose > 1 or (loose and len(own) > _LONGEST_RUN)):
            own = [SlotEdit(e.at, e.gap, [INSERT_MORE if e.gap else REWRITE]) for e in own]
        edits += own
    return [edit for edit in edits if edit.at < len(typed)]


_Block = tuple[int, Sequence[str], Sequence[str]]


def _runs(typed: Sequence[str], meant: Sequence[str]) -> Iterator[list[_Block]]:
    """The changed tokens, in runs that touch."""
    lowered = ([token.lower() for token in side] for side in (typed, meant))
    blocks: list[_Block] = []
    done, recased = 0, False
    for i, j, k, m in (*align_words(*lowered), (len(typed), len(typed), len(meant), len(meant))):
        for at in range(done + recased, i):
            if typed[at] != meant[at + k - i]:
                blocks.append((at, [typed[at]], [meant[at + k - i]]))
        if i < j or k < m:
            blocks.append((i, typed[i:j], meant[k:m]))
        # An edit at the start of a sentence changes the case of the next word by itself.
        done, recased = j, 0 in (j, m) or "." in (*typed[i:j], *meant[k:m])
    run: list[_Block] = []
    for block in blocks:
        if run and block[0] > run[-1][0] + len(run[-1][1]):
            yield run
            run = []
        run.append(block)
    if run:
        yield run


def _block(
    at: int, old: Sequence[str], new: Sequence[str], operations: Operations
) -> Iterator[SlotEdit]:
    if not old:
        single = len(new) == 1 and is_small(new[0])
        word = new[0] if new[0] == "I" else new[0].lower()
        yield SlotEdit(at, True, [INSERT], word) if single else SlotEdit(at, True, [INSERT_MORE])
    elif not new:
        yield from (SlotEdit(at + i, False, [DELETE]) for i in range(len(old)))
    elif len(old) == len(new) == 1:
        yield _replacement(at, old[0], new[0], operations)
    elif resembles("".join(old), "".join(new)):
        yield SlotEdit(at, False, [RESPELL], new[0])
        yield from (SlotEdit(at + i, False, [RESPELL]) for i in range(1, len(old)))
    else:
        yield from (SlotEdit(at + i, False, [REWRITE]) for i in range(len(old)))


def _replacement(at: int, typed: str, meant: str, operations: Operations) -> SlotEdit:
    variants = operations.variants(typed)
    if tags := [TRANSFORM + i for i, word in enumerate(variants) if word == meant]:
        return SlotEdit(at, False, tags)
    if typed[0].isalpha() != meant[0].isalpha():
        return SlotEdit(at, False, [REWRITE])
    if is_small(typed) and is_small(meant):
        return SlotEdit(at, False, [SMALL], meant)
    known = operations.shared.lexicon[typed.lower()].known
    return SlotEdit(
        at, False, [CHOICE if known and not resembles(typed, meant) else RESPELL], meant
    )


def resembles(typed: str, meant: str) -> bool:
    return OSA.normalized_similarity(typed.lower(), meant.lower()) >= _LEAST_LIKENESS
