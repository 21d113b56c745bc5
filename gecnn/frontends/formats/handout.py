"""One HTML page to hand back to a writer: the text with its corrections, and a note on each."""

from __future__ import annotations

import html
import re
from collections import deque
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import count, groupby

from gecnn.documents.languages import sentence_language
from gecnn.documents.lines import split_lines
from gecnn.findings import Finding
from gecnn.frontends.reports import full_message
from gecnn.frontends.sources import Result
from gecnn.frontends.tallies import RuleTally
from gecnn.frontends.terminal import printable

_HEAD = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>Proofreading report</title>
<style>
{style}</style>
<h1>Proofreading report</h1>
<p class="key">These are a program's suggestions. Some may be wrong, and it misses errors too.</p>
"""
_PARAGRAPH = re.compile(r"\S(?:[^\r\n]++|(?:\r\n?+|\n)(?![^\S\r\n]*+(?:[\r\n]|\Z)))*+")


def html_report(results: Iterable[Result]) -> Iterator[str]:
    yield _HEAD.format(style=files(__package__).joinpath("handout.css").read_text("utf-8"))
    overall, n_files = RuleTally(), 0
    for file, own in groupby(results, lambda result: result.part.file):
        yield f"<article>\n<h2>{_text('Standard input' if file.path == '-' else file.path)}</h2>\n"
        tally, numbers, n_files = RuleTally(), count(1), n_files + 1
        for result in own:
            tally.add(result.on_prose)
            overall.add(result.on_prose)
            yield from _paragraphs(result, numbers)
        yield f"{_summary(tally)}</article>\n"
    if n_files > 1:
        yield f"<article>\n<h2>All {n_files} files</h2>\n{_summary(overall)}</article>\n"
    yield "</html>\n"


def _summary(tally: RuleTally) -> str:
    rows = "".join(
        f"<tr><td>{own.count}<td>{_text(own.rule)}<td>{_text(', '.join(own.examples))}\n"
        for own in tally.rules()
    )
    if not rows:
        return '<p class="key">Findings: none.</p>\n'
    head = "<caption>Findings by rule</caption>\n<tr><th>Count<th>Rule<th>For example\n"
    return f"<table>\n{head}{rows}</table>\n"


def _paragraphs(result: Result, numbers: Iterator[int]) -> Iterator[str]:
    prose, findings = result.part.prose, deque(result.on_prose)
    label = f"<b>Row {result.part.number}.</b> " if result.part.unit == "row" else ""
    for paragraph in _PARAGRAPH.finditer(prose.text):
        (done, end), body, notes = paragraph.span(), [label], []
        while findings and findings[0].start <= end:
            finding, number = findings.popleft(), next(numbers)
            body += [_text(prose.written(done, finding.start)), _mark(finding, number)]
            notes.append(_note(finding, number))
            done = finding.end
        body.append(_text(prose.written(done, end)))
        lang = "ja" if sentence_language(paragraph[0][:200].strip()) == "ja" else "en"
        listed = f"<ol>{''.join(notes)}</ol>" if notes else ""
        yield f'<section lang="{lang}"><p>{"".join(body)}</p>{listed}</section>\n'
        label = ""


def _mark(finding: Finding, number: int) -> str:
    typed, meant = (
        _text(finding.text),
        _text(finding.suggestions[0].text) if finding.suggestions else None,
    )
    if meant is not None:
        typed = (f"<del>{typed}</del>" if typed else "") + (f"<ins>{meant}</ins>" if meant else "")
    return f'<mark title="{_text(finding.message)}">{typed}</mark><sup>{number}</sup>'


def _note(finding: Finding, number: int) -> str:
    message = full_message(finding)
    about = f"{finding.check}, {min(finding.confidence, 0.99):.0%}"
    return f'<li value="{number}">{_text(message)} <small>{_text(about)}</small></li>'


def _text(text: str) -> str:
    return html.escape("\n".join(map(printable, split_lines(text))))
