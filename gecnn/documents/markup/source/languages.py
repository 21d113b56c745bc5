"""The programming languages whose comments are read."""

from __future__ import annotations

from typing import NamedTuple


class ProgrammingLanguage(NamedTuple):
    lexer: str
    """As Pygments names it."""
    suffixes: str
    line: str = "//"
    """The pattern of what begins a comment that ends with its line."""
    block: tuple[str, str] | None = ("/*", "*/")
    missed_string: tuple[str, str] | None = None
    """Patterns for the two ends of a string that the lexer may misread. `{}` in the second stands
    for the group of the first."""


_TRIPLE_QUOTES = ('("{3,})', "{}")
_JSX_CODE = (r"<(pre|code)[ >]", "</{}>")
_HERE_DOCUMENT = (r"""(?<!<)<<-?[ \t]*["'\\]?([A-Za-z_]\w*)""", r"\n\t*{}(?![^\n])")
_QUASI_QUOTE = (r"\[[a-z][\w.]*(\|)", r"{}\]")
_R_RAW = (r"""\b[rR]["'](-*)[(\[{]""", r"""[)\]}]{}["']""")
_DOLLAR_QUOTES = (r"(\$\w*\$)", "{}")

PROGRAMMING_LANGUAGES = {
    "c": ProgrammingLanguage("c", ".c"),
    # A header may be of either language, and the lexer of C++ reads both.
    "cpp": ProgrammingLanguage("cpp", ".cc .cpp .cxx .h .hh .hpp .hxx .cu"),
    "csharp": ProgrammingLanguage("csharp", ".cs", missed_string=_TRIPLE_QUOTES),
    "css": ProgrammingLanguage("css", ".css"),
    "dart": ProgrammingLanguage("dart", ".dart"),
    "go": ProgrammingLanguage("go", ".go"),
    "haskell": ProgrammingLanguage("haskell", ".hs", "--", ("{-", "-}"), _QUASI_QUOTE),
    "java": ProgrammingLanguage("java", ".java"),
    "javascript": ProgrammingLanguage("javascript", ".js .mjs .cjs .jsx", missed_string=_JSX_CODE),
    "julia": ProgrammingLanguage("julia", ".jl", "#", ("#=", "=#")),
    "kotlin": ProgrammingLanguage("kotlin", ".kt .kts"),
    "lua": ProgrammingLanguage("lua", ".lua", "--", ("--[[", "]]")),
    "php": ProgrammingLanguage("php", ".php", r"//|#(?!\[)"),
    "python": ProgrammingLanguage("python", ".py .pyi .pyw .pyx .pxd", "#", None),
    "r": ProgrammingLanguage("splus", ".r", "#'?", None, _R_RAW),
    "ruby": ProgrammingLanguage("ruby", ".rb .rake", "#", ("=begin", "=end")),
    "rust": ProgrammingLanguage("rust", ".rs"),
    "scala": ProgrammingLanguage("scala", ".scala"),
    "shell": ProgrammingLanguage("bash", ".sh .bash .zsh", "#", None, _HERE_DOCUMENT),
    "sql": ProgrammingLanguage("sql", ".sql", "--", missed_string=_DOLLAR_QUOTES),
    "swift": ProgrammingLanguage("swift", ".swift", missed_string=_TRIPLE_QUOTES),
    "typescript": ProgrammingLanguage("typescript", ".ts .mts .cts .tsx", missed_string=_JSX_CODE),
}
