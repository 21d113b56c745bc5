"""Front matter in YAML or TOML, of which the title and the description are prose."""

from __future__ import annotations

import re

from gecnn.documents.markup.templates import TEMPLATE
from gecnn.documents.tracing import Escape, Tracer

_FRONT_MATTER = re.compile(
    r"\ufeff?(?:[ \t\r]*+\n)*+(?:---[ \t]*\r?\n(?=[#\w\"'][^\n]*+\n)(?=#|[^\n]*:)"
    r"(?P<yaml>.*?)^(?:---|\.\.\.)|\+\+\+[ \t]*\r?\n(?P<toml>.*?)^\+\+\+)[ \t]*\r?$",
    re.DOTALL | re.MULTILINE,
)
_KEY = r"""^["']?(?i:title|subtitle|description|summary)["']?[ \t]*+"""
_INDENTED = r"(?:[ \t\r]*+\n)++[ \t]++"
_PLAIN_LINE = r"(?:[^\s:]|:(?=\S)|[ \t]++(?=[^\s#]))++"
_COMMENT = r"(?P<comment>(?<!\S)\#[^\n]*+)"
_YAML = re.compile(
    rf"""{_COMMENT}|{_KEY}:(?:{_INDENTED}|[ \t]++)(?:
        "(?P<double>(?:[^"\\]|\\.)*+)"
      | '(?P<single>(?:[^']|'')*+)'
      | [|>][-+\d]*+[^\n]*+(?P<block>(?:{_INDENTED}[^\r\n]*+)*+)
      | (?![-?:,\[\]{{}}\#&*!|>'"%@`])
        (?P<plain>{_PLAIN_LINE}(?:{_INDENTED}(?!\#){_PLAIN_LINE})*+)(?!:)
    )""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_TOML = re.compile(
    rf"""{_COMMENT}|(?P<table>^\[)|{_KEY}=[ \t]*+(?P<long>(?=\"\"\"|'''))?"""
    r"""(?:(?(long)\"\"\"|")(?P<double>(?:[^"\\]|\\.|(?(long)"(?!"")|(?!)))*+)"""
    r"""|(?(long)'''|')(?P<literal>(?:[^']|(?(long)'(?!'')|(?!)))*+))""",
    re.DOTALL | re.MULTILINE,
)
_PIECE = (
    rf"(?P<space>\s++)|(?P<noun>`[^`\n]{{1,200}}+`|{TEMPLATE}|(?<=\])\([^()\s]{{1,500}}+\))"
    r"|(?P<tag></?[A-Za-z][^<>]{0,500}+>|&#?\w{1,32};)|\w++|."
)
_ESCAPE = r"\\(?:x\w{2}|u\w{4}|U\w{8}|.)"
_PIECES = {
    "double": re.compile(rf"(?P<escape>{_ESCAPE})|{_PIECE}", re.DOTALL),
    "single": re.compile(rf"(?P<escape>'')|{_PIECE}", re.DOTALL),
}
_UNESCAPED = re.compile(_PIECE, re.DOTALL)
_ESCAPES: dict[str, Escape] = {
    "double": lambda text: re.sub(r'["\\]', r"\\\g<0>", text),
    "single": lambda text: text.replace("'", "''"),
    "literal": lambda text: None if "'" in text else text,
    "plain": lambda text: None if re.search("[:#]", text) else text,
    "block": str,
}


def read_front_matter(tracer: Tracer, source: str) -> int:
    """Gives the offset at which the document's body begins."""
    front = _FRONT_MATTER.match(source)
    if not front:
        return int(source.startswith("\ufeff"))
    language = front.lastgroup or ""
    for entry in (_YAML if language == "yaml" else _TOML).finditer(source, *front.span(language)):
        kind = entry.lastgroup or ""
        if kind == "table":
            break
        start, end = entry.span(kind)
        if kind == "comment":
            tracer.comment(start, end)
            continue
        # One bare word could be fixed into `true` or `null`, which are no text.
        if kind == "plain" and end - start <= len("false") + 1:
            tracer.pin(start, end)
        with tracer.escaping(start, end + 1, _ESCAPES[kind]):
            for piece in _PIECES.get(kind, _UNESCAPED).finditer(source, start, end):
                _read_piece(tracer, piece)
        tracer.paragraph()
    return front.end()


def _read_piece(tracer: Tracer, piece: re.Match[str]) -> None:
    kind, written = piece.lastgroup, piece[0]
    if kind == "space" and written.count("\n") > 1:
        tracer.paragraph()
    elif kind == "space":
        tracer.space(*piece.span())
    elif kind == "noun":
        tracer.noun(*piece.span(), written.strip("`"))
    elif kind == "escape" and written[1] in "\"'\\/":
        tracer.spell(*piece.span(), written[1])
    elif kind == "escape" and re.fullmatch(r"\\(?:x|u(?![dD][89a-fA-F]))[\da-fA-F]+", written):
        tracer.spell(*piece.span(), chr(int(written[2:], 16)))
    elif kind:
        tracer.stand(*piece.span(), " ")
    else:
        tracer.keep(*piece.span())
