"""Where a stretch of JavaScript ends, as far as its brackets, strings and comments tell."""

from __future__ import annotations

import re

from gecnn.documents.tracing import Tracer

# JSX may hold prose, so an apostrophe in a word opens no string, and an address is no comment.
_CODE = re.compile(
    r"""
      (?P<open>[{`]) | (?P<close>\}) | (?P<round>[(\[]) | (?P<unround>[)\]])
    | (?P<blank>\n(?=[ \t\r]*+\n))
    | (?<![\w\\])(?:"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')
    | (?<!:)//[^\n]*+ | (?<![\w/*])/\*.*?(?:\*/|\Z)
    | (?:(?<=[(,=:])|(?<=[(,=:][ ]))/(?![>*])  # a regular expression
      (?:[^/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.){0,80}+\]){1,200}+/
    """,
    re.VERBOSE | re.DOTALL,
)
_TEMPLATE_STRING = re.compile(r"\\.|(?P<open>\$\{)|(?P<close>`)", re.DOTALL)


def end_of_code(tracer: Tracer, source: str, at: int) -> int | None:
    """Past the brace that closes the one at this offset; or, for a statement, at the first blank
    line outside all brackets. None if that never comes."""
    is_expression = source.startswith("{", at)
    opened: list[str] = []
    n_round = 0
    while found := (_TEMPLATE_STRING if opened[-1:] == ["`"] else _CODE).search(source, at):
        kind, at = found.lastgroup, found.end()
        if kind == "open":
            opened.append(found[0])
            tracer.check_depth(len(opened), at)
        elif kind == "close":
            del opened[-1:]
            if is_expression and not opened:
                return at
        elif kind in ("round", "unround") and not opened:
            n_round += 1 if kind == "round" else -1
        elif kind == "blank" and not opened and n_round <= 0:
            return found.start()
    return None if opened or n_round > 0 else len(source)
