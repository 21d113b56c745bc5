"""From a CRF's marginals to confidences that hold on real text."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

_SURE = 1e-9


def log_odds(probability: float) -> float:
    clipped = min(max(probability, _SURE), 1 - _SURE)
    return math.log(clipped / (1 - clipped))


@dataclass(frozen=True)
class Calibration:
    """A shared slope on the log-odds, and an offset for each kind of finding. The offsets of
    kinds that are joined by `+` add up."""

    slope: float = 1.0
    offsets: dict[str, float] = field(default_factory=dict)
    show: float = 0.5
    """The least confidence that is shown by default."""
    fix: float = 0.95
    """The least score of a first suggestion that is applied unasked."""

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.slope, self.show, self.fix, *self.offsets.values()))):
            raise ValueError("a calibration holds finite numbers")

    def shows(self, confidence: float, least: float | None) -> bool:
        """`least` is the user's threshold, if there is one."""
        return confidence >= (self.show if least is None else least)

    def least_odds(self, kind: str, least: float | None) -> float:
        """The log-odds of the marginal below which a finding of this kind is not shown."""
        # Findings are held against the threshold once their figures are rounded.
        confidence = (self.show if least is None else least) - 1e-4
        if confidence <= 0 or self.slope <= 0:
            return -math.inf
        return (log_odds(confidence) - self._offset(kind)) / self.slope

    def confidence(self, marginal: float, kind: str) -> float:
        return 0.5 + math.tanh((self.slope * log_odds(marginal) + self._offset(kind)) / 2) / 2

    def _offset(self, kind: str) -> float:
        return sum(self.offsets.get(part, 0) for part in kind.split("+"))
