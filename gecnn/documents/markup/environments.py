"""Where a LaTeX file's body begins, and where its environments without prose end."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict

from gecnn.documents.markup import macros

BLANK = r"\r?\n[ \t]*+\r?\n"
VERB = (
    r"\\(?:verb\*?|lstinline(?:\[[^\]\n]{0,200}\])?|mintinline\{\w+\})"
    r"(?P<fence>[^\sA-Za-z{\[])[^\n]*?(?:(?P=fence)|(?=\n)|\Z)"
)
EDGE = r"\\(?P<side>begin|end)\s*+\{(?P<title>[^{}\n]{0,64})\}"
_EDGES = re.compile(rf"^[ \t]*+%[^\n]*+|{EDGE}", re.MULTILINE)
_TOWARDS_BODY = re.compile(rf"%[^\n]*+|{VERB}|{EDGE}|\\string\\|\\.|[{{}}]")
_SHORTHAND = re.compile(
    rf"\\(?:g?def|(?:re)?newcommand\*?)[ {{]*+\\(?P<name>[A-Za-z]++)[ }}]*+\{{\s*+{EDGE}\s*+\}}"
)
_DECLARATION = re.compile(r"\\([A-Za-z]++)\*?(?:\[[^\[\]]{0,200}+\])?\{([A-Za-z]++)\}")
_ENDING = re.compile(rf"{EDGE}|\\(?P<name>[A-Za-z]++|.)|%[^\n]*+|(?P<blank>(?={BLANK})\r?\n)")


class Environments:
    def __init__(self, source: str) -> None:
        self._source = source
        self.shorthands = {
            found["name"]: (found["side"], found["title"]) for found in _SHORTHAND.finditer(source)
        }
        """The file's own macros that do nothing but begin or end an environment."""
        self.theorems, self._verbatims = set(macros.THEOREMS), set[str]()
        for macro, name in (found.groups() for found in _DECLARATION.finditer(source)):
            if macro in macros.DECLARE_THEOREM:
                self.theorems.add(name)
            elif macro in macros.DECLARE_VERBATIM:
                self._verbatims.add(name)
        self._ends = defaultdict[str, list[int]](list)
        self._partners: dict[int, int] = {}
        """From just after a `\\begin` to just after its `\\end`."""
        opened = defaultdict[str, list[int]](list)
        for edge in _EDGES.finditer(source):
            if edge["side"] == "begin":
                opened[edge["title"]].append(edge.end())
            elif edge["side"]:
                self._ends[edge["title"]].append(edge.end())
                if opened[edge["title"]]:
                    self._partners[opened[edge["title"]].pop()] = edge.end()

    def is_listing(self, name: str) -> bool:
        return self._is_verbatim(name) or bool(macros.LISTING.fullmatch(name.rstrip("*")))

    def body(self) -> int | None:
        """Just after `\\begin{document}`, unless that is only shown, or part of a definition."""
        source, at, depth = self._source, 0, 0
        if "{document}" not in source:
            return None
        while found := _TOWARDS_BODY.search(source, at):
            at = found.end()
            depth = max(depth + {"{": 1, "}": -1}.get(found[0], 0), 0)
            if found["side"] != "begin":
                continue
            if found["title"] == "document":
                if not depth or source[found.start() - 1] == "\n":
                    return at
            elif not depth:
                at = self._written_end(found["title"], at) or at
        return None

    def is_last_end(self, name: str, end: int) -> bool:
        return self._ends[name][-1:] == [end]

    def end(self, name: str, at: int) -> int:
        """Of a formula or listing. One that has no `\\end`, since a macro closes it, ends at that
        macro if the file defines it, and otherwise at the next blank line."""
        if name.rstrip("*") not in macros.FORMULAS and (end := self._written_end(name, at)):
            return end
        for found in _ENDING.finditer(self._source, at):
            if found["blank"]:
                return found.start()
            if self.shorthands.get(found["name"], (found["side"], found["title"])) == ("end", name):
                return found.end()
        return len(self._source)

    def _is_verbatim(self, name: str) -> bool:
        return name in self._verbatims or bool(macros.VERBATIM.fullmatch(name.rstrip("*")))

    def _written_end(self, name: str, at: int) -> int | None:
        if not self._is_verbatim(name):
            return self._partners.get(at)
        ends = self._ends[name]
        i = bisect_left(ends, at + 1)
        return ends[i] if i < len(ends) else None
