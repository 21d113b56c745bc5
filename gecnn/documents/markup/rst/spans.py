"""The inline markup of reStructuredText."""

from __future__ import annotations

import re
from collections.abc import Container

from gecnn.documents.markup.inline import ADDRESS, Closers, guard, keep_words
from gecnn.documents.tracing import Tracer

# Any character outside ASCII will do as a boundary, since Japanese is written without spaces.
_BEFORE = r"""(?<![^\s\-:/'"<(\[{\x80-\U0010ffff])"""
_AFTER = r"""(?![^\s\-.,:;!?\\/'")\]}>\x80-\U0010ffff])"""
_NAME = r"[^\W_]{1,80}+(?:[-._+:][^\W_]{1,80}+){0,12}+"
_START = re.compile(
    rf"""
      (?P<escape>\\(?:[A-Za-z]++|[\s\S]))
    | {_BEFORE}(?:
        (?P<opener>``|\*\*|\*(?!\*)|_`|\|(?!\|)|(?::(?P<role>{_NAME}):)?`(?!`))(?=\S)
      | (?P<footnote>\[(?:\#|\*|\#?{_NAME})\]_){_AFTER}
      | (?P<reference>{_NAME})__?{_AFTER}
      | (?P<address>{ADDRESS})
    )""",
    re.VERBOSE,
)
_UNESCAPED = r"(?<=\S)(?<![^\\]\\)"
_CLOSERS = {
    "``": re.compile(rf"(?<=\S)``{_AFTER}"),
    "**": re.compile(rf"{_UNESCAPED}\*\*{_AFTER}"),
    "*": re.compile(rf"{_UNESCAPED}\*{_AFTER}"),
    "|": re.compile(rf"{_UNESCAPED}\|_{{0,2}}{_AFTER}"),
    "`": re.compile(rf"{_UNESCAPED}`(?::(?P<role>{_NAME}):)?(?P<link>__?)?{_AFTER}"),
}
_QUOTED = frozenset(["''", '""', "<>", "()", "[]", "{}", "“”", "‘’", "「」", "（）"])
_ESCAPE = re.compile(r"\\(?:[A-Za-z]++|[\s\S])")
_PROSE_ROLES = frozenset({"abbr", "dfn", "emphasis", "strong", "term"})
_TITLED_ROLES = frozenset({"any", "doc", "download", "numref", "pep", "ref", "rfc", "term"})


def read_spans(tracer: Tracer, start: int, end: int, parameters: Container[str]) -> None:
    """`parameters` are the names in signatures, which Sphinx's authors set in italics."""
    source, closers, done, at = tracer.source, Closers(tracer.source, end), start, start
    has_stray = False
    while found := _START.search(source, at, end):
        left, at = found.span()
        closer = None
        if opener := found["opener"]:
            if source[left - 1 : left] + source[at] not in _QUOTED:
                closer = closers.find(_CLOSERS.get(opener) or _CLOSERS["`"], at + 1)
            if not closer:
                continue
        has_stray |= "`" in source[done:left]
        keep_words(tracer, done, left)
        if closer:
            _pair(tracer, found, closer, parameters)
            at = closer.end()
        elif found["escape"]:
            _escape(tracer, left, at)
        elif found["reference"]:
            tracer.keep(*found.span("reference"))
            tracer.close(at)
        elif found["address"] or (not found[0][1].isdigit() and found[0][1] not in "#*"):
            tracer.noun(left, at)
        if not closer:
            guard(tracer, left, at)
        done = at
    keep_words(tracer, done, end)
    if has_stray or "`" in source[done:end]:  # Its author meant some of it as code.
        tracer.pin(start, end)


def _pair(
    tracer: Tracer, opener: re.Match[str], closer: re.Match[str], parameters: Container[str]
) -> None:
    (left, start), (end, right) = opener.span(), closer.span()
    sign, text = opener[0], tracer.source[start:end]
    if sign in ("*", "**"):
        is_prose = sign == "**" or text not in parameters
        is_key = sign == "*" and text.isascii() and len(text.split()) == 1
    elif sign in ("``", "|"):
        is_prose = is_key = False
    else:
        role = (opener["role"] or closer["role"] or "").rpartition(":")[2]
        title, bracket, _ = text.rpartition("<") if text.endswith(">") else ("", "", "")
        is_link = bool(closer["link"]) or sign == "_`"
        if bracket and (is_link or role in _TITLED_ROLES):
            end = start + len(title.rstrip())
            # Even with an address of its own, the text of a named link is a name to refer to.
            is_prose, is_key = start < end, is_link and closer["link"] != "__"
        else:
            is_prose, is_key = is_link or role in _PROSE_ROLES, True
    if not is_prose:
        tracer.noun(left, right, text)
        guard(tracer, left, right)
        return
    tracer.open()
    _escaped_words(tracer, start, end)
    tracer.close(right)
    # Nothing nests, so backticks in here mark what was meant as code.
    if is_key or "`" in text:
        tracer.pin(start, end)
    tracer.pin(max(left - 1, 0), start)
    tracer.pin(end, right + 1)


def _escaped_words(tracer: Tracer, start: int, end: int) -> None:
    for found in _ESCAPE.finditer(tracer.source, start, end):
        keep_words(tracer, start, found.start())
        _escape(tracer, *found.span())
        start = found.end()
    keep_words(tracer, start, end)


def _escape(tracer: Tracer, start: int, end: int) -> None:
    escaped = tracer.source[start + 1 : end]
    if escaped.isalpha() and escaped.isascii():  # TeX, or a part of a Windows path.
        tracer.noun(start, end, tracer.source[start:end])
    elif not escaped.isspace():
        tracer.spell(start, end, escaped)
