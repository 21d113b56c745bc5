"""Telling prose from code where the markup does not say which it is."""

from __future__ import annotations

import re

# English function words, less those that programming languages have as keywords.
_FUNCTION_WORD = re.compile(
    r"(?<![^\s(])(?i:the|of|to|that|it|its|we|you|be|are|was|were|been|has|have|will|would|should"
    r"|must|can|may|does|but|so|than|which|there|these|those|they|their|our|your|by|at|into|because"
    r"|also|only|here|each|(?:an?|this)(?=\s+(?!(?:in|is|if|and|or|not|as)\b)[a-z]{2}))"
    r"(?![^\s,:;!?)]|\s+[=+*/<>])"
    r"|[ぁ-ん]"
)
_STRING = re.compile(r""""[^"\n]{0,300}"|(?<!\w)'[^'\n]{0,300}'|`[^`\n]{0,300}`""")
_NAME = r"[A-Za-z_$*@][\w$]*+(?:(?:\.|->|::)[\w$]++|\[[^\]\n]{0,80}\])*+"
_STATEMENT = re.compile(
    rf"""
      (?:[\w<>*&\[\]]++,?[ ]){{0,3}}{_NAME}(?::[ ][\w.\[\], |]{{1,60}})?
        [ ]*+(?:[-+*/|&:%]?=|<-)(?!=)  # an assignment
    | (?:(?:await|return|raise|throw|new|yield|assert|defer|go)[ ])*+{_NAME}!?
        \((?:[^\n]*[(\[{{,]|[^\n]*\)[;,:]?|[^)\n]*+)$                   # a call
    """,
    re.VERBOSE,
)
_NOT_PROSE = re.compile(
    r"""
      (?:\$|%|>>>?|In[ ]\[\d+\]:)[ ]\S                                  # a prompt
    | \#[ ]?(?:include|define|undef|ifn?def|endif|pragma|import)\b
    | (?:print|echo|puts|printf)[ ](?:-\w+[ ])?["'$>]
    | [)\]}]++(?:[ ]?[;,{(]|$) | [|][ ]
    """,
    re.VERBOSE,
)
_SIGNS = re.compile(
    r"""
      ^(?:import|return|raise|throw|del|delete|print|assert|yield|goto|global|use|using|package
        |require|include|export|local|var|let|const|echo|exit|cd|source|set|unset|pass|break|continue)
        (?:[ ][^\s,]++(?:,[ ][^\s,]++)*+(?:[ ]as[ ]\w+)?)?$
    | ^from[ ]\S+[ ]import[ ] | ^(?:def|class|func|fn|function|struct|enum)[ ]\S+[ ]?(?:[({:<]|$)
    | ^(?:if|elif|else|for|while|with|try|except|finally|case|match|async)\b.*:$
    | ^(?:SELECT|INSERT|UPDATE|DELETE|CREATE|DROP|ALTER|FROM|WHERE)[ ]
    | ^[a-z][\w-]*(?:[ ][a-z]\S*)?[ ]--?[A-Za-z]
    | [;{}\\]$ | [ ](?:[=!<>+-]?=|&&|\|\||=>)[ ]
    """,
    re.VERBOSE,
)
_REMARK = re.compile(r"""[ ](?:#|//|/\*).*|(?<=[(=, ])(?!"")["'].*""")
"""A comment after code, or a string that the line leaves open."""
_PLAIN_WORDS = re.compile(r"\b[A-Za-z]++(?:[ ][a-z]++){3}")
_SENTENCE = re.compile(r"\W{0,3}[A-Z][a-z]*+(?:,?\s+[A-Za-z'’-]++){2}")
_LONGEST = 400
"""So much of a line tells what it is, and keeps the cost of a long one bounded."""


def is_code(line: str) -> bool:
    line = line.strip()
    if len(line) > _LONGEST:
        line = line[: _LONGEST // 2] + line[-_LONGEST // 2 :]
    bare = _REMARK.sub("", _STRING.sub('""', line))
    if _STATEMENT.match(line):  # Unless a sentence only happened to wrap before a call.
        return not (_FUNCTION_WORD.search(bare) and _PLAIN_WORDS.search(bare))
    return bool(_NOT_PROSE.match(line) or (_SIGNS.search(bare) and not reads_as_prose(bare)))


def reads_as_prose(text: str) -> bool:
    """Whether it has a function word outside quotes, or begins as a sentence does."""
    return bool(_SENTENCE.match(text) or _FUNCTION_WORD.search(_STRING.sub('""', text)))


def is_surely_prose(paragraph: str) -> bool:
    lines = paragraph.split("\n")
    return reads_as_prose(paragraph) and 3 * sum(map(is_code, lines)) < len(lines)
