"""HTML. The libraries' parsers give no offsets, so this one finds the tags itself."""

from __future__ import annotations

import html
import re
from collections import Counter

from gecnn.documents.tracing import Tracer

TEMPLATE = r"\{\{[^{}]{0,500}+\}\}|\{%[^%]{0,500}+%\}"
"""Jinja, Liquid and Hugo, in which sites write both HTML and Markdown."""

_BLOCKS = frozenset(
    "address article aside blockquote body button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html label "
    "legend li main menu nav noscript ol optgroup option p pre section select summary table tbody "
    "td tfoot th thead title tr ul".split()
)
# These have no end tag, or may do without it.
_UNCOUNTED = frozenset(
    "area base br col embed hr img input link meta param source track wbr "
    "body colgroup dd dt head html li optgroup option p tbody td tfoot th thead tr".split()
)
_NOUNS = frozenset("code kbd math samp tt var".split())
_HIDDEN = frozenset("del pre rp rt svg template".split())
_RAW = {
    name: re.compile(rf"</{name}\b[^>]*+>?|\Z", re.IGNORECASE)
    for name in ("script", "style", "textarea", "xmp")
}
_UNCHECKED = re.compile(r"""(?i)\s(?:translate\s*=\s*["']?no|spellcheck\s*=\s*["']?false)\b""")
_TOKEN = re.compile(
    rf"""
      (?P<text>[^<&{{\\$ \t\r\n\f]++(?:[ ][^<&{{\\$ \t\r\n\f]++)*+)
    | (?P<space>[ \t\r\n\f]+)
    | (?P<tag><(?P<closing>/?)(?P<name>[A-Za-z][^\s/>]*+)
        (?:=\s*+"[^"]*+"|=\s*+'[^']*+'|[^>])*+>?)
    | (?P<comment><!--(?:-?>|.*?(?:-->|\Z)))
    | (?P<other><!\[CDATA\[.*?(?:\]\]>|\Z)|<\?(?:php|=).*?(?:\?>|\Z)|<[!?][^>]*+>?)
    | (?P<entity>&\#?[A-Za-z0-9]{{1,32}};?)
    | (?P<noun>{TEMPLATE}|\$\$[^$<]{{1,2000}}+\$\$
        |\\[(\[](?:[^\\<]|\\[^()\[\]]){{1,2000}}+\\[)\]])  # MathJax
    | (?P<sign>.)
    """,
    re.VERBOSE | re.DOTALL,
)


def read(tracer: Tracer) -> None:
    Reader(tracer).feed(0, len(tracer.source))


def escape(text: str) -> str:
    return html.escape(text, quote=False)


class Reader:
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

    def feed(self, at: int, stop: int) -> None:
        tracer = self._tracer
        while found := _TOKEN.match(tracer.source, at, stop):
            kind, (start, at) = found.lastgroup, found.span()
            if kind == "tag":
                name = found["name"].lower()
                if found["closing"]:
                    self._end(name, start, at)
                elif name not in _RAW:
                    self._start(name, found)
                elif not found[0].endswith("/>"):
                    at = next(_RAW[name].finditer(tracer.source, at, stop)).end()
            elif kind == "comment":
                tracer.comment(start, at)
            elif self.hides or kind == "other":
                continue
            elif kind == "space":
                tracer.space(start, at)
            elif kind == "noun":
                tracer.noun(start, at)
            elif kind == "entity" and (meant := html.unescape(found[0])) != found[0]:
                tracer.spell(start, at, meant)
            else:
                tracer.keep(start, at)

    def _start(self, name: str, tag: re.Match[str]) -> None:
        tracer = self._tracer
        if name in _BLOCKS:
            self._block(tag.start())
        elif name == "br" and not self.hides:
            tracer.stand(*tag.span(), "\n")
        elif name in ("img", "input") and not self.hides:
            tracer.noun(*tag.span())
        elif name in ("sup", "sub") and not self.hides:
            tracer.stand(*tag.span(), "^")  # It parts a footnote's mark from the word before it.
        tracer.open()
        unchecked = name not in ("html", "body") and _UNCHECKED.search(tag[0])
        if tag[0].endswith("/>") or (name in _UNCOUNTED and not (unchecked and name in _BLOCKS)):
            return
        if not self.hides and (unchecked or name in _NOUNS or name in _HIDDEN):
            self._hidden_from = len(self._open)
            self._noun = None if name in _HIDDEN or name in _BLOCKS else tag.span()
        self._open.append(name)
        self._counts[name] += 1
        tracer.check_depth(len(self._open), tag.start())

    def _end(self, name: str, start: int, end: int) -> None:
        while self._counts[name] and self._pop(start, end) != name:
            pass
        if name in _BLOCKS:
            self._block(start)
        else:
            self._tracer.close(end)

    def _block(self, at: int) -> None:
        """Inline elements that were left open end with their paragraph."""
        while self._open and self._open[-1] not in _BLOCKS:
            if self.hides and not self._noun:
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
