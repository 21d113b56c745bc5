"""AsciiDoc, as Asciidoctor reads it."""

from __future__ import annotations

import re

from gecnn.documents.markup.asciidoc.blocks import AsciiDocBlocks
from gecnn.documents.markup.excerpts import read_with_line_feeds
from gecnn.documents.tracing import Tracer


def read(tracer: Tracer) -> None:
    read_with_line_feeds(tracer, lambda inner: AsciiDocBlocks(inner).read())


def escape(text: str) -> str | None:
    """A backslash shows unless it stops markup, so signs of markup cannot be written at all."""
    return None if re.search(r"[\\`*_#^~+$\[\]{}<>|]|::|;;", text) else text
