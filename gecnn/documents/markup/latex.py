"""LaTeX, as far as it can be read without running it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

from gecnn.documents.markup import macros
from gecnn.documents.tracing import Tracer

_BLANK = r"\r?\n[ \t]*+\r?\n"
# An argument or a formula that is never closed ends with its paragraph.
_FORMULA = rf"(?:[^$\\%\r\n]++|\\[^)\]]|%[^\n]*+|(?!{_BLANK})[\r\n])*+"
_PLAIN = r"[^\\{}$%&~`'\s^_#-]"
_TOKEN = re.compile(
    rf"""
      (?P<text>{_PLAIN}++(?:[ '-]{_PLAIN}++)*+)
    | (?P<blank>[ \t]*+{_BLANK}\s*+)
    | (?P<space>\s[ \t\r]*+(?:(?!{_BLANK})\n[ \t]*+)?)
    | (?P<comment>%[^\r\n]*+)(?:(?!{_BLANK})\r?\n[ \t]*+)?
    | (?P<formula>\$\$(?:{_FORMULA}\$(?!\$))*+{_FORMULA}(?:\$\$)?|\${_FORMULA}\$?
        |\\[(\[](?:{_FORMULA}\$)*+{_FORMULA}(?:\\[)\]])?)
    | (?P<verbatim>\\(?:verb\*?|lstinline(?:\[[^\]\n]{{0,200}}\])?|mintinline\{{\w+\}})
        (?P<fence>[^\sA-Za-z{{\[])[^\n]*?(?:(?P=fence)|(?=\n)|\Z))
    | (?P<accent>\\(?P<mark>[`'^"~=.]|[bcdHkruv](?![A-Za-z]))[ ]?
        (?P<letter>\{{\\?[A-Za-z]\}}|\\i\b|[A-Za-z]))
    | (?P<environment>\\(?P<side>begin|end)\s*+\{{(?P<title>[^{{}}\n]{{0,64}})\}})
    | (?P<macro>\\(?P<name>[A-Za-z@]+|.)\*?)
    | (?P<sign>---?|``|''|.)
    """,
    re.VERBOSE | re.DOTALL,
)
_GAP = r"[ \t]*+(?:%[^\n]*+)?(?:\r?\n[ \t]*+)?"
_OPTION = re.compile(r"\[(?:[^\[\]{}\n]|\{[^{}]{0,500}\}|\n(?![ \t\r]*\n)){0,1000}+\]|<[\d,+-]+>")
_ARGUMENT = re.compile(rf"{_GAP}\{{")
_BEFORE_ARGUMENT = re.compile(r"[ \t]+(?=[\[{])")
_TYPEWRITER = re.compile(r"\s*\\tt(?:family)?\b")
_FALSE = re.compile(r".*?(?:\\(?:fi|else)\b|\Z)", re.DOTALL)
_BRACES = re.compile(rf"\\.|[{{}}]|{_BLANK}", re.DOTALL)
_READS_AS_PROSE = re.compile(r"[^{}=_]{0,60}?(?:[ぁ-ゖ]|\b[A-Za-z]{2,},? [A-Za-z]+,? [A-Za-z]{2})")
_BODY = re.compile(r"^[^%\n]{0,200}?\\begin\s*\{document\}", re.MULTILINE)
_PARAMETERS = re.compile(r"\s*+\\(?:[A-Za-z@]+|.)(?:[^{\n]{0,64}(?=\{)|=?\s?\\[A-Za-z@]+)?")
_DIMENSION = re.compile(r"\s?=?\s?-?[\d.]+\s?(?:pt|em|ex|cm|mm|in|sp|bp|zw|zh)\b")
_SIGNS = {"--": "–", "---": "—", "``": '"', "''": '"', "`": "'", "~": " ", "^": "^", "_": "_"}
_ESCAPES = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def read(tracer: Tracer) -> None:
    _Reader(tracer).read()


def escape(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


class _Reader:
    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._source = tracer, re.sub(r"\r(?!\n)", "\n", tracer.source)
        self._at = 0
        self._groups: list[Callable[[], None]] = []
        """What to do at the end of each open group."""
        self._environments: list[str] = []

    def read(self) -> None:
        """Of a preamble, only the title and the comments."""
        body = _BODY.search(self._source) if "{document}" in self._source else None
        if body:
            wanted = re.compile(r"\\%|(%[^\r\n]*)|(\\title)\b")
            while found := wanted.search(self._source, self._at, body.end()):
                self._at = found.start() if found[1] or found[2] else found.end()
                while (self._at == found.start() or self._groups) and self._step(body.end()):
                    pass
            self._at = body.end()
        while self._step(len(self._source)):
            pass

    def _step(self, stop: int) -> bool:
        tracer, found = self._tracer, _TOKEN.match(self._source, self._at, stop)
        if not found:
            return False
        kind, (start, end) = found.lastgroup, found.span()
        self._at = end
        if kind == "text":
            tracer.keep(start, end)
        elif kind == "space":
            tracer.space(start, end)
        elif kind == "blank":
            tracer.paragraph()
        elif kind == "comment":
            tracer.comment(*found.span("comment"))
        elif kind in ("formula", "verbatim"):
            tracer.noun(start, end, found[0].strip("$"))
        elif kind == "accent":
            letter = found["letter"].strip("{\\}") + macros.ACCENTS[found["mark"]]
            tracer.spell(start, end, unicodedata.normalize("NFC", letter))
        elif kind == "environment":
            self._environment(found["side"], found["title"], start)
        elif kind == "macro":
            self._macro(found["name"], start)
        else:
            self._sign(found[0], start, end)
        return True

    def _sign(self, sign: str, start: int, end: int) -> None:
        if sign == "{" and _TYPEWRITER.match(self._source, end):
            self._at = start
            self._skip_group()
            self._tracer.noun(start, self._at)
        elif sign == "{":
            self._open(self._close_inline)
        elif sign == "}":
            if self._groups:
                self._groups.pop()()
        elif sign == "&":
            self._tracer.paragraph()
        elif sign in _SIGNS:
            self._tracer.stand(start, end, _SIGNS[sign])
        else:
            self._tracer.keep(start, end)

    def _environment(self, side: str, name: str, start: int) -> None:
        tracer, bare = self._tracer, name.rstrip("*")
        if side == "end":
            self._at = len(self._source) if name == "document" else self._at
            del self._environments[-1:]
        elif bare in macros.FORMULAS or macros.LISTING.fullmatch(bare):
            last = self._source.find(f"\\end{{{name}}}", self._at)
            self._at = len(self._source) if last < 0 else last + len(name) + len(r"\end{}")
            if bare in macros.FORMULAS:
                tracer.noun(start, self._at)
                return
        else:
            self._environments.append(bare)
            tracer.check_depth(len(self._environments), start)
            tracer.paragraph()
            if bare in macros.TITLED and self._enter(tracer.paragraph):
                return
            self._skip_arguments(until_prose=bare not in macros.TABLES)
        tracer.paragraph()

    def _macro(self, name: str, start: int) -> None:
        tracer = self._tracer
        if name in macros.CHARACTERS:
            self._skip(re.compile(r"\{\}| ?") if name in macros.LETTERS else None)
            tracer.spell(start, self._at, macros.CHARACTERS[name])
        elif name in macros.SPACES:
            self._skip(_OPTION if name == "\\" else None)
            if name == "\\" and self._environments and self._environments[-1] in macros.TABLES:
                tracer.paragraph()
            else:
                tracer.stand(start, self._at, " ")
        elif name in macros.INLINE:
            self._skip_arguments(macros.INLINE[name])
            self._enter(self._close_inline)
        elif name in macros.HEADINGS:
            tracer.paragraph()
            self._enter(tracer.paragraph)
        elif name in macros.ASIDES:
            if self._enter(tracer.leave_aside):
                tracer.enter_aside()
        elif name in macros.BREAKS:
            self._skip(_OPTION)
            tracer.paragraph()
        elif name in macros.DEFINITIONS:
            self._skip(_PARAMETERS)
            self._skip_arguments()
        elif name == "iffalse":
            self._skip(_FALSE)
        elif name in macros.SWITCHES or not name[0].isalpha():
            self._skip(_DIMENSION)
            tracer.open()
        elif name in macros.SILENT:
            self._skip_arguments(macros.SILENT[name])
        elif macros.REFERENCE.fullmatch(name):
            self._skip_arguments()
            tracer.noun(start, self._at)
        elif not self._skip_arguments(until_prose=True):
            tracer.noun(start, self._at, name)

    def _skip(self, pattern: re.Pattern[str] | None) -> bool:
        found = pattern and pattern.match(self._source, self._at)
        self._at = found.end() if found else self._at
        return bool(found)

    def _skip_arguments(self, most: int = 9, *, until_prose: bool = False) -> bool:
        """Pass over options and braced arguments. True if it stopped at one that holds prose."""
        if most and not until_prose:
            self._skip(_BEFORE_ARGUMENT)
        for _ in range(most):
            while self._skip(_OPTION):
                pass
            if not self._source.startswith("{", self._at):
                break
            if until_prose and _READS_AS_PROSE.match(self._source, self._at + 1):
                return True
            self._skip_group()
        return False

    def _skip_group(self) -> None:
        depth = 0
        for found in _BRACES.finditer(self._source, self._at):
            depth += {"{": 1, "}": -1}.get(found[0], 0)
            self._tracer.check_depth(depth, found.start())
            if not depth or found[0].isspace():
                self._at = found.start() if depth else found.end()
                return
        self._at = len(self._source)

    def _enter(self, at_end: Callable[[], None]) -> bool:
        """Go into the next argument, which is prose."""
        while self._skip(_OPTION):
            pass
        if entered := self._skip(_ARGUMENT):
            self._open(at_end)
        return entered

    def _open(self, at_end: Callable[[], None]) -> None:
        self._groups.append(at_end)
        self._tracer.check_depth(len(self._groups), self._at)
        self._tracer.open()

    def _close_inline(self) -> None:
        self._tracer.close(self._at)
