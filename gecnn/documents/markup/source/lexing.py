"""Where the comments and docstrings are, by Pygments."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Error, Name, String

from gecnn.errors import InputError

LONGEST_LINE = 10_000
_LONG_LINE = re.compile(rf"^[^\n]{{{LONGEST_LINE + 1}}}", re.MULTILINE)
# Lexers search to the end of the file for what closes a comment or a string, and again at the next
# opener if nothing does. The allowance is some twenty times what ordinary code takes.
_SPARE_SECONDS, _SECONDS_A_CHARACTER = 2.0, 1e-4
_NOT_COMMENTS = (Comment.Preproc, Comment.PreprocFile, Comment.Hashbang)
_STATEMENT_END = re.compile(r"[ \t]*+(?:[\n#]|\Z)")


@dataclass
class Lexed:
    comments: list[tuple[int, int]] = field(default_factory=list)
    docstrings: list[tuple[int, int]] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    lost_from: int | None = None
    """The first quote that the lexer could not place. Past it, a string may pass for a comment."""


def lex(source: str, lexer: str) -> Lexed:
    if long_line := _LONG_LINE.search(source):
        raise InputError(
            f"line {_line_of(source, long_line.start())} is over {LONGEST_LINE:,} characters "
            "long, as in generated code; exclude the file, or read it as plain text"
        )
    lexed, statements = Lexed(), _Statements(source) if lexer == "python" else None
    for start, kind, text in _tokens(source, lexer):
        end, role = min(start + len(text), len(source)), _role(kind)
        if role == "comment" or (role == "doc" and not statements):
            if lexed.comments and lexed.comments[-1][1] == start:
                start = lexed.comments.pop()[0]
            lexed.comments.append((start, end))
            continue
        if role == "name":
            lexed.names.add(text)
        elif role == "error" and lexed.lost_from is None and text[0] in "\"'`":
            lexed.lost_from = start
        if statements:
            statements.take(start, end, text, role in ("string", "doc"))
    if statements:
        lexed.docstrings = statements.strings()
    return lexed


def _tokens(source: str, lexer: str) -> Iterator[tuple[int, Any, str]]:
    text, began, done = source + "\n", time.thread_time(), 0
    for number, (start, kind, value) in enumerate(_lexer(lexer).get_tokens_unprocessed(text)):
        # A lexer that hands a part to another may count from that part's start.
        start = start if start >= done and text.startswith(value, start) else done
        if value and start < len(source) and text.startswith(value, start):
            done = start + len(value)
            yield start, kind, value
        allowed = _SPARE_SECONDS + _SECONDS_A_CHARACTER * done
        if not number % 16 and time.thread_time() - began > allowed:
            raise InputError(
                f"the code near line {_line_of(source, done)} takes too long to read, as when "
                "comments or strings are left open; close them, or read it as plain text"
            )


@cache
def _lexer(name: str) -> Any:
    return get_lexer_by_name(name)


@cache
def _role(kind: Any) -> str:
    if kind in Comment:
        return "code" if kind in _NOT_COMMENTS else "comment"
    roles = ((String.Doc, "doc"), (String, "string"), (Name, "name"), (Error, "error"))
    return next((role for family, role in roles if kind in family), "code")


def _line_of(source: str, at: int) -> int:
    return source.count("\n", 0, at) + 1


class _Statements:
    """Python's strings that are statements of their own. Pygments takes any that begins a line
    for a docstring, even an argument."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._spans: list[tuple[int, int]] = []
        self._depth = 0
        self._at_start = True

    def take(self, start: int, end: int, text: str, is_string: bool) -> None:
        if is_string:
            if self._spans and self._spans[-1][1] == start and not self._at_start:
                self._spans[-1] = self._spans[-1][0], end
            elif self._at_start:
                self._spans.append((start, end))
        elif text.isspace():
            self._at_start |= "\n" in text and not self._depth
            return
        elif len(text) == 1:
            self._depth = max(self._depth + (text in "([{") - (text in ")]}"), 0)
        self._at_start = False

    def strings(self) -> list[tuple[int, int]]:
        return [span for span in self._spans if _STATEMENT_END.match(self._source, span[1])]
