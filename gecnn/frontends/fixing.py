"""`--fix` and `--diff`."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import click

from gecnn.documents.edits import safe_edits
from gecnn.documents.files import STANDARD_INPUT, Document
from gecnn.documents.lines import Lines, split_lines
from gecnn.documents.writing import rewrite, write_copy
from gecnn.errors import InputError
from gecnn.findings import apply_fixes, shifted
from gecnn.frontends.reports import as_diff
from gecnn.frontends.sources import Result
from gecnn.frontends.terminal import printable

_COLOURS = {"+": "green", "-": "red", "@": "cyan"}


def fixed(results: Iterable[Result], tell: Callable[[InputError | str], None]) -> Iterator[Result]:
    """Write each file's safe fixes, and pass on the findings that are left."""
    for own in _by_file(results):
        n_found = sum(len(result.findings) for result in own)
        n_safe = sum(finding.safe for result in own for finding in result.findings)
        try:
            where = _write(own, changed=n_safe > 0)
        except InputError as error:
            tell(error)
            yield from own
            continue
        if n_found:
            tell(f"{own[0].part.file.path}: fixed {n_safe}{where}, left {n_found - n_safe} for you")
        yield from map(_left, own)


def print_diffs(results: Iterable[Result], make_way: Callable[[], None]) -> None:
    for own in _by_file(results):
        document, name = own[0].part.document, printable(own[0].part.file.path)
        make_way()
        if (
            isinstance(document, Document)
            and not sys.stdout.isatty()
            and "a".encode(document.encoding) == b"a"
        ):
            # Latin-1 carries any bytes, so `patch` gets those of the file's own encoding.
            sides = name.encode(), document.content, document.edited(safe_edits(own[0].findings))
            click.echo(as_diff(*(s.decode("latin-1") for s in sides)).encode("latin-1"), nl=False)
            continue
        old = "\n".join(result.text for result in own)
        diff = as_diff(name, old, "\n".join(apply_fixes(r.text, r.findings) for r in own))
        for line in split_lines(diff)[:-1]:
            click.secho(printable(line), fg=_COLOURS.get(line[:1]))


def fixed_content(results: list[Result]) -> bytes:
    """The bytes of one file with its safe fixes; in a Word document, as tracked changes."""
    document = results[0].part.document
    if document is None:
        raise InputError("a table cannot be fixed; use --format jsonl")
    if isinstance(document, Document):
        return document.edited(safe_edits(results[0].findings))
    return document.revised({r.part.number: safe_edits(r.findings) for r in results})


def _by_file(results: Iterable[Result]) -> Iterator[list[Result]]:
    return (list(own) for _, own in groupby(results, lambda result: result.part.file))


def _write(results: list[Result], *, changed: bool) -> str:
    """Gives where the fixes went, if not into the file itself."""
    first = results[0]
    path, document = first.part.file.path, first.part.document
    if document is None or not (changed or path == STANDARD_INPUT):
        return ""
    content = fixed_content(results)
    if path != STANDARD_INPUT and isinstance(document, Document):
        rewrite(document, content)
    elif path != STANDARD_INPUT:
        return f" as tracked changes in {write_copy(Path(path), content)}"
    elif not sys.stdout.isatty():
        click.echo(content, nl=False)
    elif isinstance(document, Document):
        lines = split_lines(apply_fixes(first.text, first.findings))
        click.echo("\n".join(map(printable, lines)), nl=False)
    else:
        raise InputError("a Word document cannot be shown on a terminal; send the output to a file")
    return ""


def _left(result: Result) -> Result:
    """The findings that were not fixed, at their new places. A Word document stays as it was."""
    if not isinstance(result.part.document, Document):
        return replace(result, findings=[f for f in result.findings if not f.safe])
    text = apply_fixes(result.text, result.findings)
    lines, shift, left = Lines(text if result.findings else ""), 0, []
    for finding in result.findings:
        if finding.safe:
            shift += len(finding.suggestions[0].text) - len(finding.text)
        else:
            line, column = lines.locate(finding.start + shift)
            left.append(replace(shifted(finding, shift), line=line, column=column))
    return replace(result, text=text, findings=left)
