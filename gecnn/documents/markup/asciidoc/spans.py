"""The inline markup of AsciiDoc."""

from __future__ import annotations

import html
import re

from gecnn.documents.markup.inline import ADDRESS, Closers, guard, keep_words
from gecnn.documents.tracing import Tracer

HIDDEN_LINE = re.compile(
    r"//(?!/)[^\n]*|(?:ifn?def|ifeval|endif|include)::[^\[\n]*+\[[^\n]*\][ \t]*(?![^\n])"
)
"""A comment, or a directive of the preprocessor."""
_ROLE = r"""(?:\[[\w.#%"' =,-]{1,80}+\])?"""
_START = re.compile(
    rf"""
      (?P<line>^(?:{HIDDEN_LINE.pattern})\n?)
    | (?P<old_quote>``[^`\s][^`']{{0,200}}+(?<=[\w.,?!])''(?![\w`]))
    | (?P<code>{_ROLE}(?:\+\+\+?|\$\$|``|(?<![\w;:"'`}}])`(?=\S)|(?<![\w;:])\+(?=\S)))
    | (?P<quote>(?<!\w)["']`(?=\S))
    | (?P<mark>{_ROLE}(?:\*\*|__|\#\#|(?<![^\W_])(?<![;:}}&])[*_\#](?=\S)))
    | (?P<macro>(?<![A-Za-z0-9])(?P<name>[a-z][a-z0-9]{{1,20}}+):(?:
        (?<=image:)[^\n\[]{{1,300}}+|(?<=menu:)[^\n\[]{{1,300}}+|[^\s\[]{{0,2000}}+)\[)
    | (?P<reference><<(?=[\w\#/.:{{]))
    | (?P<hidden>\[\[\[?[\w:][^\[\]\n]{{0,200}}+\]\]\]?|\(\(\((?:[^()]|\([^()]*+\)){{1,300}}+\)\)\)
        |(?<=[ ])\+$|^>(?:[ ]|$))
    | (?P<term>\(\([^()]{{1,200}}+\)\))
    | (?P<noun>(?<![\w.+-])(?:{ADDRESS})|\{{[\w:-]{{1,80}}+\}}|<[\w-]{{1,40}}+>|\\[A-Za-z]++
        |\^[^\s^]{{1,40}}+\^|~[^\s~]{{1,40}}+~)
    | (?P<entity>&\#?\w{{2,10}};)
    | (?P<escape>\\[*_`\#+^~{{\[\]|<])
    | (?P<name_in_quotes>(?<!\w)'[^\s'`][^'`\n]{{0,60}}+(?<=\S)'(?!\w))
    | (?P<lone_quote>(?<!\w)'(?=\S))
    | [*_\#\]>`]
    """,
    re.VERBOSE | re.MULTILINE,
)
_CLOSERS = {
    **{sign: re.compile(re.escape(sign)) for sign in ("+++", "++", "$$", "``", "**", "__", "##")},
    **{sign: re.compile(rf"(?<=\S){re.escape(sign)}(?![^\W_])") for sign in "*#+"},
    "_": re.compile(r"(?<=\S)_(?!\w)"),
    # Asciidoctor reads on past a possessive, which no author means.
    "`": re.compile(r"""(?<=\S)`(?:(?![\w"'`])|(?='s\b))"""),
    '"`': re.compile(r'(?<=\S)`"(?!\w)'),
    "'`": re.compile(r"(?<=\S)`'(?!\w)"),
    "<<": re.compile(">>"),
    "[": re.compile(r"(?<!\\)\]"),
}
_NOTE = re.compile(r"(?:[^\[\]\\]|\\.|\[[^\[\]]{0,2000}+\]){0,5000}+(?=\])", re.DOTALL)
_LINKS = frozenset({"ftp", "http", "https", "irc", "link", "mailto", "xref"})
_FIRST_ATTRIBUTE = re.compile(r'"([^"]*+)"|(?:alt="([^"]*+)"|([^,=]*+)(?:,|\Z))')
_CHARACTERS = {"{nbsp}": "\xa0", "{sp}": " ", "{apos}": "'", "{rsquo}": "’", "{quot}": '"'}


def read_spans(tracer: Tracer, start: int, end: int) -> None:
    _SpanReader(tracer, start, end, is_aside=False).read()


