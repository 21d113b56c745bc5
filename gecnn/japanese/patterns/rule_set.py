"""Rules, ready to match: their exceptions applied, and their matches made findings."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from gecnn.documents.dictionaries import Dictionary
from gecnn.documents.files import read_document
from gecnn.documents.sentences import NOT_PROSE
from gecnn.errors import OptionError
from gecnn.findings import Finding, Suggestion
from gecnn.japanese.analysis import Analysis, analyse, pieces_of
from gecnn.japanese.patterns.matcher import Hit, Matcher, Span
from gecnn.japanese.patterns.rule_files import (
    PLACEHOLDER,
    PatternRule,
    RuleFile,
    packaged_rules,
    parse_rules,
    vocabulary,
)
from gecnn.japanese.phrases import listed_compounds

BUILTIN = ("refined", "first", "failure")
_NOT_PROSE = re.compile(NOT_PROSE)
_WRAP = re.compile(r"[ \t]*[\r\n]\s*")


class Match(NamedTuple):
    """`start:end` is the captured part, in characters."""

    rule: str
    group: int
    """The paper's group, or 0."""
    start: int
    end: int
    message: str
    replacement: str | None = None
    safe: bool = False


class RuleSet:
    def __init__(self, files: Sequence[RuleFile] = ()) -> None:
        self._files = list(files)
        self.rules = [rule for file in files for rule in file.rules]
        self.compounds = listed_compounds().union(*(file.compounds for file in files))
        """The words that join the phrase before them."""
        self._owners = [rule for rule in self.rules for _ in rule.patterns]
        patterns = [pattern for rule in self.rules for pattern in rule.patterns]
        shared = dict.fromkeys(pattern for rule in self.rules for pattern in rule.exceptions)
        numbers = {pattern: i for i, pattern in enumerate(shared, len(patterns))}
        self._exceptions = [[numbers[e] for e in rule.exceptions] for rule in self._owners]
        self._matcher = Matcher([*patterns, *shared], self.compounds)

    @staticmethod
    @cache
    def builtin(*names: str) -> RuleSet:
        """One or more of `BUILTIN`, which are then matched in one pass."""
        if unknown := [name for name in names if name not in BUILTIN]:
            raise OptionError(f"no rules are named {unknown[0]}; choose from {', '.join(BUILTIN)}")
        return RuleSet([packaged_rules(name) for name in names])

    @classmethod
    def read(cls, paths: Iterable[str | Path]) -> RuleSet:
        """A file may use the lists and definitions of the files before it."""
        files: list[RuleFile] = []
        for path in paths:
            names = files[-1].names if files else vocabulary()
            files.append(parse_rules(read_document(path).text, str(path), names))
        return cls(files)

    @property
    def names(self) -> list[str]:
        return [rule.name for rule in self.rules]

    def __bool__(self) -> bool:
        return bool(self.rules)

    def __add__(self, other: RuleSet) -> RuleSet:
        return RuleSet(self._files + other._files)

    def __reduce__(self) -> tuple[type[RuleSet], tuple[list[RuleFile]]]:
        return RuleSet, (self._files,)

    def matches(self, text: str, analysis: Analysis) -> list[Match]:
        """By start, then longest first, then in the order of the rules. They may overlap."""
        if not self.rules:
            return []
        scan = self._matcher.scan(text, analysis)
        found: list[Match] = []
        excepted: dict[int, list[Span]] = {}
        for number in self._matcher.matched(scan, len(self._owners)):
            for other in self._exceptions[number]:
                if other not in excepted:
                    excepted[other] = [hit.span for hit in self._matcher.hits(scan, other)]
            closed = _overlaps(span for e in self._exceptions[number] for span in excepted[e])
            hits = [hit for hit in self._matcher.hits(scan, number) if not closed(*hit.span)]
            for hit in _outermost(hits):
                match = _match(self._owners[number], hit, text, analysis.spans)
                if match.replacement != text[match.start : match.end]:
                    found.append(match)
        return sorted(dict.fromkeys(found), key=lambda match: (match.start, -match.end))

    def alarms(
        self, sentence: str, dictionary: Dictionary, ignored: Container[str] = ()
    ) -> list[Match]:
        """The matches to show: apart, and outside code, addresses and the dictionary's entries."""
        found = [
            match._replace(start=offset + match.start, end=offset + match.end)
            for offset, text in (pieces_of(sentence) if self.rules else ())
            for match in self.matches(text, analyse(text))
            if match.rule not in ignored
        ]
        if not found:
            return []
        code = (found.span() for found in _NOT_PROSE.finditer(sentence))
        closed = _overlaps([*dictionary.spans(sentence), *code])
        shown: list[Match] = []
        for match in found:
            if not closed(match.start, match.end) and not (shown and match.start < shown[-1].end):
                shown.append(match)
        return shown

    def findings(
        self, sentence: str, dictionary: Dictionary, ignored: Container[str] = ()
    ) -> list[Finding]:
        return [_finding(match, sentence) for match in self.alarms(sentence, dictionary, ignored)]

    def places(self, text: str, analysis: Analysis) -> list[list[str]]:
        """For each word, the conditions on its place and its phrase that hold."""
        return self._matcher.named_places(text, analysis)

    def failed_examples(self) -> Iterator[str]:
        """A line for each `wrong:` that its rule misses, and each `right:` that it matches."""
        matching = cache(lambda text: {match.rule for match in self.matches(text, analyse(text))})
        for rule in self.rules:
            for text in rule.wrong:
                if rule.name not in matching(text):
                    yield f"{rule.place}: {rule.name} misses its wrong example {text}"
            for text in rule.right:
                if rule.name in matching(text):
                    yield f"{rule.place}: {rule.name} matches its right example {text}"


def _overlaps(spans: Iterable[Span]) -> Callable[[int, int], bool]:
    """A test of whether a span shares anything with one of these."""
    ordered = sorted(spans)
    reach = [0, *accumulate((end for _, end in ordered), max)]
    return lambda start, end: reach[bisect_left(ordered, (end, 0))] > start


def _outermost(hits: list[Hit]) -> Iterator[Hit]:
    reach = 0
    for hit in sorted(hits, key=lambda hit: (hit.span[0], -hit.span[1])):
        if hit.span[1] > reach:
            reach = hit.span[1]
            yield hit


def _match(rule: PatternRule, hit: Hit, text: str, spans: list[Span]) -> Match:
    def written(words: Span) -> str:
        return text[spans[words[0]][0] : spans[words[1] - 1][1]]

    def fill(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0][0]
        return written(hit.captures[found[1]]) if found[1] in hit.captures else ""

    replacement = rule.replacement and PLACEHOLDER.sub(fill, rule.replacement)
    if rule.message:
        message = PLACEHOLDER.sub(fill, rule.message)
    elif replacement:
        message = f"「{written(hit.span)}」は「{replacement}」と書きます。"
    else:
        message = f"「{written(hit.span)}」はルール {rule.name} に当てはまります。"
    start, end = spans[hit.span[0]][0], spans[hit.span[1] - 1][1]
    return Match(rule.name, rule.group, start, end, _WRAP.sub("", message), replacement, rule.safe)


def _finding(match: Match, sentence: str) -> Finding:
    text = sentence[match.start : match.end]
    return Finding(
        start=match.start,
        end=match.end,
        text=text,
        check="mistype",
        rule=match.rule,
        message=match.message,
        confidence=1.0,
        # Replacing a wrapped word would take its line break with it.
        safe=match.safe and not _WRAP.search(text),
        suggestions=[] if match.replacement is None else [Suggestion(match.replacement, 1.0)],
    )
