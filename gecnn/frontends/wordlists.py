"""The dictionaries that "add to dictionary" and `--add-terms` write to."""

from __future__ import annotations

import re
from pathlib import Path

import click

from gecnn.documents.dictionaries import dictionary_key
from gecnn.documents.files import read_document
from gecnn.documents.lines import split_lines
from gecnn.documents.writing import rewrite
from gecnn.errors import InputError
from gecnn.findings import Finding

_WORD = re.compile(r"\w+(?:['-]\w+)*")
_KATAKANA = re.compile("[ァ-ヺーｦ-ﾟ]")


def personal_list() -> Path:
    return Path(click.get_app_dir("gecnn")) / "dictionary.txt"


def is_word_list(path: Path) -> bool:
    """A bare word would break a dictionary of CSV rows."""
    return not re.search(r"\b(?:CORR|INCO)\b", read_document(path).text)


def unknown_word(finding: Finding, source: str) -> str | None:
    """The word to offer for a dictionary, unless it is a common one in the wrong place."""
    word = finding.text
    if finding.check == "mistype":
        word = _loanword_around(finding, source)
        # One character, or two hiragana, would silence parts of countless other words.
        spelt = not re.fullmatch(".?|[ぁ-ゖ]{2}", word)
    else:
        spelt = finding.check == "spelling" and finding.rule not in ("real-word", "derivation")
    return word if spelt and _WORD.fullmatch(dictionary_key(word)) else None


def _loanword_around(finding: Finding, source: str) -> str:
    """The finding's text; if that is katakana, with the rest of its word."""
    start, end = finding.start, finding.end
    if all(map(_KATAKANA.match, finding.text)):
        while start > 0 and _KATAKANA.match(source, start - 1):
            start -= 1
        while _KATAKANA.match(source, end):
            end += 1
    return source[start:end]


def add_word(path: Path, word: str) -> None:
    if not _WORD.fullmatch(dictionary_key(word)):
        raise InputError(f"{word[:40]!r} is not one word; edit {path} by hand")
    add_words(path, [word])


def add_words(path: Path, words: list[str]) -> int:
    """Append those that it lacks, in the file's own encoding and with its line ends."""
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    except OSError as error:
        raise InputError(f"cannot create {path}: {error.strerror}; check its folder") from None
    document = read_document(path)
    lines = split_lines(document.text)
    known = set(lines)
    if new := [word for word in words if word not in known]:
        line_end = found[0] if (found := re.search(r"\r\n?|\n", document.text)) else "\n"
        added = "".join(word + line_end for word in new)
        rewrite(document, document.text + line_end * bool(lines[-1]) + added)
    return len(new)
