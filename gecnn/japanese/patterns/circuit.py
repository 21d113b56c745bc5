"""Every condition of a rule set, worked out at once by a few additions of long integers.

Conditions are trees, laid side by side in one integer with a bit for each node, children below
their parent. Add ones to all the bits under a node, and a carry reaches the node's own bit just
if a child is true. Nodes of one height do not nest, so one addition settles them all.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from gecnn.japanese.patterns.conditions import Condition, Has


@dataclass(slots=True)
class _Level:
    children: int = 0
    under: int = 0
    nodes: int = 0
    negated: int = 0


class Circuit:
    def __init__(self) -> None:
        self.features: dict[str, int] = {}
        """For each feature, the bits of the tests that it passes."""
        self._levels = [_Level()]
        self._next = 1

    def add(self, condition: Condition) -> int:
        """The bit that will say whether the condition holds. It is above all earlier ones."""
        return self._place(condition)[0]

    def inputs(self, features: Iterable[str]) -> int:
        bits = 0
        for own in filter(None, map(self.features.get, features)):
            bits |= own
        return bits

    def evaluate(self, inputs: int) -> int:
        bits = inputs ^ self._levels[0].negated
        for level in self._levels[1:]:
            bits |= (((bits & level.children) + level.under) & level.nodes) ^ level.negated
        return bits

    def _place(self, condition: Condition) -> tuple[int, int]:
        """A node's bit and its height."""
        lowest = self._next
        placed = [] if isinstance(condition, Has) else [self._place(p) for p in condition.parts]
        height = max((own + 1 for _, own in placed), default=0)
        bit, self._next = self._next, self._next << 1
        if isinstance(condition, Has):
            for name in condition.features:
                self.features[name] = self.features[name] | bit if name in self.features else bit
        if height == len(self._levels):
            self._levels.append(_Level())
        level = self._levels[height]
        level.children |= sum(child for child, _ in placed)
        level.under |= bit - lowest
        level.nodes |= bit
        level.negated |= bit if condition.negated else 0
        return bit, height
