"""What a file's name says of its content."""

from __future__ import annotations

import re
from pathlib import PurePath

from gecnn.documents.files import STANDARD_INPUT
from gecnn.documents.markup import SOURCE_SYNTAXES, SUFFIXES

_CUSTOMARY = ("README", "CHANGELOG", "CHANGES", "CONTRIBUTING", "NEWS", "NOTES", "TODO")
# Prose too, but other people's words or Git's own files, which a folder does not give.
_PROSE_IF_NAMED = re.compile(
    r"(?:AUTHORS|BUGS|COPYING|FAQ|HACKING|HISTORY|INSTALL|LICEN[CS]E|NOTICE|THANKS)"
    r"|(?:COMMIT_|TAG_|PULLREQ_)EDITMSG|MERGE_MSG",
    re.IGNORECASE,
)
_TRANSLATED = re.compile(rf"(?:{'|'.join(_CUSTOMARY)})\.(?:(?:en|ja)(?:[-_][A-Za-z]{{2}})?|jp)")
_NOT_PROSE = re.compile(r"(?:CMakeLists|robots|constraints|requirements.*)\.txt")
_UNREAD_PROSE = frozenset(
    ".doc .docm .dotx .odt .odp .rtf .pdf .epub .pages .pptx .org .textile .wiki .mediawiki "
    ".creole .pod .rdoc .texi .texinfo .typ .dita .dbk .docbook .sgml .rnw .re .po .srt "
    ".vtt .eml .man .1 .2 .3 .4 .5 .6 .7 .8".split()
)


def kind_of(path: str) -> str:
    """The syntax in which to read a file: `unknown` unless its name says what it holds."""
    file = PurePath(path)
    name, suffix = file.name, file.suffix.lower()
    if _NOT_PROSE.fullmatch(name):
        return "unknown"
    if name.lower().endswith((".rst.txt", ".md.txt")):  # As Sphinx publishes its sources.
        return SUFFIXES[PurePath(file.stem).suffix.lower()]
    is_prose = name.upper() in _CUSTOMARY or _TRANSLATED.fullmatch(name)
    if is_prose or _PROSE_IF_NAMED.fullmatch(name) or path in (STANDARD_INPUT, "/dev/stdin"):
        return "text"
    return SUFFIXES.get(suffix, "unknown")


def is_document(path: PurePath) -> bool:
    """Whether a folder gives it. `--fix` must never meet source code unasked."""
    if path.suffix.lower() == ".docx":
        return True
    is_prose = kind_of(path.name) not in ("unknown", *SOURCE_SYNTAXES)
    return is_prose and path.name != STANDARD_INPUT and not _PROSE_IF_NAMED.fullmatch(path.name)


def holds_unread_prose(path: PurePath) -> bool:
    """Whether it is of a kind with prose in it that a folder does not give."""
    suffix = path.suffix.lower()
    is_version = suffix[1:].isdigit() and (".so." in path.name or path.stem[-1:].isdigit())
    return (suffix in _UNREAD_PROSE and not is_version) or SUFFIXES.get(suffix) in SOURCE_SYNTAXES
