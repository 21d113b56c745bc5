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


PROGRAMMING_LANGUAGES = {
    "c": ProgrammingLanguage("c", ".c"),
    # A header may be of either language, and the lexer of C++ reads both.
    "cpp": ProgrammingLanguage("cpp", ".cc .cpp .cxx .h .hh .hpp .hxx .cu"),
    "csharp": ProgrammingLanguage("csharp", ".cs"),
    "css": ProgrammingLanguage("css", ".css"),
    "dart": ProgrammingLanguage("dart", ".dart"),
    "go": ProgrammingLanguage("go", ".go"),
    "haskell": ProgrammingLanguage("haskell", ".hs", "--", ("{-", "-}")),
    "java": ProgrammingLanguage("java", ".java"),
    "javascript": ProgrammingLanguage("javascript", ".js .mjs .cjs .jsx"),
    "julia": ProgrammingLanguage("julia", ".jl", "#", ("#=", "=#")),
    "kotlin": ProgrammingLanguage("kotlin", ".kt .kts"),
    "lua": ProgrammingLanguage("lua", ".lua", "--", ("--[[", "]]")),
    "php": ProgrammingLanguage("php", ".php", r"//|#(?!\[)"),
    "python": ProgrammingLanguage("python", ".py .pyi .pyw .pyx .pxd", "#", None),
    "r": ProgrammingLanguage("splus", ".r", "#'?", None),
    "ruby": ProgrammingLanguage("ruby", ".rb .rake", "#", ("=begin", "=end")),
    "rust": ProgrammingLanguage("rust", ".rs"),
    "scala": ProgrammingLanguage("scala", ".scala"),
    "shell": ProgrammingLanguage("bash", ".sh .bash .zsh", "#", None),
    "sql": ProgrammingLanguage("sql", ".sql", "--"),
    "swift": ProgrammingLanguage("swift", ".swift"),
    "typescript": ProgrammingLanguage("typescript", ".ts .mts .cts .tsx"),
}
