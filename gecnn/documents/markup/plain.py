"""Plain text, in which nothing is markup but colour codes and the comments that speak to gecnn."""

from __future__ import annotations

import re

from gecnn.documents.tracing import Tracer

_SPECIAL = re.compile(
    r"""
    (?=[<\/#%\[\x1b\t\r\n]|[ ][ \t\r\n])  # most characters are passed over at once
    (?:
      (?P<comment>(?:<!--|//|[#%\[])[ \t]*gecnn:[ \t]*(?:ignore|off|on)\b(?:[ \t]*(?:-->|\]))?)
    | (?P<colour>\x1b\[[\d;]{0,40}[mK])  # as in text that was saved from a terminal
    | (?<=[a-z])[ \t]*+(?:\r\n?|\n)[ \t]*+(?=[a-z])  # a line break between words
    )
    """,
    re.VERBOSE,
)


def read(tracer: Tracer) -> None:
    done = 0
    for found in _SPECIAL.finditer(tracer.source):
        tracer.keep(done, found.start())
        done = found.end()
        if found["comment"]:
            tracer.comment(*found.span())
        elif not found["colour"]:
            tracer.space(*found.span())
    tracer.keep(done, len(tracer.source))


def escape(text: str) -> str:
    return text
