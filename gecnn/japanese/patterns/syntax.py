"""The text of one pattern or condition, parsed."""

from __future__ import annotations

import operator
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import NamedTuple

from gecnn.japanese.patterns.conditions import (
    ANYTHING,
    LENGTH,
    LONGEST_WORD,
    SURFACE,
    TEXT_FIELDS,
    Condition,
    Has,
    all_of,
    any_of,
    feature,
    feature_names,
    negation,
    tests_of,
)

LONGEST_LITERAL = 64
_DEEPEST = 20
_MOST_TESTS = 500
_MOST_ELEMENTS = 100
NAME = r"""[^\s\[\]()|&!@:*+?=<>#"'“”]+"""
# Brackets straight after a name belong to it, as in the paper's 固有名詞(姓).
_TOKEN = re.compile(
    rf"""\s+ | \#.*
    | (?P<literal>"(?:[^"\\\n]|\\.)*" | '(?:[^'\\\n]|\\.)*' | [“”][^“”\n]*[“”])
    | (?P<name>{NAME}(?:\({NAME}\)(?:{NAME})?)?)
    | (?P<sign>[=!<>]=|[\[\]()|&!@:*+?<>]) | (?P<stray>.)""",
    re.VERBOSE,
)
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Element(NamedTuple):
    """`[@capture:condition]`"""

    condition: Condition
    capture: str = ""


@dataclass(frozen=True)
class Chain:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True)
class Alternation:
    parts: tuple[Pattern, ...]


class Repeat(NamedTuple):
    part: Pattern
    optional: bool
    many: bool


Pattern = Element | Chain | Alternation | Repeat
Names = Mapping[str, Condition | frozenset[str]]
"""Defined conditions and lists of words."""


class MistakeError(Exception):
    """What is wrong, and at which offset."""

    def __init__(self, offset: int, cause: str) -> None:
        super().__init__(cause)
        self.offset = offset


class _Token(NamedTuple):
    kind: str
    """literal, name, end, or the sign itself."""
    text: str
    offset: int


def parse_pattern(text: str, names: Names, offset: int = 0) -> Pattern:
    """`offset` is where `text` stands in its file."""
    parser = _Parser(text, names, offset)
    pattern = parser.choice()
    parser.expect("end", "[ or the end of the pattern")
    if _may_be_empty(pattern):
        raise MistakeError(offset, "this pattern can match nothing at all; add a [...] without *")
    return pattern


def parse_condition(text: str, names: Names, offset: int = 0) -> Condition:
    parser = _Parser(text, names, offset)
    condition = parser.condition()
    parser.expect("end", "|, & or the end of the condition")
    return condition


def parse_words(text: str, offset: int = 0) -> frozenset[str]:
    """Words parted by spaces; one that holds a space or # stands in quotes."""
    found = re.finditer(r'#.*|"(?:[^"\\\n]|\\.)*"|\S+', text)
    return frozenset(
        _literal(unquoted(word[0]), offset + word.start()) for word in found if word[0][0] != "#"
    )


def unquoted(text: str) -> str:
    quoted = re.fullmatch(r'"((?:[^"\\]|\\.)*)"', text)
    return _unescaped(quoted[1]) if quoted else text


def captures_of(pattern: Pattern) -> set[str]:
    if isinstance(pattern, Element):
        return {pattern.capture} - {""}
    parts = (pattern.part,) if isinstance(pattern, Repeat) else pattern.parts
    return set().union(*map(captures_of, parts))


def _may_be_empty(pattern: Pattern) -> bool:
    if isinstance(pattern, Element):
        return False
    if isinstance(pattern, Repeat):
        return pattern.optional or _may_be_empty(pattern.part)
    return (all if isinstance(pattern, Chain) else any)(map(_may_be_empty, pattern.parts))


def _unescaped(text: str) -> str:
    return re.sub(r"""\\(["'\\])""", r"\1", text)


def _literal(text: str, offset: int) -> str:
    """As the analysis would spell it."""
    normal = " ".join(unicodedata.normalize("NFKC", text).split())
    if not normal:
        raise MistakeError(offset, "an empty literal matches nothing; for a space use 空白の前")
    if len(normal) > LONGEST_LITERAL:
        raise MistakeError(offset, f"a literal has at most {LONGEST_LITERAL} characters; part it")
    return normal


def _has(field: str, values: Iterable[object]) -> Has:
    return Has(frozenset(feature(field, value) for value in values))


def _height(condition: Condition) -> int:
    return 0 if isinstance(condition, Has) else 1 + max(map(_height, condition.parts))


