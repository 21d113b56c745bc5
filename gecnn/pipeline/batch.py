"""Sentences on their way through the checks, with the work that the checks share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from gecnn.pipeline.options import Options
from gecnn.scorers.encoder import Encoder, Reading

_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Batch:
    """One thread's. A copy made with `dataclasses.replace` shares its work."""

    sentences: Sequence[str]
    options: Options = field(default_factory=Options)
    _work: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        """What `make` gave when this key was first asked for with these sentences and options."""
        own = key, id(self.sentences), id(self.options)
        if own not in self._work:
            # The batch is kept too, so that no other list can get its id.
            self._work[own] = make(), self.sentences, self.options
        value: _Value = self._work[own][0]
        return value

    def close(self) -> None:
        """Its work may hold a copy of it, and would otherwise wait for the garbage collector."""
        self._work.clear()

    def read(self, encoder: Encoder, sentences: Sequence[Sequence[str]]) -> Reading:
        """Tokens that another check has had encoded are not encoded again."""
        return encoder.read(sentences, self.memory(encoder))

    def memory(self, owner: Hashable) -> dict[Any, Any]:
        """Where a part that several checks share keeps its results, whatever the sentences."""
        kept: dict[Any, Any] = self._work.setdefault(owner, {})
        return kept
