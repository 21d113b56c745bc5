"""HTML. The libraries' parsers give no offsets, so this one finds the tags itself."""

from __future__ import annotations

import html
import re
from collections import Counter
from functools import cached_property

from gecnn.documents.markup.templates import SCRIPTLET, TEMPLATE, read_template
from gecnn.documents.tracing import Escape, Tracer

_BLOCKS = frozenset(
    "address article aside blockquote body button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html label "
    "legend li main menu nav noscript ol optgroup option p pre section select summary table tbody "
    "td tfoot th thead title tr ul".split()
)
_IN_PARAGRAPH = frozenset("button label option optgroup select".split())
"""Read apart like blocks, though a paragraph may hold them."""
_UNCOUNTED = frozenset(
    "area base br col embed hr img input link meta param source track wbr "
    "body colgroup head html".split()
)
_CELLS = "td th caption"
# A start tag ends these elements, whose end tags may be left out, as far up as its container.
_IMPLIED = {
    name: (frozenset(ended.split()), frozenset(containers.split()))
    for names, ended, containers in (
        ("li", "li", "ul ol menu table"),
        ("dt dd", "dt dd", "dl table"),
        ("td th", _CELLS, "table"),
        ("tr", f"tr {_CELLS}", "table"),
        ("thead tbody tfoot", f"thead tbody tfoot tr {_CELLS}", "table"),
        ("option", "option", "select"),
        ("optgroup", "option optgroup", "select"),
        ("rb rp rt", "rb rp rt", "ruby"),
    )
    for name in names.split()
}
_PARAGRAPH = frozenset({"p"}), frozenset("button object svg template".split())
# The last of each is a common component in MDX.
_NOUNS = frozenset("code kbd math samp tt var inlinecode".split())
_HIDDEN = frozenset("del pre rp rt svg template codeblock".split())
_RAW = {
    name: re.compile(rf"</{name}\b[^>]*+>?|\Z", re.IGNORECASE)
    for name in ("script", "style", "textarea", "xmp")
}
_NAME = re.compile(r"<(/?)([^\s/>]*+)")
_END_TAG = re.compile(r"</([^\s/<>]++)")
_TELLING = re.compile("alt|translate|spellcheck", re.IGNORECASE)
_ATTRIBUTE = re.compile(
    rf"""{SCRIPTLET}|([^\s=/<>]++)(?:\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s>]*+)))?"""
)
_UNCHECKED = {("translate", "no"), ("spellcheck", "false")}
_TEXT = rf"""
      (?P<text>[^<&{{\\$ \t\r\n\f]++(?:[ ][^<&{{\\$ \t\r\n\f]++)*+)
    | (?P<space>[ \t\r\n\f]+)
    | (?P<entity>&\#?[A-Za-z0-9]{{1,32}};?)
    | (?P<template><\?(?:php|=).*?(?:\?>|\Z)|{TEMPLATE})
    | (?P<noun>\$\$[^$<]{{1,2000}}+\$\$
        |\\[(\[](?:[^\\<]|\\[^()\[\]]){{1,2000}}+\\[)\]])  # MathJax
"""
_VALUE = re.compile(rf"{_TEXT}|(?P<sign>.)", re.VERBOSE | re.DOTALL)
_TOKEN = re.compile(
    rf"""{_TEXT}
    | (?P<tag></?[A-Za-z](?:=\s*+"(?:{SCRIPTLET}|[^"])*+"|=\s*+'[^']*+'|{SCRIPTLET}|[^>])*+>?)
    | (?P<comment><!--(?:-?>|.*?(?:-->|\Z)))
    | (?P<other><!\[CDATA\[.*?(?:\]\]>|\Z)|<[!?][^>]*+>?)
    | (?P<sign>.)
    """,
    re.VERBOSE | re.DOTALL,
)


def read(tracer: Tracer) -> None:
    HtmlReader(tracer).feed(0, len(tracer.source))


def escape(text: str) -> str:
    return html.escape(text, quote=False)


def _escape_unquoted(text: str) -> str | None:
    return None if re.search(r"[\s\"'`=<>&]", text) else text


_ESCAPES: dict[int, Escape] = {
    2: lambda text: escape(text).replace('"', "&quot;"),
    3: lambda text: escape(text).replace("'", "&#39;"),
    4: _escape_unquoted,
}
"""For a value in each group of `_ATTRIBUTE`."""