class _Parser:
    def __init__(self, text: str, names: Names, offset: int) -> None:
        self._names, self._depth, self._n_elements, self._n_tests = names, 0, 0, 0
        tokens = [
            _Token(found[0] if kind == "sign" else kind, found[0], offset + found.start())
            for found in _TOKEN.finditer(text.translate(_NARROW))
            if (kind := found.lastgroup)
        ]
        self._ahead = [_Token("end", "", offset + len(text.rstrip())), *reversed(tokens)]

    def expect(self, kind: str, wanted: str) -> _Token:
        token = self._ahead[-1]
        if token.kind == kind:
            return self._ahead.pop()
        if token.kind == "stray" and token.text in "\"'“”":
            raise MistakeError(token.offset, "this quote is not closed; close it on the same line")
        found = "nothing more" if token.kind == "end" else token.text
        raise MistakeError(token.offset, f"expected {wanted}, but found {found}")

    def choice(self) -> Pattern:
        parts = [self._chain()]
        while self._accept("|"):
            parts.append(self._chain())
        return parts[0] if len(parts) == 1 else Alternation(tuple(parts))

    def condition(self) -> Condition:
        """`!` binds most tightly, then `|`, and `&` least."""
        offset, parts = self._ahead[-1].offset, [self._alternatives()]
        while self._accept("&"):
            parts.append(self._alternatives())
        condition = all_of(parts)
        if _height(condition) > 2 * _DEEPEST:
            raise MistakeError(offset, "definitions nest too deeply here; simplify them")
        return condition

    def _accept(self, kind: str) -> bool:
        return self._ahead[-1].kind == kind and bool(self._ahead.pop())

    def _opens(self) -> bool:
        if self._ahead[-1].kind == "(":
            self._depth += 1
            if self._depth > _DEEPEST:
                raise MistakeError(self._ahead[-1].offset, "brackets nest too deeply; drop some")
        return self._accept("(")

    def _close(self, wanted: str) -> None:
        self.expect(")", wanted)
        self._depth -= 1

    def _chain(self) -> Pattern:
        parts = [self._repeat()]
        while self._ahead[-1].kind in ("[", "("):
            parts.append(self._repeat())
        return parts[0] if len(parts) == 1 else Chain(tuple(parts))

    def _repeat(self) -> Pattern:
        if self._opens():
            part = self.choice()
            self._close("[, | or )")
        else:
            part = self._element()
        sign = self._ahead[-1].kind
        if sign in ("*", "+", "?") and self._accept(sign):
            return Repeat(part, optional=sign != "+", many=sign != "?")
        return part

    def _element(self) -> Element:
        opening, capture = self.expect("[", "[ before a condition"), ""
        self._n_elements += 1
        if self._n_elements > _MOST_ELEMENTS:
            raise MistakeError(
                opening.offset, f"more than {_MOST_ELEMENTS} [...]; part the pattern"
            )
        if self._accept("@"):
            capture = self.expect("name", "a name after @, as in @a:").text
            self.expect(":", f": after @{capture}")
        condition = ANYTHING if self._ahead[-1].kind == "]" else self.condition()
        self.expect("]", "|, & or ]")
        return Element(condition, capture)

    def _alternatives(self) -> Condition:
        parts = [self._signed()]
        while self._accept("|"):
            parts.append(self._signed())
        return any_of(parts)

    def _signed(self) -> Condition:
        negated = False
        while self._accept("!"):
            negated = not negated
        if self._opens():
            condition = self.condition()
            self._close("|, & or )")
        else:
            offset, condition = self._ahead[-1].offset, self._test()
            self._n_tests += sum(1 for _ in tests_of(condition))
            if self._n_tests > _MOST_TESTS:
                raise MistakeError(offset, f"more than {_MOST_TESTS} tests; put words in a list")
        return negation(condition) if negated else condition

    def _test(self) -> Condition:
        if self._ahead[-1].kind == "literal":
            return _has(SURFACE, self._words())
        token = self.expect("name", 'a condition, such as 名詞 or "を"')
        name = unicodedata.normalize("NFKC", token.text)
        if name == LENGTH:
            return self._length()
        if name in TEXT_FIELDS:
            negated = self._accept("!=") or not self.expect("==", f"== or != after {name}")
            return _has(name, self._words())._replace(negated=negated)
        if name in self._names:
            meant = self._names[name]
            return _has(SURFACE, meant) if isinstance(meant, frozenset) else meant
        if name in feature_names():
            return Has(frozenset({name}))
        close = get_close_matches(name, [*self._names, *sorted(feature_names())], 1)
        hint = f"did you mean {close[0]}?" if close else "define it first, or quote it as a literal"
        raise MistakeError(token.offset, f"{name} is no condition or list; {hint}")

    def _length(self) -> Condition:
        sign = self._ahead[-1].kind
        self.expect(
            sign if sign in _COMPARISONS else "==", f"==, !=, <, <=, > or >= after {LENGTH}"
        )
        token = self.expect("name", "a number")
        if not re.fullmatch("[0-9]{1,2}", token.text):
            raise MistakeError(token.offset, f"expected a number below 100, but found {token.text}")
        lengths = range(1, LONGEST_WORD + 1)
        return _has(LENGTH, (n for n in lengths if _COMPARISONS[sign](n, int(token.text))))

    def _words(self) -> frozenset[str]:
        """A literal, a list, or several of either in brackets."""
        if self._opens():
            words = self._words()
            while self._accept("|"):
                words |= self._words()
            self._close("| or )")
            return words
        token = self._ahead[-1]
        listed = self._names.get(unicodedata.normalize("NFKC", token.text))
        if isinstance(listed, frozenset) and self._accept("name"):
            return listed
        self.expect("literal", "a literal in quotes, or the name of a list")
        return frozenset({_literal(_unescaped(token.text[1:-1]), token.offset)})
