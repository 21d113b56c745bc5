"""One HTML page to hand back to a writer: the text with its corrections, and a note on each."""

from __future__ import annotations

import html
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import count, groupby

from gecnn.documents.languages import sentence_language
from gecnn.documents.lines import split_lines
from gecnn.findings import Finding
from gecnn.frontends.reports import full_message
from gecnn.frontends.sources import Result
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
    for file, own in groupby(results, lambda result: result.part.file):
        yield f"<article>\n<h2>{_text('Standard input' if file.path == '-' else file.path)}</h2>\n"
        tally, numbers = Counter[str](), count(1)
        for result in own:
            tally.update(finding.check for finding in result.on_prose)
            yield from _paragraphs(result, numbers)
        summary = ", ".join(f"{check} {n}" for check, n in tally.most_common()) or "none"
        yield f'<p class="key">Findings: {_text(summary)}.</p>\n</article>\n'
    yield "</html>\n"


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
