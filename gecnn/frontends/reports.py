"""Findings and tags as the command line prints them. Each report is made as results come."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence

import click

from gecnn.findings import Finding, Token, as_dict
from gecnn.frontends.sources import Result
from gecnn.frontends.terminal import printable, width

_CONTEXT, _DIFF_CONTEXT = 50, 3
_UNSAFE_IN_JSON = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def text_report(results: Iterable[Result]) -> Iterator[str]:
    return (f"{_as_text(f, result)}\n" for result in results for f in result.findings)


def jsonl_report(results: Iterable[Result]) -> Iterator[str]:
    return (f"{row}\n" for row in _json_rows(results))


def json_report(results: Iterable[Result]) -> Iterator[str]:
    opening = "[\n"
    for row in _json_rows(results):
        yield opening + row
        opening = ",\n"
    yield "[]\n" if opening == "[\n" else "\n]\n"


def as_json(value: object) -> str:
    """JSON in which nothing is left that a terminal would obey."""
    text = json.dumps(value, ensure_ascii=False)
    return _UNSAFE_IN_JSON.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def full_message(finding: Finding) -> str:
    """With the next suggestions that have a chance. ∅ stands for a deletion."""
    others = [s.text or "∅" for s in finding.suggestions[1:3] if s.score >= 0.05]
    return finding.message + (f" Or: {', '.join(others)}." if others else "")


def _json_rows(results: Iterable[Result]) -> Iterator[str]:
    for result in results:
        part = result.part
        place = {"path": part.file.path} | ({part.unit: part.number} if part.unit else {})
        for finding in result.findings:
            cell = {"cell": number} if (number := result.cell(finding)) else {}
            row = place | cell | as_dict(finding) | place
            yield as_json({key: row[key] for key in row if key != "unknown" or finding.unknown})


def _as_text(finding: Finding, result: Result) -> str:
    """A heading, then the line with the place marked. `click.echo` drops the colour for files."""
    part, text, cell = result.part, result.text, result.cell(finding)
    line_start = finding.start - finding.column + 1
    before = text[max(line_start, finding.start - _CONTEXT) : finding.start]
    if finding.column > _CONTEXT + 1:
        before = "…" + before[1:]
    after = re.split("[\r\n]", text[finding.end : finding.end + _CONTEXT + 1])[0]
    if len(after) > _CONTEXT:
        after = after[: _CONTEXT - 1] + "…"
    before, slip, after = printable(before).lstrip(), printable(finding.text), printable(after)

    inner = f" {part.unit} {part.number}:" if part.unit else f"{finding.line}:{finding.column}:"
    place = printable(f"{part.file.path}:{inner}") + (f" cell {cell}:" if cell else "")
    message = full_message(finding)
    note = f"[{finding.check}/{finding.rule}, {min(finding.confidence, 0.99):.0%}]"
    marks = " " * width(before) + click.style("^" * max(width(slip), 1), fg="red")
    return (
        f"{click.style(place, bold=True)} {printable(message)} {click.style(note, dim=True)}\n"
        f"    {before}{click.style(slip, fg='red', bold=True)}{after}\n"
        f"    {marks}"
    )


def as_diff(name: str, written: str, corrected: str) -> str:
    """A unified diff, for `patch -p0`."""
    old, new = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (written, corrected))
    new += [""] * (len(old) - len(new))  # A last line without an end may be deleted whole.
    name += "\t" if " " in name else ""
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


def as_conllu(sentences: Iterable[tuple[str, Sequence[Token]]]) -> Iterator[str]:
    """Each sentence comes with the text that its tokens point into."""
    for number, (text, tokens) in enumerate(sentences, 1):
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
