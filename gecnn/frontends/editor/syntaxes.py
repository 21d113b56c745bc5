"""The syntax of an editor's document."""

from __future__ import annotations

from gecnn.documents.kinds import kind_of
from gecnn.documents.markup import SYNTAXES

# Editors call any file that they do not know plain text, so that id says nothing.
_PLAIN = ("", "text", "plaintext")
_ALIASES = {
    "text": "gitcommit git-commit scminput mail",
    "markdown": "quarto rmd",
    "latex": "tex plaintex",
    "rst": "restructuredtext",
    "asciidoc": "asciidoctor adoc",
    "cpp": "cuda cuda-cpp",
    "csharp": "cs c-sharp",
    "javascript": "javascriptreact jsx",
    "python": "cython pyrex",
    "shell": "shellscript sh bash zsh",
    "typescript": "typescriptreact tsx",
}
_BY_ID = {name: name for name in SYNTAXES if name not in _PLAIN} | {
    alias: name for name, aliases in _ALIASES.items() for alias in aliases.split()
}


def syntax_for(language_id: str | None, uri: str, path: str) -> str:
    """The language id decides, or else the file's name. A new plain buffer is prose."""
    language_id = language_id or ""
    syntax = _BY_ID.get(language_id) or kind_of(path)
    is_new = not uri.startswith("file:") or path in ("", "/")
    return "text" if syntax == "unknown" and is_new and language_id in _PLAIN else syntax
