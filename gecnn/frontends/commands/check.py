"""`gecnn check`"""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import click

import gecnn
from gecnn.documents.files import STANDARD_INPUT, Document, read_document, rewrite
from gecnn.documents.lines import Lines, split_lines
from gecnn.errors import InputError
from gecnn.findings import Finding, apply_fixes
from gecnn.frontends import reports
from gecnn.frontends.flags import dictionary_option, model_option
from gecnn.frontends.terminal import complain, printable
from gecnn.options import LANGUAGES


@click.command()
@click.option(
    "--lang", type=click.Choice(LANGUAGES), default="auto", help="en takes both dialects."
)
@click.option("--checks", metavar="A,B", help="Only these checks.")
@model_option
@click.option("--format", "form", type=click.Choice(["text", "json", "jsonl"]), default="text")
@click.option("--min-confidence", type=float, metavar="P", help="Lower shows more; from 0 to 1.")
@dictionary_option
@click.option("--fix", is_flag=True, help="Apply the safe fixes, and report the rest.")
@click.option("--diff", is_flag=True, help="Print what --fix would change.")
@click.argument("paths", nargs=-1, metavar="[PATH ... | -]")
def check(paths: tuple[str, ...], form: str, fix: bool, diff: bool, **settings: Any) -> int:
    """Proofread files, or standard input.

    Exits 0 with no findings, 1 with findings and 2 on an error.
    """
    if fix and diff:
        raise click.UsageError("--fix and --diff exclude each other; choose one")
    if diff and form != "text":
        raise click.UsageError("--diff prints a diff; leave --format out")
    paths = tuple(dict.fromkeys(paths)) or (STANDARD_INPUT,)
    piped = fix and STANDARD_INPUT in paths
    if piped and len(paths) > 1:
        raise click.UsageError("--fix writes standard input to standard output; give - alone")

    failures: list[InputError] = []
    rows: list[str] = []
    any_found = False
    for document, findings in _checked(paths, settings, failures):
        any_found = any_found or bool(findings)
        text = document.text
        if diff:
            _print_diff(reports.as_diff(document, apply_fixes(text, findings)))
            continue
        if fix:
            try:
                text, findings = _fix(document, findings)
            except InputError as error:
                complain(error)
                failures.append(error)
        for finding in (replace(finding, path=document.path) for finding in findings):
            if form == "json":
                rows.append(reports.as_json(finding))
            else:
                shown = (
                    reports.as_text(finding, text) if form == "text" else reports.as_json(finding)
                )
                click.echo(shown, err=piped)
    if form == "json":
        click.echo("[\n" + ",\n".join(rows) + "\n]" if rows else "[]", err=piped)
    return 2 if failures else int(any_found)


def _checked(
    paths: tuple[str, ...], settings: dict[str, Any], failures: list[InputError]
) -> Iterator[tuple[Document, list[Finding]]]:
    """A file that cannot be read is reported, and the rest are still checked."""
    waiting: deque[Document] = deque()

    def texts() -> Iterator[str]:
        for path in paths:
            try:
                waiting.append(read_document(path))
                yield waiting[-1].text
            except InputError as error:
                complain(error)
                failures.append(error)

    rest = texts()
    first = next(rest, None)  # Before the model, so that a wrong path fails at once.
    if first is not None:
        for findings in gecnn.load(**settings).check_many(chain([first], rest)):
            yield waiting.popleft(), findings


def _fix(document: Document, findings: list[Finding]) -> tuple[str, list[Finding]]:
    """Write the safe fixes. Gives the new text, and the other findings at their places in it."""
    text = apply_fixes(document.text, findings)
    if document.path == STANDARD_INPUT:
        click.echo(document.encode(text), nl=False)
    elif text != document.text:
        rewrite(document, text)
    lines, shift, left = Lines(text), 0, []
    for finding in findings:
        if finding.safe:
            shift += len(finding.suggestions[0].text) - len(finding.text)
        else:
            start, end = finding.start + shift, finding.end + shift
            line, column = lines.locate(start)
            left.append(replace(finding, start=start, end=end, line=line, column=column))
    if findings:
        complain(f"{document.path}: fixed {len(findings) - len(left)}, left {len(left)} for you")
    return text, left


def _print_diff(diff: str) -> None:
    if not sys.stdout.isatty():
        click.echo(diff.encode(), nl=False)
        return
    for line in split_lines(diff)[:-1]:
        click.secho(printable(line), fg={"+": "green", "-": "red", "@": "cyan"}.get(line[:1]))
