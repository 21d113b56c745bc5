"""Model cards."""

from __future__ import annotations

import shlex
from collections.abc import Mapping, Sequence
from typing import Any

CARD = "README.md"
_PLACEHOLDERS = {
    "run_dir": "RUN",
    "data.root": "CORPORA",
    "data.path": "FILE",
    "task.tools": "KENLM_BIN",
    "init": "MODEL",
    "parts.encoder": "ENCODER",
    "parts.ngram": "NGRAM",
    "parts.scanner": "SCANNER",
    "parts.tagger": "TAGGER",
    "parts.adapters": "ADAPTERS",
    "parts.choices": "CHOICES",
    "parts.lexicon": "LEXICON",
    "parts.terms": "TERMS",
    "task.cspell": "CSPELL",
    "task.misspellings": "FILE",
}


def public_command(overrides: Sequence[str]) -> str:
    """The training command with placeholders for paths, since cards get published."""
    words = []
    for key, _, value in (override.partition("=") for override in overrides):
        private = key in _PLACEHOLDERS or key.endswith(".path")
        words.append(
            f"{key}={_PLACEHOLDERS.get(key, 'FILE') if private and value != 'fast' else value}"
        )
    return shlex.join(["gecnn", "train", *words])


def render_card(name: str, provenance: Mapping[str, Mapping[str, Any]]) -> str:
    lines = [f"# gecnn model: {name}", "", "Written by `gecnn export`. Capitals stand for paths."]
    licences = " ".join(row[1] for part in provenance.values() for row in part["data"])
    if "BY-SA" in licences:
        lines += [
            "",
            "Some of its data is under CC BY-SA. Share these files, and models made from them,",
            "under CC BY-SA 4.0 and with the credits below, as far as the other licences allow.",
        ]
    for part, facts in provenance.items():
        lines += ["", f"## {part}", "", "```", facts["command"], "```"]
        lines += ["", "| Data | Licence | From |", "|---|---|---|"]
        lines += [
            "| " + " | ".join(cell.replace("|", "/") for cell in row) + " |"
            for row in facts["data"]
        ]
        if facts["tuned_on"]:
            lines += ["", f"Calibration alone was fitted on: {'; '.join(facts['tuned_on'])}."]
        if facts["scores"]:
            lines += ["", "| Figure, in validation or calibration | Value |", "|---|---|"]
            lines += [f"| {key} | {value} |" for key, value in facts["scores"].items()]
    return "\n".join(lines) + "\n"
