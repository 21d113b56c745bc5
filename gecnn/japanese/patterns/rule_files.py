"""Files of rules: lines of `key: value`, where an indented line without a key runs on."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from gecnn.documents.lines import Lines
from gecnn.errors import InputError
from gecnn.japanese.patterns.conditions import LENGTH, TEXT_FIELDS, Condition, feature_names
from gecnn.japanese.patterns.syntax import (
    NAME,
    MistakeError,
    Names,
    Pattern,
    captures_of,
    parse_condition,
    parse_pattern,
    parse_words,
    unquoted,
)

PLACEHOLDER = re.compile(r"\{\{|\}\}|\{(\w+)\}")
_LINE = re.compile(r"[^\r\n]+")
_KEYED = re.compile(r"\s*([A-Za-z]+)(?:\s+([^:：\s]+))?\s*[:：]\s*")
_RULE_KEYS = ("pattern", "except", "group", "message", "replace", "safe", "wrong", "right")
_EXCEPTION_KEYS = ("pattern", "group", "right")
_KEYS = ("rule", "exception", "list", "define", "join", *_RULE_KEYS)
_ONCE = ("group", "message", "replace", "safe")
_ANSWERS = {"yes": True, "true": True, "no": False, "false": False}


@dataclass
class PatternRule:
    name: str
    place: str
    """Its file and line."""
    group: int = 0
    message: str = ""
    replacement: str | None = None
    safe: bool = False
    patterns: list[Pattern] = field(default_factory=list)
    exceptions: list[Pattern] = field(default_factory=list)
    """Its own, and those of its file that apply to it."""
    wrong: list[str] = field(default_factory=list)
    right: list[str] = field(default_factory=list)


@dataclass
class RuleFile:
    rules: list[PatternRule] = field(default_factory=list)
    names: dict[str, Condition | frozenset[str]] = field(default_factory=dict)
    compounds: frozenset[str] = frozenset()


class _Entry(NamedTuple):
    key: str
    name: str
    value: str
    offset: int
    value_offset: int


def packaged_rules(name: str) -> RuleFile:
    """One of the files beside this module."""
    text = files(__package__).joinpath(f"{name}.rules").read_text("utf-8")
    return parse_rules(text, f"{name}.rules", {} if name == "vocabulary" else vocabulary())


@cache
def vocabulary() -> Names:
    """The paper's conditions, which every file may use."""
    return packaged_rules("vocabulary").names


def parse_rules(text: str, path: str, names: Names) -> RuleFile:
    lines, file = Lines(text), RuleFile(names=dict(names))
    try:
        blocks = list(_blocks(text, file))
        built = [
            (
                head.key,
                _rule(head, body, f"{path}, line {lines.locate(head.offset)[0]}", file.names),
            )
            for head, *body in blocks
        ]
    except MistakeError as error:
        line, column = lines.locate(error.offset)
        raise InputError(f"{path}, line {line}, column {column}: {error}") from None
    file.rules = [rule for key, rule in built if key == "rule"]
    for exception in (rule for key, rule in built if key == "exception"):
        for rule in file.rules:
            if exception.group in (0, rule.group):
                rule.exceptions += exception.patterns
                rule.right += exception.right
    return file


def _entries(text: str) -> Iterator[_Entry]:
    entry = None
    for line in _LINE.finditer(text):
        if not line[0].strip() or line[0].lstrip().startswith(("#", "＃")):
            continue
        keyed = _KEYED.match(line[0])
        key = keyed[1].lower() if keyed else ""
        if entry and line[0][0].isspace() and key not in _KEYS:
            if entry.key not in ("pattern", "except", "list", "define", "join"):
                cause = f"{entry.key}: takes one line; begin this one with a key"
                raise MistakeError(line.start(), cause)
            entry = entry._replace(value=text[entry.value_offset : line.end()].replace("\r", "\n"))
            continue
        if not keyed or key not in _KEYS:
            cause = f"expected a key and a colon; the keys are {', '.join(_KEYS)}"
            raise MistakeError(line.start(), cause)
        if bool(keyed[2]) != (key in ("list", "define")):
            form = f"{key}: ..." if keyed[2] else f"{key} NAME: ..."
            raise MistakeError(line.start() + keyed.start(1), f"write this as `{form}`")
        yield from [entry] if entry else []
        value, offset = line[0][keyed.end() :].rstrip(), line.start() + keyed.start(1)
        entry = _Entry(key, keyed[2] or "", value, offset, line.start() + keyed.end())
    yield from [entry] if entry else []