class HtmlReader:
    """It can be fed in parts, as the tags inside a paragraph of Markdown are."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer = tracer
        self._open: list[str] = []
        self._counts = Counter[str]()
        self._hidden_from: int | None = None
        """The depth of the outermost open element that holds no prose."""
        self._noun: tuple[int, int] | None = None

    @property
    def hides(self) -> bool:
        return self._hidden_from is not None

    def hides_until_end_tag(self, at: int) -> bool:
        """Whether an element is hiding its text, and an end tag for it comes after this offset."""
        depth = self._hidden_from
        return depth is not None and self._last_end_tags.get(self._open[depth], -1) >= at

    @cached_property
    def _last_end_tags(self) -> dict[str, int]:
        return {tag[1].lower(): tag.start() for tag in _END_TAG.finditer(self._tracer.source)}

    def reset(self) -> None:
        """Forget the elements that are open."""
        self._open.clear()
        self._counts.clear()
        self._hidden_from = self._noun = None

    def feed(self, at: int, stop: int, tokens: re.Pattern[str] = _TOKEN) -> None:
        tracer = self._tracer
        while found := tokens.match(tracer.source, at, stop):
            kind, (start, at) = found.lastgroup, found.span()
            if kind == "tag":
                raw = _RAW.get(self.tag(start, found[0]))
                if raw and found[0][1] != "/" and not found[0].endswith("/>"):
                    end_tag = next(raw.finditer(tracer.source, at, stop))
                    self.tag(end_tag.start(), end_tag[0])
                    at = end_tag.end()
            elif kind == "comment":
                tracer.comment(start, at)
            elif self.hides or kind == "other":
                continue
            elif kind == "space":
                tracer.space(start, at)
            elif kind == "template":
                read_template(tracer, start, at)
            elif kind == "noun":
                tracer.noun(start, at)
            elif kind == "entity" and (meant := html.unescape(found[0])) != found[0]:
                tracer.spell(start, at, meant)
            else:
                tracer.keep(start, at)

    def tag(self, start: int, written: str) -> str:
        """Take a start or end tag, and give its name."""
        found = _NAME.match(written)
        name = found[2].lower() if found else ""
        if found and found[1]:
            self._end(name, start, start + len(written))
        elif found:
            self._start(name, start, written)
        return name

    def _start(self, name: str, start: int, written: str) -> None:
        tracer, end = self._tracer, start + len(written)
        if name in _IMPLIED:
            self._end_implied(*_IMPLIED[name], start)
        if name in _BLOCKS:
            if name not in _IN_PARAGRAPH:
                self._end_implied(*_PARAGRAPH, start)
            self._block(start)
        elif name == "br" and not self.hides:
            tracer.stand(start, end, "\n")
        elif name in ("img", "input") and not self.hides:
            tracer.noun(start, end)
        elif name in ("sup", "sub") and not self.hides:
            tracer.stand(start, end, "^")  # It parts a footnote's mark from the word before it.
        unchecked = self._read_attributes(start, written)
        tracer.open()
        if written.endswith("/>") or name in _UNCOUNTED:
            return
        if not self.hides and (unchecked or name in _NOUNS or name in _HIDDEN or name in _RAW):
            self._hidden_from = len(self._open)
            is_noun = not (name in _HIDDEN or name in _BLOCKS or name in _RAW)
            self._noun = (start, end) if is_noun else None
        self._open.append(name)
        self._counts[name] += 1
        tracer.check_depth(len(self._open), start)

    def _read_attributes(self, start: int, written: str) -> bool:
        """Read `alt` apart from its sentence. True if they say not to check the element."""
        if self.hides or not _TELLING.search(written):
            return False
        values = [
            (found[1].lower(), found, group)
            for found in _ATTRIBUTE.finditer(written)
            if (group := found.lastindex or 0) > 1
        ]
        if any((key, found[group].lower()) in _UNCHECKED for key, found, group in values):
            return True
        for key, found, group in values:
            if key == "alt":
                first, last = (start + offset for offset in found.span(group))
                self._tracer.enter_aside()
                with self._tracer.escaping(first, last + 1, _ESCAPES[group]):
                    self.feed(first, last, _VALUE)
                self._tracer.leave_aside()
        return False

    def _end(self, name: str, start: int, end: int) -> None:
        while self._counts[name] and self._pop(start, end) != name:
            pass
        if name in _BLOCKS:
            self._block(start)
        else:
            self._tracer.close(end)

    def _end_implied(self, names: frozenset[str], containers: frozenset[str], at: int) -> None:
        left = sum(self._counts[name] for name in names)
        depth = outermost = len(self._open)
        while left and self._open[depth - 1] not in containers:
            depth -= 1
            if self._open[depth] in names:
                left, outermost = left - 1, depth
        while len(self._open) > outermost:
            self._pop(at, at)

    def _block(self, at: int) -> None:
        """Inline elements that were left open end with their paragraph."""
        while self._open and self._open[-1] not in _BLOCKS:
            if self._hidden_from == len(self._open) - 1 and self._open[-1] not in _NOUNS:
                self._noun = None  # It holds blocks, so it is no word of a sentence.
                break
            self._pop(at, at)
        self._tracer.paragraph()

    def _pop(self, start: int, end: int) -> str:
        name = self._open.pop()
        self._counts[name] -= 1
        if self._hidden_from == len(self._open):
            if self._noun:
                self._tracer.noun(self._noun[0], end, self._tracer.source[self._noun[1] : start])
            self._hidden_from = self._noun = None
        return name
