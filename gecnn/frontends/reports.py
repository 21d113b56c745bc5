"""Findings and tags as the command line prints them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import click

from gecnn.documents.files import Document
from gecnn.findings import Finding, Token
from gecnn.frontends.terminal import printable, width

_CONTEXT, _DIFF_CONTEXT = 50, 3
_UNSAFE_IN_JSON = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff]")


def as_json(finding: Finding) -> str:
    text = json.dumps(asdict(finding), ensure_ascii=False)
    return _UNSAFE_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def as_text(finding: Finding, text: str) -> str:
    """A heading, then the line with the place marked. `click.echo` drops the colour for files."""
    line_start = finding.start - finding.column + 1
    before = text[max(line_start, finding.start - _CONTEXT) : finding.start]
    if finding.column > _CONTEXT + 1:
        before = "…" + before[1:]
    after = re.split("[\r\n]", text[finding.end : finding.end + _CONTEXT + 1])[0]
    if len(after) > _CONTEXT:
        after = after[: _CONTEXT - 1] + "…"
    before, slip, after = printable(before).lstrip(), printable(finding.text), printable(after)

    place = printable(f"{finding.path}:{finding.line}:{finding.column}:")
    others = [s.text for s in finding.suggestions[1:3] if s.score >= 0.05]
    message = finding.message + (f" Or: {', '.join(others)}." if others else "")
    note = f"[{finding.check}/{finding.rule}, {min(finding.confidence, 0.99):.0%}]"
    marks = " " * width(before) + click.style("^" * max(width(slip), 1), fg="red")
    return (
        f"{click.style(place, bold=True)} {printable(message)} {click.style(note, dim=True)}\n"
        f"    {before}{click.style(slip, fg='red', bold=True)}{after}\n"
        f"    {marks}"
    )


def as_diff(document: Document, corrected: str) -> str:
    """A unified diff that `patch -p0` applies to the file's own bytes."""
    old, new = (
        re.findall(r"[^\n]*\n|[^\n]+", document.encode(text).decode())
        for text in (document.text, corrected)
    )
    name = printable(document.path) + ("\t" if " " in document.path else "")
    # No fix adds or removes a line, so lines pair up; difflib's search would be quadratic.
    hunks: list[list[int]] = []
    for i in (i for i, pair in enumerate(zip(old, new, strict=True)) if pair[0] != pair[1]):
        if not hunks or i - _DIFF_CONTEXT > hunks[-1][1]:
            hunks.append([max(i - _DIFF_CONTEXT, 0), 0])
        hunks[-1][1] = min(i + 1 + _DIFF_CONTEXT, len(old))
    lines = [f"--- {name}\n", f"+++ {name}\n"] if hunks else []
    for first, last in hunks:
        lines.append(f"@@ -{first + 1},{last - first} +{first + 1},{last - first} @@\n")
        for before, after in zip(old[first:last], new[first:last], strict=True):
            lines += [f" {before}"] if before == after else [f"-{before}", f"+{after}"]
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )


def as_conllu(text: str, sentences: Sequence[Sequence[Token]]) -> Iterator[str]:
    for number, tokens in enumerate(sentences, 1):
        written = " ".join(printable(text[tokens[0].start : tokens[-1].end]).split())
        rows = [f"# sent_id = {number}", f"# text = {written}"]
        for i, (token, following) in enumerate(zip(tokens, [*tokens[1:], None], strict=True), 1):
            notes = []
            if token.correction is not None:
                notes.append(f"CorrectForm={token.correction.replace('|', '/') or '_'}")
            if following and following.start == token.end:
                notes.append("SpaceAfter=No")
            cells = [str(i), token.text, "_", "_", token.tag, *"____", "|".join(notes) or "_"]
            rows.append("\t".join(map(printable, cells)))
        yield "\n".join(rows) + "\n"
