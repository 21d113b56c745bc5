"""What a language gives the accurate model: windows to read, and edits from their readings."""

from __future__ import annotations

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from typing import ClassVar, NamedTuple

from gecnn.cascade.tuned.reading import TagReading, TunedEncoder
from gecnn.cascade.tuned.schemes import Scheme, SlotEdit, Window
from gecnn.documents.edits import Edit
from gecnn.errors import OptionError
from gecnn.findings import Finding
from gecnn.pipeline.batch import Batch

LEAST_CHANCE = 0.03
"""Of an edit that the tuned encoder proposes by itself."""
_PROPOSERS = {
    "spelling": "english:SpellingEdits",
    "grammar": "english:GrammarEdits",
    "verb": "english:VerbEdits",
    "collocation": "english:CollocationEdits",
    "particle": "japanese:ParticleEdits",
    "mistype": "japanese:MistypeEdits",
}


class Candidate(NamedTuple):
    """An edit of sentence number `source`. Its `kind` is the group in which it is calibrated."""

    source: int
    edit: Edit
    rule: str
    message: str = ""
    fixable: bool = False
    excludes: Sequence[Edit] = ()
    """Edits that mend the same error from its other end."""
    finding: Finding | None = None
    """The fast check's finding at its place."""
    score: float = 0.0
    """What the fast check gives it."""
    habit: int = -1


class ReadWindow(NamedTuple):
    window: Window
    reading: TagReading


class TagProposer(ABC):
    scheme: ClassVar[Scheme]
    tags: ClassVar[Collection[int] | None] = None
    """Those of the errors that its check answers for, if that is not every error."""
    reach: ClassVar[int] = 0
    """Edits with fewer characters between them are accounts of one error."""
    needs_likely_fix: ClassVar[bool] = False
    habit_rule: ClassVar[str]

    @abstractmethod
    def windows(self, batch: Batch) -> list[Window]: ...

    @abstractmethod
    def slots(self, window: Window, corrected: str) -> list[SlotEdit]:
        """The tags that turn the window into this text."""

    @abstractmethod
    def candidates(
        self, batch: Batch, read: Sequence[ReadWindow], encoder: TunedEncoder
    ) -> Iterator[Candidate]:
        """`read` has all of the batch's `windows`."""

    def allows(self, candidate: Candidate, sentence: str) -> bool:
        """Whether one of its own may stand, now that it has the fast check's finding, if any."""
        return True


def proposer_for(check: str) -> TagProposer:
    if check not in _PROPOSERS:
        raise OptionError(f"the tuned encoder has no tags for {check}; add scorer.tuned=false")
    proposer: TagProposer = pkgutil.resolve_name(f"{__package__}.{_PROPOSERS[check]}")()
    return proposer
