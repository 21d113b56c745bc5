"""Other right ways to write a sentence, which a check must learn to leave alone."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files
from random import Random

from gecnn.documents.edits import Edit
from gecnn.japanese.analysis import analyse
from gecnn.japanese.mistype.kana import KANJI, hiragana

_LONG_VOWEL = re.compile("(?<=[ァ-ヴー]{2}[アカサタナハマヤラガザダバパャァィリ])ー(?![ァ-ヴー])")
_GOES_ON = re.compile("[でま]す[ぁ-ん]")
"""The rewritten endings close a sentence."""
_ENDINGS = ("", "", "", "w", "www", "!", "!!", "...", "〜", "(笑)", "笑", "。。")
_REWRITTEN = 0.8


def restyled(line: str, everyday: float, random: Random) -> str:
    """Mostly the line itself. `everyday` is from 0 for formal prose to 1 for small talk."""
    if random.random() < 0.2:
        line = _LONG_VOWEL.sub("", line)
    if random.random() < 0.02:
        line = line.replace("、", ",")
    way = random.random()
    if way < 0.25 * everyday:
        return casual(line, random.choice(("casual", "kansai")), random)
    return in_kana(line, random.random(), random) if way < 0.35 * everyday else line


def casual(line: str, dialect: str, random: Random) -> str:
    """With the endings of `casual.tsv`. Kansai speech has the casual ones too."""
    words, spans = analyse(line)
    ends, edits = {end for _, end in spans}, [Edit(0, 0, "")]
    for before, (start, _) in zip(words, spans[1:], strict=False):
        described = f"{before.pos} {before.detail} {before.conjugation} {before.form}"
        choices = [
            Edit(start, start + len(plain), other)
            for own, after, plain, others in _rewrites().get(line[start], ())
            if own in (dialect, "casual") and start >= edits[-1].end
            if line.startswith(plain, start) and start + len(plain) in ends
            if after.search(described) and not _GOES_ON.match(line, start + len(plain) - 2)
            for other in others * (3 if own == "kansai" else 1)
        ]
        if choices and random.random() < _REWRITTEN:
            longest = max(edit.end for edit in choices)
            edits.append(random.choice([edit for edit in choices if edit.end == longest]))
    for edit in reversed(edits):
        line = edit.applied(line)
    if line.endswith("。") and random.random() < 0.6:
        return line[:-1] + random.choice(_ENDINGS)
    return line


def in_kana(line: str, share: float, random: Random) -> str:
    """With this share of its words in hiragana, as learners write those whose kanji they lack."""
    for word, (start, end) in reversed(list(zip(*analyse(line), strict=True))):
        spelt = word.reading and KANJI.search(word.surface) and word.detail != "数"
        if spelt and random.random() < share:
            line = line[:start] + hiragana(word.reading) + line[end:]
    return line


@cache
def _rewrites() -> dict[str, list[tuple[str, re.Pattern[str], str, list[str]]]]:
    """By their first character: the dialect, the word before, the plain words and the others."""
    table: dict[str, list[tuple[str, re.Pattern[str], str, list[str]]]] = {}
    for row in (files(__package__) / "casual.tsv").read_text("utf-8").splitlines():
        if not row.startswith("#"):
            dialect, after, plain, others = row.split("\t")
            table.setdefault(plain[0], []).append(
                (dialect, re.compile(after), plain, others.split())
            )
    return table
