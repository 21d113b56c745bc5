"""The template languages in which sites write both HTML and Markdown."""

from __future__ import annotations

import re

from gecnn.documents.tracing import Tracer

# No pattern reads past its own next opening, so many that are never closed take linear time.
SCRIPTLET = r"<%(?:[^<%]++|<(?!%)|%(?!>))*+%>|<\?(?:[^<?]++|<(?!\?)|\?(?!>))*+\?>"
"""ERB, JSP, EJS and PHP."""
_BRACED = r"(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,500}+\}){0,500}+\}){0,500}+"
_LISTING = r"(?:\{%-?|\{\{[<%])\s*+"
TEMPLATE = (
    rf"{_LISTING}highlight\b(?:[^{{]++|(?!{_LISTING}(?:end|/\s*)?highlight\b)\{{)*+"
    rf"{_LISTING}(?:end|/\s*)highlight\b[^{{}}]{{0,20}}\}}\}}?"
    rf"|\{{\{{{_BRACED}\}}\}}|\$\{{{_BRACED}\}}"
    r"|\{%(?:[^{%]++|\{(?!%)|%(?!\}))*+%\}|\{\#\s(?:[^{\#]++|\{(?!\#)|\#(?!\}))*+\#\}"
    rf"|{SCRIPTLET}"
)
"""Those, and Jinja, Liquid, Hugo and their like."""
_PRINTS_NOTHING = re.compile(r"\{#|<%(?![=-])|<%--|<\?(?!=|php\s+(?:echo|print)\b)")


def read_template(tracer: Tracer, start: int, end: int) -> None:
    if _PRINTS_NOTHING.match(tracer.source, start):
        tracer.comment(start, end)
        tracer.end_word()
    else:
        tracer.noun(start, end)
