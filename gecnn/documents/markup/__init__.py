"""A reader for each syntax. Each takes linear time, and fills a `Tracer`."""

import importlib
from typing import Protocol, cast

from gecnn.documents.markup.source.languages import PROGRAMMING_LANGUAGES
from gecnn.documents.tracing import Tracer

# Each syntax with its reader's module, which is imported when first needed, and its extensions.
_SYNTAXES = {
    "text": ("plain", ".txt .text"),
    "markdown": ("markdown", ".md .markdown .mdown .mkd .qmd .rmd"),
    "mdx": ("mdx", ".mdx"),
    "html": ("html", ".html .htm .xhtml"),
    "latex": ("latex", ".tex .latex .ltx"),
    "rst": ("rst", ".rst .rest"),
    "asciidoc": ("asciidoc", ".adoc .asciidoc"),
    "notebook": ("notebook", ".ipynb"),
    "unknown": ("unknown", ""),
}
SOURCE_SYNTAXES = tuple(PROGRAMMING_LANGUAGES)
SYNTAXES = (*_SYNTAXES, *SOURCE_SYNTAXES)
SUFFIXES = {suffix: name for name, (_, own) in _SYNTAXES.items() for suffix in own.split()} | {
    suffix: name for name, own in PROGRAMMING_LANGUAGES.items() for suffix in own.suffixes.split()
}


class SyntaxReader(Protocol):
    def read(self, tracer: Tracer) -> None: ...

    def escape(self, text: str) -> str | None:
        """A fix as this syntax writes it, or None if it cannot."""


def reader(syntax: str) -> SyntaxReader:
    if syntax in PROGRAMMING_LANGUAGES:
        from gecnn.documents.markup.source.reading import SourceReader

        return SourceReader(PROGRAMMING_LANGUAGES[syntax])
    return cast(SyntaxReader, importlib.import_module(f"{__name__}.{_SYNTAXES[syntax][0]}"))
