"""Correct text that is no full sentence, made from sentences: corpora of prose hold none."""

from __future__ import annotations

from random import Random

from gecnn.english.grammar.operations import WORD_CLASSES, capitalised
from gecnn.english.tokens import CLITICS, plain

_STAND_INS = [plain(f"`{code}`") for code in ("x", "x", "code", "n", "name", "f(x)", "a", "0")]
_HEADING = 7


def restyled(tokens: list[str], random: Random) -> list[str]:
    """As a list item, a line before a listing, a heading, a docstring, or with maths in it."""
    style, body = random.random(), tokens[:-1]
    words = [i for i, token in enumerate(body) if token.isalpha() and not _is_small(token)]
    if len(words) < 2:
        return tokens
    if style < 0.2:
        return [body[0].lower(), *body[1:]] if style < 0.06 and body[0].istitle() else body
    if style < 0.32:
        return [*body, ":"]
    first = random.choice(words)
    if style < 0.55:
        last = min(first + random.choice((1, 1, 1, 2, 3)), len(body))
        first -= first > 0 and _class(body[first - 1]) == "article"
        return [*tokens[:first], random.choice(_STAND_INS), *tokens[last:]]
    stop = next((i for i in range(first, len(body)) if _class(body[i]) == "punctuation"), len(body))
    if style < 0.7:
        phrase = body[first:stop]
    else:
        last = random.choice([i for i in words if first <= i < min(first + _HEADING, stop)])
        phrase = body[first : last + 1]
        if style < 0.8:
            phrase = [token for token in phrase if _class(token) != "article"]
        if random.random() < 0.35:
            phrase = [t if _is_small(t) else capitalised(t) for t in phrase]
    return [capitalised(phrase[0]), *phrase[1:]] if random.random() < 0.75 else phrase


def _class(token: str) -> str:
    return WORD_CLASSES.get(token.lower(), "")


def _is_small(token: str) -> bool:
    return bool(_class(token)) or token.lower() in CLITICS
