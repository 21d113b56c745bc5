"""What every check offers, whichever scorer it has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol

from gecnn.findings import Finding, Query, Suggestion
from gecnn.options import Options
from gecnn.scorers.calibration import Calibration


class Check(Protocol):
    calibration: Calibration

    def find(self, sentences: Sequence[str], options: Options) -> list[list[Finding]]:
        """Findings in order, with offsets within each sentence."""

    def marginals(self, sentences: Sequence[str]) -> Iterator[tuple[int, Finding, float, str]]:
        """Every doubt, to calibrate on: its sentence, its finding, its marginal and its kind."""


class Ranker(Check, Protocol):
    def suggest(self, queries: Sequence[Query], top: int) -> list[list[Suggestion]]:
        """Better words, best first. The written one is left out."""
