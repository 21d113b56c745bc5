"""Penn-style English tokens with their offsets."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

from gecnn.documents.edits import Edit
from gecnn.documents.sentences import ABBREVIATIONS
from gecnn.scorers.memo import remembered

Span = tuple[int, int]

CLITICS = frozenset({"n't", "'s", "'m", "'d", "'re", "'ve", "'ll"})

_LONGEST_KEPT = 16
"""Text whose runs between spaces are longer on average is no prose, and would bloat the cache."""

_CJK = r"\u3001-\u30ff\u3400-\u9fff\uff00-\uffef"
_CLITIC = re.compile(r"(?i)(?<=.)(?:n['’´`]t|['’´`](?:s|m|d|re|ve|ll))$|(?<=^can)not$")
_CLITIC_SIGN = re.compile("['’´`]")
_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "´": "'", "`": "'", "“": '"', "”": '"', "–": "-", "—": "--", "…": "..."}
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff")
    | dict.fromkeys("0123456789", "0")
)


@cache
def _token_pattern(is_ascii: bool) -> re.Pattern[str]:
    """The wide ranges take long to compile, and ASCII text does without them."""
    cjk = "\u3001" if is_ascii else _CJK
    # Combining marks, soft hyphens and characters of no width stand inside words.
    letters = rf"[^\W{cjk}]+(?:[\u0300-\u036f\u00ad\u200b\u200c\u200d\u2060\ufeff]+[^\W{cjk}]*)*"
    body = rf"[^\s<>\"“”{cjk}]"
    edge = rf"[^\s<>\"“”{cjk}.,;:!?)\]'’]"
    return re.compile(
        rf"""(?=\S)(?:
          [A-Za-z]+(?=[ ]|,[ ]|,?$)                    # most words, without trying the rest
        | (?:[A-Za-z]{{2,12}}://|www\.|mailto:){body}*{edge}
        | [\w.+-]{{1,64}}@[\w-]+(?:\.[\w-]+)*          # e-mail
        | `[^`\s][^`\n]{{0,200}}(?<!\s)`(?!\w)         # inline code
        | (?<![\w.-])--?[A-Za-z][\w-]*(?:={body}*{edge})?(?<!\w--)  # flag
        | (?<![\w/])(?:[A-Za-z]:\\|~/|\.{{0,2}}/|\\){body}*{edge}  # rooted path, TeX command
        | (?:[\w.-]{{1,64}}[/\\]){{1,32}}[\w-]{{1,64}}\.[a-z]{{1,5}}\b  # path to a file
        | (?:[\w.-]{{1,64}}[/\\]){{2,32}}[\w-]*
        | [@\#$][A-Za-z_]\w*                           # handle, tag, variable
        | (?:[A-Za-z]\.){{2,}}(?![A-Za-z])             # U.S., e.g.
        | (?:{ABBREVIATIONS})\.(?!\w)
        | \w{{1,64}}(?:(?:\.|::|->)\w{{1,64}}){{0,8}}\(\)  # call
        | \w{{1,64}}(?:(?:::|->)\w+)+
        | [\w-]{{1,64}}(?:\.[a-z][a-z0-9_]*)+(?![A-Z])(?:/{body}*{edge})?  # file name, domain
        | v?\d+(?:[.,:/]\d+)+\w*
        | [{cjk}]+
        | {letters}(?:['’´`]{letters})*
        | \.{{2,}} | [!?]+ | -{{2,}} | [*=_~]+ | [:;]-?[()DP](?!\w)
        | \S
        )""",
        re.VERBOSE,
    )


class TokenEdit(NamedTuple):
    """Tokens `first:last` stand for `meant`, in lower case. None: for something unknown."""

    first: int
    last: int
    meant: tuple[str, ...] | None

    def in_text(self, tokens: Sequence[str]) -> Edit:
        """The same edit on `written_text(tokens)`."""
        typed, end = (
            written_text(tokens[self.first : self.last]),
            len(written_text(tokens[: self.last])),
        )
        return Edit(
            max(end - len(typed), 0), end, None if self.meant is None else join_tokens(self.meant)
        )


def written_words(text: str) -> list[str]:
    """Like the tokens, but `don't` is one."""
    return _token_pattern(text.isascii()).findall(text)


def token_spans(text: str) -> list[Span]:
    """Words, clitics, punctuation, and whole URLs, paths and identifiers."""
    if not _CLITIC_SIGN.search(text) and "cannot" not in text.lower():
        return list(map(re.Match.span, _token_pattern(text.isascii()).finditer(text)))
    spans = []
    for found in _token_pattern(text.isascii()).finditer(text):
        start, end = found.span()
        if end - start > 2 and len(parts := split_clitic(found[0])) > 1:
            spans.append((start, start := start + len(parts[0])))
        spans.append((start, end))
    return spans


class LazySpans(Sequence[Span]):
    """`token_spans`, found when first read: most sentences have no finding that needs them."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._found: list[Span] | None = None

    @property
    def _spans(self) -> list[Span]:
        if self._found is None:
            self._found = token_spans(self._text)
        return self._found

    def __getitem__(self, at: int | slice) -> Any:
        return self._spans[at]

    def __len__(self) -> int:
        return len(self._spans)


def split_clitic(word: str) -> tuple[str, ...]:
    """The Penn tokens of a written word: `don't` gives `do`, `n't`."""
    whole = word.isalpha() and (len(word) != len("cannot") or word[0] not in "cC")
    found = None if whole else _CLITIC.search(word)
    return (word[: found.start()], found[0]) if found else (word,)


def plain(token: str) -> str:
    """The form that models see: composed, with straight quotes and every digit 0."""
    if token.isascii() and token.isalpha():
        return token
    return unicodedata.normalize("NFC", token).translate(_PLAIN) or token


def tokenize(text: str) -> list[str]:
    """The plain Penn tokens of a sentence."""
    # Only inline code holds a space, so what stands between two spaces has tokens of its own.
    chunks = text.split()
    if "`" in text or len(text) > _LONGEST_KEPT * len(chunks):
        return list(_tokens(text))
    return list(chain.from_iterable(map(_kept_tokens, chunks)))


def _tokens(text: str) -> tuple[str, ...]:
    if text.isascii() and text.isalpha():
        return split_clitic(text)
    return tuple([plain(token) for word in written_words(text) for token in split_clitic(word)])


_kept_tokens = remembered(_tokens, 1 << 14)


def cased_like(meant: str, written: str) -> str:
    if written.isupper() and len(written) > 1:
        return meant.upper()
    return meant[0].upper() + meant[1:] if written[0].isupper() else meant


def join_tokens(tokens: Sequence[str]) -> str:
    spaced = "".join(t if t.lower() in CLITICS else f" {t}" for t in tokens)
    return spaced.lstrip().replace(" - ", "-")


def written_text(tokens: Sequence[str]) -> str:
    """A sentence of tokens, spaced as a writer would."""
    return re.sub(r" (?=[.,;:!?)])", "", join_tokens(tokens))
