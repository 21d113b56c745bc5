"""reStructuredText, with Sphinx's directives and roles. docutils gives no offsets."""

from __future__ import annotations

import re

from gecnn.documents.markup.excerpts import read_with_line_feeds
from gecnn.documents.markup.rst.blocks import RstBlocks
from gecnn.documents.tracing import Tracer


def read(tracer: Tracer) -> None:
    read_with_line_feeds(tracer, lambda inner: RstBlocks(inner).read())


def escape(text: str) -> str:
    return re.sub(r"[\\`*_|]", r"\\\g<0>", text)
