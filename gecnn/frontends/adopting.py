"""`gecnn check --add-terms`: a project's own words, gathered into a word list."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from gecnn.documents.files import read_document
from gecnn.documents.foreign import own_sentences
from gecnn.documents.kinds import kind_of
from gecnn.documents.usage import PROSE_WORD
from gecnn.errors import InputError
from gecnn.frontends.sources import Part
from gecnn.frontends.wordlists import add_words, is_word_list

_CONTRACTION = re.compile(r"\b\w++['’](?![sS]\b)\w+")
_SENTENCE = re.compile(r"(?m)^(?![ \t]*#)(?:\S++ ){4}.*[.!?]\r?$")


def count_words(parts: Iterable[Part]) -> Counter[str]:
    """Without code, contractions and sentences of other languages."""
    counts: Counter[str] = Counter()
    for text in (part.prose.text for part in parts):
        for start, end in own_sentences(text):
            words = PROSE_WORD.findall(_CONTRACTION.sub(" ", text[start:end]))
            counts.update(word for word in words if len(word) > 1)
    return counts


def recurring(counts: Counter[str]) -> list[str]:
    """Each word that is used twice or more, in its commonest letter case."""
    totals: Counter[str] = Counter()
    forms: dict[str, str] = {}
    for word, n in counts.most_common():
        totals[word.lower()] += n
        forms.setdefault(word.lower(), word)
    return [forms[word] for word in sorted(forms) if totals[word] > 1]


def require_word_list(path: Path) -> None:
    """A user who forgets the list's name has named a document in its place."""
    if path.is_dir():
        raise InputError(f"{path} is a folder; --add-terms takes the name of a word list first")
    text = read_document(path).text if path.exists() else ""
    if kind_of(str(path)) not in ("text", "unknown") or _SENTENCE.search(text):
        raise InputError(f"{path} is a document; --add-terms takes the name of a word list first")
    if text and not is_word_list(path):
        raise InputError(f"{path} holds CSV rows, not a word list; name another file")


def add_terms(path: Path, terms: list[str]) -> str:
    """Gives what to tell the user."""
    if not (n := add_words(path, terms)):
        return f"added 0 words to {path}: no other unknown word recurs"
    return (
        f"added {n} word{'s' * (n != 1)} to {path}; take out any that are misspelt, "
        "then name it with --dictionary or in gecnn.toml"
    )
