"""The edits that the tuned encoder proposes to each Japanese check."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator, Sequence

import numpy as np

from gecnn.cascade.tuned.japanese_tags import (
    CONTINUE,
    CONVERT,
    JAPANESE,
    REPLACE,
    SWAP,
    characters,
    slot_edits,
)
from gecnn.cascade.tuned.proposers import LEAST_CHANCE, Candidate, ReadWindow, TagProposer
from gecnn.cascade.tuned.reading import TagReading, TunedEncoder
from gecnn.cascade.tuned.schemes import DELETE, INSERT, SlotEdit, Window
from gecnn.documents.edits import Edit, least_edit
from gecnn.japanese.analysis import analyse, analyse_once, normalise, pieces_of, reading_of
from gecnn.japanese.mistype.edits import kind_of, rule_of
from gecnn.japanese.mistype.kana import KANA, KANJI
from gecnn.japanese.mistype.spans import LEFT_AS_WRITTEN
from gecnn.japanese.particle.table import CLASSES, KANA_SPELLINGS, rule_and_kind
from gecnn.japanese.registers import in_register, is_casual, may_drop
from gecnn.pipeline.batch import Batch

_GOES_ON = 0.4
"""An edit takes in the next character if its tag has this share of the first one's chance."""
_LEAST_SHARE = 0.1


class _JapaneseEdits(TagProposer):
    scheme = JAPANESE
    reach = 1
    habit_rule = "wrong"

    def windows(self, batch: Batch) -> list[Window]:
        return batch.once(JAPANESE, lambda: list(_windows(batch.sentences)))

    def slots(self, window: Window, corrected: str) -> list[SlotEdit]:
        return slot_edits(window.units.text, normalise(corrected)[0])

    def candidates(
        self, batch: Batch, read: Sequence[ReadWindow], encoder: TunedEncoder
    ) -> Iterator[Candidate]:
        for (source, _, _, (text, _), places), reading in read:
            sentence, terms = batch.sentences[source], list(batch.options.dictionary.spans(text))
            terms += (found.span() for found in LEFT_AS_WRITTEN.finditer(text))
            for edit in dict.fromkeys(_edits(text, reading, encoder)):
                typed = text[edit.start : edit.end]
                start = places[edit.start][0]
                end = places[edit.end - 1][1] if typed else start
                # Layout, code, other scripts and the user's own words stay as they are.
                if (
                    edit.start + len(typed) > 0
                    and sentence[start:end] == typed
                    and (typed or edit.fix)
                    and all(KANA.match(c) or KANJI.match(c) for c in typed + edit.text)
                    and sentence[max(start - 1, 0) : end + 1].isprintable()
                    and not any(a < edit.end and edit.start < b for a, b in terms)
                    and (typed or not may_drop(edit.text, text, analyse(text)))
                    and (named := self._named(text, edit))
                ):
                    kind = in_register(named[1], casual=is_casual(text, analyse(text)), text=text)
                    yield Candidate(source, Edit(start, end, edit.fix, kind), named[0])

    @abstractmethod
    def _named(self, text: str, edit: Edit) -> tuple[str, str] | None:
        """Its rule and its kind, if it is this check's."""


class ParticleEdits(_JapaneseEdits):
    needs_likely_fix = True

    def _named(self, text: str, edit: Edit) -> tuple[str, str] | None:
        typed, meant = text[edit.start : edit.end], edit.text
        if typed not in CLASSES or meant not in CLASSES or meant in KANA_SPELLINGS:
            return None
        # What is written must be a particle, and what is dropped a word.
        words, spans = analyse_once(edit.applied(text)) if meant else analyse(text)
        span = edit.start, edit.start + len(meant or typed)
        if span not in spans or (words[spans.index(span)].pos != "助詞" and typed + meant != "の"):
            return None
        # Dropping a kana that spells no particle here is no matter of spelling.
        return rule_and_kind(typed, meant) if meant else ("extra", "extra")


class MistypeEdits(_JapaneseEdits):
    def _named(self, text: str, edit: Edit) -> tuple[str, str] | None:
        typed, meant = text[edit.start : edit.end], edit.text
        kind = kind_of(least_edit(text, edit.applied(text)), text)
        if {typed, meant} == {"は", "が"}:
            return None
        if kind == "conversion" and _reading(text) != _reading(edit.applied(text)):
            return None  # Another word is a matter of meaning, and no slip.
        return rule_of(kind), kind


def _reading(text: str) -> str:
    return reading_of(analyse_once(text).words)


def _windows(sentences: Sequence[str]) -> Iterator[Window]:
    for source, sentence in enumerate(sentences):
        for offset, piece in pieces_of(sentence):
            text, starts, ends = normalise(piece)
            if not text.isascii():
                places = [(offset + a, offset + b) for a, b in zip(starts, ends, strict=True)]
                yield Window(source, offset, offset + len(piece), characters(text), places)


def _edits(text: str, reading: TagReading, encoder: TunedEncoder) -> Iterator[Edit]:
    tags = reading.tags

    def end_of(at: int, chance: float, tag: int) -> int:
        further = range(at + 1, len(text))
        return next((i for i in further if tags[i, tag] < _GOES_ON * chance), len(text))

    for at, gap in reading.words:
        chance = reading.gaps[at, INSERT] if gap else tags[at, REPLACE] + tags[at, CONVERT]
        for word, share in encoder.guesses(reading, at, gap) if chance > LEAST_CHANCE else ():
            end = at if gap else end_of(at, chance, CONTINUE)
            if (share > _LEAST_SHARE or chance * share > LEAST_CHANCE) and word != text[at:end]:
                yield Edit(at, end, word)
    for at in np.flatnonzero(tags[:, DELETE] > LEAST_CHANCE).tolist():
        yield Edit(at, at + 1, "")
        yield Edit(at, end_of(at, tags[at, DELETE], DELETE), "")
    for at in np.flatnonzero(tags[:-1, SWAP] > LEAST_CHANCE).tolist():
        if text[at] != text[at + 1]:
            yield Edit(at, at + 2, text[at + 1] + text[at])
