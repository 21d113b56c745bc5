"""The blocks that site generators add to Markdown, rewritten as CommonMark of the same length.

An admonition or a tab of MkDocs holds what is indented under it, as a list item does. So its first
line becomes an item with a heading, in which the title stays where it was.
"""

from __future__ import annotations

import re

_CLASS = r"[a-z][\w-]*+"
_OPENING = re.compile(
    rf"""^(?P<indent>[ \t>]*+)(?:
        (?P<admonition>(?:!!!|\?\?\?\+?)[ ]?[A-Za-z][\w-]*+
            (?:(?:[ ]++{_CLASS})*+[ ]++"|(?:[ ]++{_CLASS}){{0,2}}[ \t]*+(?=\r?$)|[ ]++)
          | (?:!!!|\?\?\?\+?)[ ]")
      | (?P<tab>===[!+]{{0,2}}[ ]++")
      | (?P<definition>:(?=[ ]{{1,3}}\S|\t))
      | (?P<fence>:{{3,}}+[ ]?(?:\{{[^\r\n]*+|[\w.-]++[\[ ]?|(?=[ \t]*+\r?$))
          | /{{3,}}+(?:[ ]?{_CLASS}(?:[ ]*+\|)?|(?=[ \t]*+\r?$)))
      | (?P<target>-+8<-+[^\r\n]*+|\([\w.:-]++\)=(?=[ \t]*+\r?$))  # a snippet, or MyST's label
    )(?P<title>[^\r\n]*+)""",
    re.VERBOSE | re.MULTILINE,
)
_MARKERS = {"admonition": "-   #", "tab": "- #", "definition": "-", "fence": "#", "target": "#"}
_CLOSERS = {'"': '"', "[": "]"}


def as_commonmark(source: str) -> str:
    return _OPENING.sub(_rewrite, source)


def _rewrite(line: re.Match[str]) -> str:
    kind = next(kind for kind in _MARKERS if line[kind])
    opening, title = line[kind], line["title"]
    if (closer := _CLOSERS.get(opening[-1])) and closer in title:
        title = title[: title.rindex(closer)].ljust(len(title))
    marker = _MARKERS[kind]
    if kind == "admonition" and len(opening) <= len(marker):
        marker = _MARKERS["tab"]
    return line["indent"] + marker.ljust(len(opening)) + title