def _blocks(text: str, file: RuleFile) -> list[list[_Entry]]:
    """The entries of each rule and exception. Lists and definitions go into `file`."""
    blocks: list[list[_Entry]] = []
    defined: set[str] = set()
    for entry in _entries(text):
        if entry.key == "join":
            file.compounds |= parse_words(entry.value, entry.value_offset)
        elif entry.name:
            name = unicodedata.normalize("NFKC", entry.name)
            if name in defined or name in feature_names() or name in (LENGTH, *TEXT_FIELDS):
                raise MistakeError(entry.offset, f"the name {name} is taken; choose another")
            if not re.fullmatch(rf"{NAME}(?:\({NAME}\)(?:{NAME})?)?", name):
                raise MistakeError(entry.offset, f"{name} cannot be a name; leave its signs out")
            defined.add(name)
            file.names[name] = (
                parse_words(entry.value, entry.value_offset)
                if entry.key == "list"
                else parse_condition(entry.value, file.names, entry.value_offset)
            )
        elif entry.key in ("rule", "exception"):
            blocks.append([entry])
        elif blocks:
            blocks[-1].append(entry)
        else:
            raise MistakeError(entry.offset, f"put `rule: NAME` before this {entry.key}:")
    return blocks


def _rule(head: _Entry, body: list[_Entry], place: str, names: Names) -> PatternRule:
    if not re.fullmatch(r"\S+", head.value):
        raise MistakeError(head.value_offset, f"give the {head.key} a name without spaces")
    rule, single = PatternRule(head.value, place), dict[str, _Entry]()
    for entry in body:
        if head.key == "exception" and entry.key not in _EXCEPTION_KEYS:
            raise MistakeError(entry.offset, f"an exception has no {entry.key}:; remove it")
        if entry.key in _ONCE:
            if single.setdefault(entry.key, entry) is not entry:
                cause = f"a second {entry.key}:; remove it, or begin a new rule with `rule: NAME`"
                raise MistakeError(entry.offset, cause)
        elif entry.key in ("wrong", "right"):
            (rule.wrong if entry.key == "wrong" else rule.right).append(entry.value)
        else:
            pattern = parse_pattern(entry.value, names, entry.value_offset)
            (rule.patterns if entry.key == "pattern" else rule.exceptions).append(pattern)
    if not rule.patterns:
        raise MistakeError(head.offset, f"{rule.name} has no pattern; add `pattern: [...]`")
    _settle(rule, single)
    return rule


def _settle(rule: PatternRule, single: dict[str, _Entry]) -> None:
    """Take in the keys that a rule has at most once."""
    captured = set.intersection(*map(captures_of, rule.patterns))
    for entry in filter(None, map(single.get, ("message", "replace"))):
        for found in PLACEHOLDER.finditer(entry.value):
            if found[1] and found[1] not in captured:
                cause = f"not every pattern captures @{found[1]}:; for a plain brace write {{{{"
                raise MistakeError(entry.value_offset + found.start(), cause)
    if group := single.get("group"):
        if not re.fullmatch("[1-9１-９]", group.value):
            raise MistakeError(group.value_offset, "a group is a number from 1 to 9")
        rule.group = int(group.value)
    if replace := single.get("replace"):
        if not replace.value:
            raise MistakeError(replace.value_offset, 'give the replacement, or "" to delete')
        rule.replacement = unquoted(replace.value)
    if safe := single.get("safe"):
        if safe.value.lower() not in _ANSWERS:
            raise MistakeError(safe.value_offset, "safe: is yes or no")
        rule.safe = _ANSWERS[safe.value.lower()]
        if rule.safe and not replace:
            raise MistakeError(safe.offset, "a safe rule needs a replace:; add one")
    rule.message = unquoted(single["message"].value) if "message" in single else ""
