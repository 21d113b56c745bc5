"""Figures of evaluations and sweeps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

Lines = Mapping[str, Sequence[tuple[float, float]]]


def draw(path: Path, lines: Lines, x_label: str, y_label: str) -> None:
    figure = Figure(figsize=(6, 4), dpi=110, layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    for name, points in lines.items():
        marker = "o" if len(points) < 12 else ""
        axes.plot(
            [x for x, _ in points],
            [y for _, y in points],
            marker=marker,
            label=name.replace("$", r"\$"),
        )
    axes.grid(alpha=0.3)
    axes.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
