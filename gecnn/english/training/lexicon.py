"""The recipe of the English lexicon: SCOWL's lists, counts from the text, and word families."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from gecnn.english.lexicon import UNLISTED, Lexicon
from gecnn.english.sound import sound_key
from gecnn.english.tokens import written_words
from gecnn.english.training import families
from gecnn.english.training.wordlists import Scowl, WordNet
from gecnn.pipeline.storage import Arrays, pack_strings
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out

_WORD = re.compile(r"[a-z]{1,32}(?:'[a-z]+)?")
_CONTRACTED_IS = re.compile(r"(?:it|that|there|here|what|who|let|he|she)'s")
_SHORT_WORDS = frozenset(
    "a i am an as at be by do go he hi if in is it me mr ms my no of oh ok on or pm so to tv uk "
    "up us we".split()
)


class _Counts:
    def __init__(self, lines: Iterable[str]) -> None:
        inside: Counter[str] = Counter()
        opening: Counter[str] = Counter()
        for line in lines:
            words = written_words(line)
            skipped = 2 if line[0] in "\"'(" else 1
            opening.update(words[:skipped])
            inside.update(words[skipped:])
        self.total: Counter[str] = Counter()
        self.forms: dict[str, Counter[str]] = {}
        for counts in (inside, opening):
            for written, n in counts.items():
                form = (
                    written
                    if _CONTRACTED_IS.fullmatch(written.lower())
                    else written.removesuffix("'s")
                )
                if _WORD.fullmatch(word := form.lower()):
                    self.total[word] += n
                    if counts is inside:
                        self.forms.setdefault(word, Counter())[form] += n

    def capitals(self, word: str, default: float) -> float:
        forms = self.forms.get(word, Counter())
        return (forms.total() - forms[word] + default / 2) / (forms.total() + 0.5)


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    scowl, wordnet = Scowl(Path(run.task["scowl"])), WordNet(Path(run.task["wordnet"]))
    counts = _Counts(line for line in run.training_lines() if not held_out(line))
    total = counts.total

    def is_target(word: str) -> bool:
        level, name_level = scowl.levels.get(word, UNLISTED), scowl.name_levels.get(word, UNLISTED)
        if len(word) < 3:
            return word in _SHORT_WORDS
        if word in scowl.doubtful:
            return False
        plain = (
            level <= 40 or (level <= 55 and total[word] >= 1) or (level <= 70 and total[word] >= 8)
        )
        return plain or total[word] >= (
            15 if name_level <= 50 else 100 if name_level < UNLISTED else 300
        )

    listed = {*scowl.levels, *scowl.name_levels, *(word for word, n in total.items() if n >= 2)}
    listed = {w for w in listed if _WORD.fullmatch(w) and (total[w] or not w.endswith("'s"))}
    targets = sorted(filter(is_target, listed), key=lambda word: (-total[word], word))
    forms = families.inflections(targets)
    links = families.all_links(forms, scowl, wordnet, {word: total[word] for word in targets})
    words = targets + sorted((listed | {typed for typed, _, _ in links}) - set(targets))
    ids = {word: row for row, word in enumerate(words)}
    classes = families.word_classes(forms, wordnet)

    facts, cased = [], []
    for row, word in enumerate(words):
        level, name_level = scowl.levels.get(word, UNLISTED), scowl.name_levels.get(word, UNLISTED)
        capitals = counts.capitals(word, name_level < level)
        facts.append((round(255 * capitals), level, name_level, classes.get(word, 0)))
        if (
            row < len(targets)
            and capitals > (0.98 if level <= 50 else 0.6)
            and word in counts.forms
        ):
            cased.append(counts.forms[word].most_common(1)[0][0])
    arrays: Arrays = {
        "words": pack_strings(words),
        "sounds": pack_strings(map(sound_key, targets)),
        "cased": pack_strings(cased),
        "counts": np.array([total[word] for word in words], np.int32),
        "facts": np.array(facts, np.uint8),
        "kin": np.array(sorted((ids[a], ids[b], kind) for a, b, kind in links), np.int32).reshape(
            -1, 3
        ),
    }
    Lexicon(arrays).save(out)
    return {}, {
        "words": len(words),
        "words that may be suggested": len(targets),
        "links": len(links),
    }
