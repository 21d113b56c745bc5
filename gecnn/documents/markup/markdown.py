"""Markdown: CommonMark with GitHub's extensions, maths, front matter and admonitions."""

from __future__ import annotations

import re

from gecnn.documents.markup.admonitions import as_commonmark
from gecnn.documents.markup.commonmark import CommonMarkReader, parsable
from gecnn.documents.markup.frontmatter import read_front_matter
from gecnn.documents.tracing import Tracer


def read(tracer: Tracer) -> None:
    source = parsable(tracer)
    first = read_front_matter(tracer, source)
    CommonMarkReader(tracer, source[:first] + as_commonmark(source[first:])).read(first)


def escape(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>&$~|#]", r"\\\g<0>", text)
