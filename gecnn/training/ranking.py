"""How high `suggest` ranks the marked fix, where the place of the error is given."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from types import ModuleType

from gecnn.checker import Checker
from gecnn.corpora import Edit, Record
from gecnn.errors import import_extra
from gecnn.findings import Finding
from gecnn.training import significance
from gecnn.training.confusions import Pair, replacements
from gecnn.training.metrics import touched
from gecnn.training.reviews import TOPS, Ranking, rank_figures, write_ranking_sample
from gecnn.training.runs import Config

_BE = frozenset("be am is are was were been being".split())
# LemmInflect lists these as nouns, adjectives or adverbs.
_FUNCTION_WORDS = frozenset(
    "i you he she it we they me him her us them this that these those who which what there "
    "in on to by up off out over about as so".split()
)


def ranking_figures(
    checkers: Sequence[Checker], rows: Sequence[Record], config: Config
) -> dict[str, float]:
    """Of the first checker, and its gain over the second if there is one."""
    check, settings = config["task"]["name"], config["evaluation"]
    cases = [
        Record(row.text, (edit,)) if check == "verb" else isolated(row, edit)
        for row in rows
        for edit in word_choices(row, check, config["task"]["kinds"])
    ]
    if not cases:
        return {"ranked": 0}
    results = [list(_rankings(checker, cases, check)) for checker in checkers]
    if settings["sample"]:
        path, size = Path(settings["sample"]), settings["sample_size"]
        write_ranking_sample(path, results[0], size, config["seed"])
    ours, *others = ([ranking.rank for ranking in result] for result in results)
    figures = {"ranked": len(cases), **rank_figures(ours)}
    for theirs in others:
        figures |= comparison(ours, theirs, config["seed"])
    return figures


def word_choices(row: Record, check: str, kinds: str) -> Iterator[Edit]:
    """The edits that put one word for another. Forms of `be` are grammar, and are left out."""
    for edit, pair in replacements(row, kinds):
        written, meant = (_key(word, check) for word in pair)
        if written != meant and _BE.isdisjoint(pair) and (edit.kind or _is_choice(pair, check)):
            yield edit


def isolated(row: Record, edit: Edit) -> Record:
    """As in the collocation paper: every other error is corrected."""
    before = Record(row.text[: edit.start], tuple(e for e in row.edits if e.end <= edit.start))
    later = (e for e in row.edits if e.start >= edit.end)
    moved = tuple(e._replace(start=e.start - edit.end, end=e.end - edit.end) for e in later)
    sides = before, Record(row.text[edit.end :], moved)
    left, right = (re.sub(" +", " ", side.corrected()) for side in sides)
    word = row.text[edit.start : edit.end]
    return Record(left + word + right, (edit._replace(start=len(left), end=len(left + word)),))


def comparison(
    ours: Sequence[int | None], theirs: Sequence[int | None], seed: int
) -> dict[str, float]:
    """The shares of fixes that moved, McNemar's test at each depth, and a bootstrap of MRR."""
    one, other = ([1 / rank if rank else 0.0 for rank in ranks] for ranks in (ours, theirs))
    moves = Counter(
        "moved_up" if a > b else "moved_down" if a < b else "unmoved" if a else "unlisted"
        for a, b in zip(one, other, strict=True)
    )
    figures = {k: moves[k] / len(one) for k in ("moved_up", "moved_down", "unmoved", "unlisted")}
    for n in TOPS:
        hits = ([score >= 1 / n for score in scores] for scores in (one, other))
        figures[f"p_top{n}"] = significance.mcnemar(*hits)
    return figures | significance.mean_bootstrap("mrr", one, other, seed)


def detection_curve(
    rows: Sequence[Record], found: Sequence[Sequence[Finding]], check: str, kinds: str
) -> list[tuple[float, float]]:
    """(recall, precision) of the places alone, at each confidence from the highest down.

    A finding on any other error than a one-word choice counts neither way.
    """
    hits: Counter[float] = Counter()
    alarms: Counter[float] = Counter()
    errors = 0
    for row, findings in zip(rows, found, strict=True):
        left = {edit[:2] for edit in word_choices(row, check, kinds)}
        errors += len(left)
        for finding in findings:
            met = {edit[:2] for edit in touched(row, finding)}
            hits[finding.confidence] += bool(met & left)
            alarms[finding.confidence] += not met
            left -= met
    points, right, wrong = [], 0, 0
    for confidence in sorted(hits, reverse=True):
        right, wrong = right + hits[confidence], wrong + alarms[confidence]
        points += [(right / errors, right / (right + wrong))] if right else []
    return points


def _rankings(checker: Checker, cases: Sequence[Record], check: str) -> Iterator[Ranking]:
    places = [(case.text, *case.edits[0][:2]) for case in cases]
    for case, found in zip(
        cases, checker.suggest_many(places, check=check, top=TOPS[-1]), strict=True
    ):
        start, end, fix, _ = case.edits[0]
        words: dict[str, str] = {}
        for suggestion in found:
            words.setdefault(_key(suggestion.text, check), suggestion.text)
        words.pop(_key(case.text[start:end], check), None)
        wanted = _key(fix or "", check)
        rank = list(words).index(wanted) + 1 if wanted in words else None
        yield Ranking(case, list(words.values()), rank)


@lru_cache(maxsize=1 << 16)
def _key(word: str, check: str) -> str:
    """Verbs compare by lemma, as in their paper; other words as they stand, case aside."""
    if check != "verb" or not word.isalpha():
        return word.lower()
    lemmas: tuple[str, ...] = _lemminflect().getLemma(word.lower(), "VERB")
    return lemmas[0] if lemmas else word.lower()


def _is_choice(pair: Pair, check: str) -> bool:
    """Without a kind, two unrelated content words tell a choice from spelling and grammar."""
    parts = ("VERB",) if check == "verb" else ("VERB", "NOUN", "ADJ", "ADV")
    one, other = (
        {lemma for part in parts for lemma in _lemminflect().getAllLemmas(word).get(part, ())}
        for word in pair
    )
    return bool(one and other and one.isdisjoint(other) and _FUNCTION_WORDS.isdisjoint(pair))


def _lemminflect() -> ModuleType:
    return import_extra("recipes", "lemminflect")
