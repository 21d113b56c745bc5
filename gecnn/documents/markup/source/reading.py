"""A source file's comments and docstrings, without the signs that make them so."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from gecnn.documents.markup.excerpts import Excerpt, read_with_line_feeds
from gecnn.documents.markup.source.comments import read_comment
from gecnn.documents.markup.source.languages import ProgrammingLanguage
from gecnn.documents.markup.source.lexing import Lexed, lex
from gecnn.documents.markup.source.words import Names
from gecnn.documents.tracing import Tracer

_Spans = list[tuple[int, int]]
_DIRECTIVE = re.compile(
    r"(?:^[ \t]*+|(?<![^\s;])[#/*{=-]{1,4}+[ \t]*+)gecnn:[ \t]*+(?:ignore|off|on)\b(?:[ \t]*\*/)?",
    re.MULTILINE,
)
_QUOTES = re.compile(r"""[rRuU]?('''|\"\"\"|'|")""")
_STAR = re.compile(r"[ \t]*+\*++(?!\S)")
_VISIBLE = re.compile(r"\S")
_CGO = re.compile(r'\s{0,9}import[ ]"C"')
# Any other sign could end the comment or the string, or escape what does.
_HARMLESS = re.compile(r"[A-Za-z0-9 '.,:;!?\-\xa0-\u2027\u2030-\U0010ffff]*")


@dataclass(frozen=True)
class SourceReader:
    language: ProgrammingLanguage

    def read(self, tracer: Tracer) -> None:
        read_with_line_feeds(tracer, self._read)

    def escape(self, text: str) -> str | None:
        return text if _HARMLESS.fullmatch(text) else None

    def _read(self, tracer: Tracer) -> None:
        source = tracer.source
        lexed = lex(source, self.language.lexer)
        names = Names(lexed.names)
        for start, end in sorted(lexed.comments + lexed.docstrings):
            for directive in _DIRECTIVE.finditer(source, max(start - 1, 0), end):
                tracer.comment(*directive.span())
        for lines in sorted([*self._comments(tracer, lexed), *_docstrings(tracer, lexed)]):
            if not _CGO.match(source, lines[-1][1]) and not _CGO.match(source, lines[-1][1] + 2):
                excerpt = Excerpt.of_lines(tracer, lines)
                read_comment(excerpt, names)
                excerpt.hand_over()
        if lexed.lost_from is not None:
            tracer.pin(lexed.lost_from, len(source))
        if self.language.missed_string:
            _pin_strings(tracer, *self.language.missed_string)

    def _comments(self, tracer: Tracer, lexed: Lexed) -> Iterator[_Spans]:
        """The lines of each comment. Line comments that stand one below another are one."""
        source, block = tracer.source, self.language.block
        marker = re.compile(rf"((?:{self.language.line})[/#-]*+(?:[!:|^<](?!\S)|![<])?)([^\n]*)")
        lines: _Spans = []
        last = None
        for start, end in lexed.comments:
            while visible := _VISIBLE.search(source, start, end):
                start = visible.start()
                if source[start - 1 : start].strip(" \t\n;,(){}"):
                    tracer.pin(start, end)  # It may be a part of an address or of a pattern.
                if block and source.startswith(block[0], start):
                    stop = source.rfind(block[1], start + len(block[0]), end)
                    yield _block_lines(source, start + len(block[0]), end if stop < 0 else stop)
                    break
                if not (found := marker.match(source, start, end)):
                    break
                follows = last and source[last.end() : start].strip(" \t") == "\n"
                if lines and not (last and follows and last[1] == found[1]):
                    yield lines
                    lines = []
                lines.append(found.span(2))
                last, start = found, found.end()
        if lines:
            yield lines


def _pin_strings(tracer: Tracer, opener: str, closer: str) -> None:
    source, opening, at = tracer.source, re.compile(opener), 0
    while opened := opening.search(source, at):
        closed = re.compile(closer.replace("{}", re.escape(opened[1]))).search(source, opened.end())
        at = closed.end() if closed else len(source)
        tracer.pin(opened.start(), at)


def _block_lines(source: str, start: int, end: int) -> _Spans:
    while start < end and source[start] in "*!<|":
        start += 1
    first, *rest = _split(source, start, end)
    stars = [_STAR.match(source, *line) for line in rest]
    # A star is the comment's margin only if most lines have one, and otherwise a bullet.
    if 2 * sum(map(bool, stars)) >= sum(bool(source[a:b].strip()) for a, b in rest):
        rest = [(star.end() if star else a, b) for star, (a, b) in zip(stars, rest, strict=True)]
    return [first, *rest]


def _docstrings(tracer: Tracer, lexed: Lexed) -> Iterator[_Spans]:
    source = tracer.source
    for start, end in lexed.docstrings:
        opening = _QUOTES.match(source, start)
        if not opening or not source.endswith(opening[1], opening.end(), end):
            continue
        quotes, start, end = opening[1], opening.end(), end - len(opening[1])
        if quotes == "'":  # An apostrophe would end it.
            tracer.pin(start, end)
        elif quotes == "'''":
            tracer.pin(end - 1, end)
        for quote in re.compile(rf"(?<!\w){quotes[0]}|{quotes[0]}(?!\w)").finditer(
            source, start, end
        ):
            tracer.pin(quote.start() - 1, quote.end() + 1)
        yield _split(source, start, end)


def _split(source: str, start: int, end: int) -> _Spans:
    lines = []
    while (stop := source.find("\n", start, end)) >= 0:
        lines.append((start, stop))
        start = stop + 1
    return [*lines, (start, end)]
