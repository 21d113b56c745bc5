"""A reader for each syntax. Each makes one pass, without recursion, and fills a `Tracer`."""

import importlib
from types import ModuleType

# Each syntax with its reader's module, which is imported when first needed, and its extensions.
_SYNTAXES = {
    "text": ("plain", ".txt .text"),
    "markdown": ("markdown", ".md .markdown .mdown .mkd .qmd .rmd"),
    "mdx": ("mdx", ".mdx"),
    "html": ("html", ".html .htm .xhtml"),
    "latex": ("latex", ".tex .latex .ltx"),
}
SYNTAXES = tuple(_SYNTAXES)
SUFFIXES = {suffix: name for name, (_, own) in _SYNTAXES.items() for suffix in own.split()}


def reader(syntax: str) -> ModuleType:
    """Its `read` fills a tracer, and its `escape` writes a fix in that syntax."""
    return importlib.import_module(f"{__name__}.{_SYNTAXES[syntax][0]}")