class _SpanReader:
    def __init__(self, tracer: Tracer, start: int, end: int, is_aside: bool) -> None:
        self._tracer, self._source, self._is_aside = tracer, tracer.source, is_aside
        self._start, self._end, self._done = start, end, start
        self._closers = Closers(tracer.source, end)
        self._awaited: dict[int, tuple[int, str]] = {}
        """By its start, the end of each closer of what is open, and the text that it stands for."""

    def read(self) -> None:
        tracer, at, has_stray = self._tracer, self._start, False
        while found := _START.search(self._source, at, self._end):
            start = found.start()
            if start in self._awaited:
                at, text = self._awaited.pop(start)
                self._pass(start, at)
                tracer.stand(start, at, text)
                tracer.close(at)
                tracer.pin(start, at + 1)
            elif past := self._take(found):
                at = past
            else:
                at = found.end() if found.lastgroup == "code" else start + 1
                has_stray |= "`" in found[0] or found.lastgroup == "lone_quote"
        keep_words(tracer, self._done, self._end)
        # Some of it was meant as code, a new apostrophe would close the older syntax's emphasis,
        # or marks overlap in a way that this cannot follow.
        if has_stray or self._awaited:
            tracer.pin(self._start, self._end)

    def _take(self, found: re.Match[str]) -> int | None:
        """Where to go on, or None if this is no markup after all."""
        tracer, kind, (start, end) = self._tracer, found.lastgroup, found.span()
        if kind in ("code", "mark", "quote", "reference", "macro"):
            sign = "[" if kind == "macro" else found[0].rpartition("]")[2]
            closer = self._closers.find(_CLOSERS[sign], end + (kind != "macro"))
            if closer and kind == "macro":
                return self._macro(found, closer)
            return self._pair(found, closer) if closer else None
        if kind == "name_in_quotes":  # Older documents write commands and names so.
            tracer.pin(start, end)
        if kind in (None, "name_in_quotes", "lone_quote"):
            return None
        self._pass(start, end)
        if kind == "line":
            tracer.comment(start, start + len(found[0].rstrip()))
        elif kind == "term":  # It is an entry of the index too.
            keep_words(tracer, start + 2, end - 2)
        elif kind == "old_quote":
            tracer.stand(start, start + 2, '"')
            keep_words(tracer, start + 2, end - 2)
            tracer.stand(end - 2, end, '"')
            tracer.pin(self._start, self._end)  # The newer syntax has code between two of them.
        elif kind == "escape":
            tracer.spell(start, end, found[0][1])
        elif kind == "entity":
            tracer.spell(start, end, html.unescape(found[0]))
        elif found[0] in _CHARACTERS:
            tracer.spell(start, end, _CHARACTERS[found[0]])
        elif kind == "noun":
            tracer.noun(start, end)
        if kind == "noun":
            guard(tracer, start, end)
        else:
            tracer.pin(start, end)
        return end

    def _pair(self, opener: re.Match[str], closer: re.Match[str]) -> int | None:
        (left, start), (end, right) = opener.span(), closer.span()
        kind, source = opener.lastgroup, self._source
        if kind == "reference":
            comma = source.find(",", start, end)
            if comma < 0 or not source[comma + 1 : end].strip():
                return self._noun(left, right)
            return self._enter(left, comma + 1 + (source[comma + 1] == " "), end, right)
        if kind == "code":
            return self._noun(left, right, source[start:end])
        if end in self._awaited:
            return None
        # One word in italics is often a name, and the older syntax has code in such quotes.
        is_name = opener[0] == "_" and end - start < 40 and source[start:end].isidentifier()
        if is_name or kind == "quote":
            self._tracer.pin(start, end)
        return self._enter(left, start, end, right, opener[0][0] if kind == "quote" else "")

    def _macro(self, opener: re.Match[str], closer: re.Match[str]) -> int:
        (left, start), (end, right) = opener.span(), closer.span()
        name, source = opener["name"], self._source
        if name in ("footnote", "footnoteref") and not self._is_aside:
            note = _NOTE.match(source, start, self._end)
            end = note.end() if note else end
            self._pass(left, end + 1)
            self._aside(start, end)
            if name == "footnoteref":  # It begins with the note's id.
                self._tracer.pin(start, end)
            return end + 1
        if name == "image" and not self._is_aside:
            self._noun(left, right)
            if (alt := _FIRST_ATTRIBUTE.match(source, start, end)) and alt.lastindex:
                self._aside(*alt.span(alt.lastindex))
            return right
        if name not in _LINKS or start == end or end in self._awaited:
            return self._noun(left, right)
        has_attributes = "=" in source[start:end] or (name == "mailto" and "," in source[start:end])
        if not has_attributes and source[end - 1] != "^":
            return self._enter(left, start, end, right)
        text = _FIRST_ATTRIBUTE.match(source, start, end) if has_attributes else None
        if has_attributes and not (text and text.lastindex):
            return self._noun(left, right)
        start, end = text.span(text.lastindex or 0) if text else (start, end)
        self._pass(left, right)
        self._tracer.open()
        keep_words(self._tracer, start, end - (source[end - 1] == "^"))
        self._tracer.close(right)
        self._tracer.pin(left - 1, right)  # A comma would part its attributes anew.
        return right

    def _enter(self, left: int, start: int, end: int, right: int, text: str = "") -> int:
        """Markup from `left` to `right` whose content, `start:end`, is prose."""
        self._pass(left, start)
        self._tracer.stand(left, start, text)
        self._tracer.open()
        self._tracer.pin(max(left - 1, 0), start)
        self._awaited[end] = right, text
        return start

    def _noun(self, start: int, end: int, code: str = "") -> int:
        self._pass(start, end)
        self._tracer.noun(start, end, code)
        guard(self._tracer, start, end)
        return end

    def _aside(self, start: int, end: int) -> None:
        self._tracer.enter_aside()
        _SpanReader(self._tracer, start, end, is_aside=True).read()
        self._tracer.leave_aside()

    def _pass(self, start: int, end: int) -> None:
        """Take the words before some markup."""
        keep_words(self._tracer, self._done, start)
        self._done = end
