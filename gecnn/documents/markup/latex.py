"""LaTeX, as far as it can be read without running it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

from gecnn.documents.markup import macros
from gecnn.documents.markup.environments import BLANK, EDGE, VERB, Environments
from gecnn.documents.tracing import Tracer

# An argument or a formula that is never closed ends with its paragraph.
_FORMULA = rf"(?:[^$\\%\r\n]++|\\[^)\]]|%[^\n]*+|(?!{BLANK})[\r\n])*+"
_PLAIN = r"[^\\{}$%&~`'\s^_#-]"
_TOKEN = re.compile(
    rf"""
      (?P<text>{_PLAIN}++(?:[ '-]{_PLAIN}++)*+)
    | (?P<blank>[ \t]*+{BLANK}\s*+)
    | (?P<space>\s[ \t\r]*+(?:(?!{BLANK})\n[ \t]*+)?)
    | (?P<comment>%[^\r\n]*+)(?:(?!{BLANK})\r?\n[ \t]*+)?
    | (?P<formula>\$\$(?:{_FORMULA}\$(?!\$))*+{_FORMULA}(?:\$\$)?|\${_FORMULA}\$?
        |\\[(\[](?:{_FORMULA}\$)*+{_FORMULA}(?:\\[)\]])?)
    | (?P<verbatim>{VERB})
    | (?P<accent>\\(?P<mark>[`'^"~=.]|[bcdHkruv](?![A-Za-z]))[ ]?
        (?P<letter>\{{\\?[A-Za-z]\}}|\\i\b|[A-Za-z]))
    | (?P<environment>{EDGE})
    | (?P<macro>\\(?P<name>[A-Za-z@]+|.)\*?)
    | (?P<sign>---?|``|''|.)
    """,
    re.VERBOSE | re.DOTALL,
)
_GAP = r"[ \t]*+(?:(?:%[^\n]*+)?\r?\n[ \t]*+(?:%[^\n]*+\n[ \t]*+){0,20}+)?"
_OPTION = re.compile(r"\[(?:[^\[\]{}\n]|\{[^{}]{0,500}\}|\n(?![ \t\r]*\n)){0,1000}+\]|<[\d,+-]+>")
_OVERLAY = re.compile(r"<[\d,+-]+>")
_ARGUMENT = re.compile(rf"{_GAP}\{{")
_BEFORE_ARGUMENT = re.compile(rf"{_GAP}(?=[\[{{])")
# Where the number of arguments is unknown, a group that begins with a macro is taken for text.
_BEFORE_LIKELY_ARGUMENT = re.compile(rf"{_GAP}(?=\{{(?!\s*+\\))")
_TITLE = re.compile(rf"{_GAP}(?=\[(?!\s*+[\w -]{{1,30}}=))")
_READS_AS_TITLE = re.compile(
    rf"{_GAP}\[(?=[^\[\]=\\]{{0,200}}+[\]\\])"
    r"(?:[A-Z][a-z]{2}|[a-z]+ [a-z]{2}|[^\]\\]*?[ぁ-ヿ一-鿿])"
)
_FILE_NAME = re.compile(rf"{_GAP}[^\s{{}}\\%]++")
_TYPEWRITER = re.compile(r"\s*\\tt(?:family)?\b")
_FALSE_END = re.compile(r"\\(?:fi|else)\b")
_REST_OF_PARAGRAPH = re.compile(rf".*?(?={BLANK}|\Z)", re.DOTALL)
_BRACES = re.compile(rf"\\.|[{{}}]|{BLANK}", re.DOTALL)
_READS_AS_PROSE = re.compile(r"[^{}=_]{0,60}?(?:[ぁ-ゖ]|\b[A-Za-z]{2,},? [A-Za-z]+,? [A-Za-z]{2})")
_DEFINED = re.compile(r"\s*+(?:\{\s*+\\(?:[A-Za-z@]++|.)\s*+\}|\\(?:[A-Za-z@]++|.))")
_PARAMETERS = re.compile(r"[^{\n]{0,64}+(?=\{)")
_MEANING = re.compile(r"\s?=?\s?\\(?:[A-Za-z@]++|.)")
_DIMENSION = re.compile(r"\s?=?\s?-?[\d.]+\s?(?:pt|em|ex|cm|mm|in|sp|bp|zw|zh)\b")
_MOST_ARGUMENTS = 9
_SIGNS = {"--": "–", "---": "—", "``": '"', "''": '"', "`": "'", "~": " ", "^": "^", "_": "_"}
_ESCAPES = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
}


def read(tracer: Tracer) -> None:
    _LatexReader(tracer).read()


def escape(text: str) -> str:
    return text.translate(str.maketrans(_ESCAPES))


class _LatexReader:
    def __init__(self, tracer: Tracer) -> None:
        self._tracer, self._source = tracer, re.sub(r"\r(?!\n)", "\n", tracer.source)
        self._at = 0
        self._groups: list[Callable[[], None]] = []
        """What to do at the end of each open group."""
        self._open_environments: list[str] = []
        self._environments = Environments(self._source)
        self._in_option = False
        self._body = self._environments.body()
        self._last_fi = max((fi.end() for fi in _FALSE_END.finditer(self._source)), default=0)

    def read(self) -> None:
        if self._body is not None:
            self._read_preamble(self._body)
        while self._step(len(self._source)):
            pass

    def _read_preamble(self, stop: int) -> None:
        """Only its title, its abstract and its comments."""
        while found := macros.IN_PREAMBLE.search(self._source, self._at, stop):
            self._at = found.start() if found.lastgroup else found.end()
            while (
                self._at == found.start() or self._groups or self._open_environments
            ) and self._step(stop):
                pass
        self._at = stop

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
        tracer, bare, opened = self._tracer, name.rstrip("*"), self._open_environments
        if side == "end":
            if name == "document" and self._body and self._environments.is_last_end(name, self._at):
                self._at = len(self._source)
            # With it end those inside it that a macro has closed.
            while bare in opened and opened.pop() != bare:
                pass
        elif bare in macros.FORMULAS:
            self._at = self._environments.end(name, self._at)
            tracer.noun(start, self._at)
            return
        elif self._environments.is_listing(name):
            self._at = self._environments.end(name, self._at)
        else:
            opened.append(bare)
            tracer.check_depth(len(opened), start)
            tracer.paragraph()
            if bare in macros.TITLED and self._enter(tracer.paragraph):
                return
            self._environment_arguments(bare)
        tracer.paragraph()

    def _environment_arguments(self, name: str) -> None:
        if name in self._environments.theorems:
            if self._skip(_TITLE):
                self._read_option()
        elif _READS_AS_TITLE.match(self._source, self._at) and self._skip(_TITLE):
            first = self._at
            self._read_option()
            self._tracer.pin(first, self._at - 1)  # It may be a key after all.
        if name in macros.TABLES:
            self._skip_arguments(1)
        if self._skip_keys(until_prose=name not in macros.TABLES):
            self._enter(self._next_argument)

    def _macro(self, name: str, start: int) -> None:
        tracer = self._tracer
        if name in self._environments.shorthands:
            self._environment(*self._environments.shorthands[name], start)
        elif name in macros.CHARACTERS:
            self._skip(re.compile(r"\{\}| ?") if name in macros.LETTERS else None)
            tracer.spell(start, self._at, macros.CHARACTERS[name])
            self._pin_name(name, start)
        elif name in macros.SPACES:
            self._skip(_OPTION if name == "\\" else None)
            if name == "\\" and not macros.TABLES.isdisjoint(self._open_environments[-1:]):
                tracer.paragraph()
            else:
                tracer.stand(start, self._at, " ")
                self._pin_name(name, start)
        elif name in macros.INLINE:
            self._skip_arguments(macros.INLINE[name])
            self._enter(self._close_inline)
        elif name in macros.HEADINGS:
            self._read_option()
            self._enter(tracer.paragraph)
        elif name in macros.ASIDES:
            if self._enter(tracer.leave_aside):
                tracer.enter_aside()
        elif name in macros.BREAKS:
            if name == "item":
                self._skip(_OVERLAY)
                self._skip(_BEFORE_ARGUMENT)
                self._read_option()
            self._skip(_OPTION)
            tracer.paragraph()
        elif name in macros.DEFINITIONS:
            self._skip(_DEFINED)
            self._skip(_MEANING if name == "let" else _PARAMETERS if "def" in name else None)
            self._skip_arguments(macros.DEFINITIONS[name])
        elif name == "iffalse":
            end = self._at < self._last_fi and _FALSE_END.search(self._source, self._at)
            self._at = end.end() if end else self._at
            self._skip(None if end else _REST_OF_PARAGRAPH)
        elif name in macros.SWITCHES or not name[0].isalpha():
            self._skip(_DIMENSION)
            self._pin_name(name, start)
            tracer.open()
        elif name in macros.SILENT:
            if not (name == "input" and self._skip(_FILE_NAME)):
                self._skip_arguments(macros.SILENT[name])
            self._skip(_OPTION if name == "newtheorem" else None)
            tracer.end_word()
        elif macros.REFERENCE.fullmatch(name):
            self._skip_arguments(1)
            self._skip_keys(gaps=False)
            tracer.noun(start, self._at)
            self._pin_name(name, start)
        elif self._skip_keys(until_prose=True):
            tracer.end_word()
            self._enter_doubtful()
        else:
            tracer.noun(start, self._at, name)
            self._pin_name(name, start)

    def _pin_name(self, name: str, start: int) -> None:
        """A letter that was put right after a macro's name would become part of it."""
        if name[0].isalpha() and self._at == start + 1 + len(name):
            self._tracer.pin(self._at, self._at)

    def _enter_doubtful(self) -> None:
        """An unknown macro's argument that reads as prose may still be a key, or code."""
        first = self._at

        def at_end() -> None:
            self._tracer.pin(first, self._at - 1)
            self._next_argument()

        self._enter(at_end)

    def _next_argument(self) -> None:
        self._close_inline()
        self._tracer.end_word()
        if self._skip_keys(until_prose=True, options=False):
            self._tracer.paragraph()
            self._enter_doubtful()

    def _read_option(self) -> None:
        """One that is prose, as a paragraph of its own."""
        self._tracer.paragraph()
        option = _OPTION.match(self._source, self._at)
        if option and option[0].startswith("[") and not self._in_option:
            self._at, self._in_option = self._at + 1, True
            while self._at < option.end() - 1 and self._step(option.end() - 1):
                pass
            self._at, self._in_option = max(self._at, option.end()), False
            self._tracer.paragraph()

    def _skip(self, pattern: re.Pattern[str] | None) -> bool:
        found = pattern and pattern.match(self._source, self._at)
        self._at = found.end() if found else self._at
        return bool(found)

    def _skip_arguments(self, n_arguments: int) -> None:
        """Pass over these braced arguments and the options before them, even on later lines."""
        for _ in range(n_arguments):
            while self._skip(_BEFORE_ARGUMENT) and self._skip(_OPTION):
                pass
            while self._skip(_OPTION):
                pass
            if not self._source.startswith("{", self._at):
                break
            self._skip_group()

    def _skip_keys(
        self, *, until_prose: bool = False, gaps: bool = True, options: bool = True
    ) -> bool:
        """Pass over arguments of unknown number. True if it stopped at one that holds prose."""
        for _ in range(_MOST_ARGUMENTS):
            while options and self._skip(_OPTION):
                pass
            self._skip(_BEFORE_LIKELY_ARGUMENT if gaps else None)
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
