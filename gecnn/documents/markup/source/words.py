"""The words of a comment's paragraph, and the code among them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from gecnn.documents.markup.inline import ADDRESS, guard, keep_words
from gecnn.documents.tracing import Tracer

_PART = re.compile(r"[A-Z]?[a-z]{4,}")
_ACCENTED = r"\xc0-\u024f\u0300-\u036f\u1e00-\u1eff"
_TOKEN = re.compile(
    rf"""
      (?P<tail>(?<!\S)(?:\#|//)[ ]?(?:noqa|nosec|NOLINT|[a-z]++:)[^\n]*+)  # for a tool
    | (?P<quoted>`[^`'\n]{{1,80}}+(?<=[\w)])'(?![\w`]))  # as GNU's manuals quote
    | (?<![\w'])'(?P<value>[A-Za-z]{{1,40}}+)'(?![\w'])
    | (?::[\w:.-]{{1,40}}:)?(?P<ticks>`{{1,2}})(?P<code>[^`]{{1,300}}+)(?P=ticks)_{{0,2}}
    | (?P<noun>\{{@[^{{}}]{{1,300}}+\}}|<(?P<tag>code|c|tt|pre)>.{{0,300}}?</(?P=tag)>
        |<(?:see|paramref|typeparamref)\b[^<>]{{0,300}}+>|[@\\][acp][ ]\w++
        |(?<![\w.+-])(?:{ADDRESS}))
    | (?P<markup></?(?:p|b|i|em|strong|a|ul|ol|li|br|h\d|summary|remarks|param|returns|para|value
        |exception|typeparam|example|item|list|description|term)\b[^<>]{{0,300}}+>
        |(?<=\])\([^()\s]{{1,300}}+\))
    | (?P<run>(?:(?![`<]|\]\()[!-~{_ACCENTED}])++|[`<])
    """,
    re.VERBOSE,
)
# A word or a number, with the punctuation of a sentence around it.
_PLAIN = re.compile(
    r"""[("'\[*]*+(?:
      (?:[A-Z]?[a-z]++|[A-Z]++s?|\d++(?:[.,]\d++)*+(?:st|nd|rd|th|s|%)?)
      (?:(?:--?-?|'|/(?=[a-z]++\b(?!/)))(?:[A-Z]?[a-z]++|[A-Z]++|\d++))*+-?
    | e\.g|i\.e | [-&]*+ )(?:\(s\))?[)"'\]*.,:;!?]*+""",
    re.VERBOSE,
)
_CORE = re.compile(r"""[("']*+(.*?(?:\(.*\)|[^)"'.,:;!?]))[)"'.,:;!?]*+""")
_QUOTED = re.compile(
    r""""[^"]{1,200}+"|(?<!\w)'[^'\n]{1,80}+'(?!\w)|\*\w{1,40}+\*|\[[\w ]{1,80}+\]"""
)
_WORD = re.compile(r"[A-Za-z]{3,}")
_LONGEST_CORE = 200


class Names:
    """The identifiers of a file's code."""

    def __init__(self, identifiers: Iterable[str]) -> None:
        self.whole = {word.lower() for name in identifiers for word in re.findall(r"\w+", name)}
        self.parts = {part.lower() for name in identifiers for part in _PART.findall(name)}


def read_words(tracer: Tracer, start: int, end: int, names: Names) -> None:
    source, done = tracer.source, start
    for quoted in _QUOTED.finditer(source, start, end):  # A value, a message or a link.
        tracer.pin(*quoted.span())
    for found in _TOKEN.finditer(source, start, end):
        left, right = found.span()
        if found["run"] and _PLAIN.fullmatch(_unaccented(found[0])):
            _spare_names(tracer, left, right, names)
            continue
        if found["run"] and right - left < _LONGEST_CORE:
            core = _CORE.fullmatch(source, left, right)
            left, right = core.span(1) if core else (left, right)
        keep_words(tracer, done, left)
        if not found["markup"] and not found["tail"]:
            code = source[left:right] if found["run"] else found["code"] or found["value"]
            tracer.noun(left, right, code or "")
            guard(tracer, left, right)
        done = right
    keep_words(tracer, done, end)


def _unaccented(word: str) -> str:
    if word.isascii():
        return word
    return unicodedata.normalize("NFD", word).encode("ascii", "ignore").decode()


def _spare_names(tracer: Tracer, start: int, end: int, names: Names) -> None:
    """A name that is also a word stays in its sentence, for the sake of the words around it."""
    for word in _WORD.finditer(tracer.source, start, end):
        if word[0].lower() in names.whole:
            tracer.silenced.append(word.span())
        elif word[0].lower() in names.parts:
            tracer.pin(*word.span())
