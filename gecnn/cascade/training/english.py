"""The recipe of the English adapters: real errors, and those of every check's generator at once."""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from random import Random
from typing import cast

from rapidfuzz.distance import Indel

from gecnn.cascade.training.tuning import TaggingExample, learnt, tune
from gecnn.cascade.tuned.english_tags import ENGLISH, RESPELL, slot_edits
from gecnn.cascade.tuned.schemes import INSERT_MORE, REWRITE, Units
from gecnn.corpora import Record
from gecnn.english.grammar.articles import INDEFINITE
from gecnn.english.grammar.model import GrammarModel
from gecnn.english.grammar.operations import Operations
from gecnn.english.grammar.training.errors import GrammarErrors
from gecnn.english.grammar.training.examples import (
    corrected_tokens,
    reversed_example,
    without_vague,
)
from gecnn.english.grammar.training.fragments import restyled
from gecnn.english.grammar.training.material import well_marked
from gecnn.english.passages import WINDOW
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.training.errors import SpellingErrors
from gecnn.english.spelling.training.examples import MarkedSentence
from gecnn.english.tokens import CLITICS, plain, token_spans, tokenize
from gecnn.pipeline.models import Model
from gecnn.pipeline.registry import specs
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out

_VAGUE_EVERY = 5
_CLINGING = re.compile(r"[.,;:!?)]+")


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    fast, task, random = Model("fast"), run.task, Random(run.seed)
    operations = cast(GrammarModel, fast["grammar"].model).proposer.operations
    texts: list[tuple[list[str], int]] = []
    records: list[Record] = []
    real: list[TaggingExample] = []
    for source in run.sources("train"):
        if source.is_plain:
            texts.append(([line for line in lines(source) if not held_out(line)], source.repeat))
            continue
        own = [r for r in well_marked(run.sentences(source), source) if not r.tags]
        records += own
        kept = learnt(run, own, "en")
        made = (_real_example(r, operations, task, source.unmarked, random) for r in kept)
        real += [example for example in made if example] * source.repeat
    texts = texts or [([record.corrected() for record in records], 1)]
    errors = _EnglishErrors(fast, operations, texts, records, task, random)
    return tune(run, out, ENGLISH, real, errors.examples)


def marked_example(text: str, meant: Sequence[str], operations: Operations) -> TaggingExample:
    spans = token_spans(text)
    typed = [plain(text[start:end]) for start, end in spans]
    return TaggingExample(Units(text, spans), slot_edits(typed, meant, operations))


def _real_example(
    record: Record, operations: Operations, task: Config, unmarked: float, random: Random
) -> TaggingExample | None:
    """None for most sentences that teach little. Most misspellings are mended first, as they are
    when the other checks read."""
    if random.random() > task["misspelt"] and record.group:
        record = _respelt(record, task["spelling_kinds"])
    trusted = without_vague(record, task["vague"])
    example = marked_example(
        re.sub(r"\s+", " ", record.text), corrected_tokens(trusted), operations
    )
    doubted = [edit for edit in record.edits if edit not in trusted.edits]
    unknown = {
        i
        for i, (start, end) in enumerate(token_spans(record.text) if doubted else ())
        if any(start <= edit.end + 1 and edit.start < end for edit in doubted)
    }
    size = len(example.units.spans)
    worth = size * (not unmarked) + sum(
        0.3 if e.tags[0] == RESPELL and record.group else 1
        for e in example.edits
        if e.tags[0] != (INSERT_MORE if e.gap else REWRITE)
    )
    if not 0 < size <= WINDOW or random.random() > task["unmarked_kept"] + worth * 20 / size:
        return None
    return example._replace(unknown=[i for i in unknown if i < size], unmarked=unmarked)


def _respelt(record: Record, kinds: str) -> Record:
    text, edits, done = "", [], 0
    for edit in sorted(record.edits, key=lambda e: e[:2]):
        if edit.start < done:
            continue
        text += record.text[done : edit.start]
        typed, done = record.text[edit.start : edit.end], edit.end
        if edit.fix and re.fullmatch(kinds, edit.kind):
            text += edit.fix
        else:
            edits.append(edit._replace(start=len(text), end=len(text + typed)))
            text += typed
    return record._replace(text=text + record.text[done:], edits=tuple(edits))


class _EnglishErrors:
    """A sentence gets a wrong word, then errors of grammar, then misspellings; or some, or none."""

    def __init__(
        self,
        fast: Model,
        operations: Operations,
        texts: Sequence[tuple[list[str], int]],
        real: Sequence[Record],
        task: Config,
        random: Random,
    ) -> None:
        self._operations, self._task = operations, task
        self._texts = [text for text, _ in texts if text]
        self._weights = list(accumulate(len(text) * repeat for text, repeat in texts if text))
        vague = task["grammar"]["vague"]
        imitated = [
            reversed_example(without_vague(r, vague) if i % _VAGUE_EVERY else r, operations)
            for i, r in enumerate(real)
        ]
        self._grammar = GrammarErrors(operations, imitated, task["grammar"]["errors"])
        speller = cast(SpellingModel, fast["spelling"].model)
        self._spelling = SpellingErrors(
            speller.shared.lexicon, speller.tables.confusions, task["slips"]
        )
        n = min(task["wrong_words"], sum(map(len, self._texts)))
        self._wrong_words = list(self._with_wrong_words(fast, self._lines(n, random), real, random))

    def examples(self, n: int, random: Random) -> list[TaggingExample]:
        task = self._task
        chosen = sum(random.random() < task["wrong_word"] for _ in range(n) if self._wrong_words)
        pairs = random.choices(self._wrong_words, k=chosen) if chosen else []
        for line in self._lines(n - chosen, random):
            if random.random() < task["fragments"]:
                line = retyped(line, restyled(tokenize(line), random))
            pairs.append((line, tokenize(line)))
        flawed = [random.random() < task["flawed"] for _ in pairs]
        factors = [own * random.gammavariate(2, task["rate"] / 2) for own in flawed]
        made = self._grammar.corrupt([tokens for _, tokens in pairs], factors, random)
        versions: list[tuple[str, list[str]]] = []
        for (line, _), example, is_flawed in zip(pairs, made, flawed, strict=True):
            tokens = example.tokens
            if is_flawed and random.random() < task["misspelt"]:
                tokens = self._spelling.corrupt(MarkedSentence(tokens), random, 1.0).tokens
            typed, meant = retyped(line, tokens), tokenize(line)
            if versions and is_flawed and random.random() < task["grammar"]["errors"]["splice"]:
                typed, meant = self._spliced(*versions.pop(), typed, meant)
            versions.append((typed, meant))
        return [marked_example(*pair, self._operations) for pair in versions if pair[0]]

    def _spliced(
        self, first: str, first_meant: list[str], second: str, second_meant: list[str]
    ) -> tuple[str, list[str]]:
        opening = second.partition(" ")[0].lower()
        if not first.endswith("."):
            return first, first_meant
        if self._operations.shared.lexicon[opening].capitals < 0.5 and opening[:2] not in (
            "i",
            "i'",
        ):
            second = second[:1].lower() + second[1:]
        return f"{first[:-1]}, {second}", first_meant + second_meant

    def _lines(self, n: int, random: Random) -> list[str]:
        texts = random.choices(self._texts, cum_weights=self._weights, k=n)
        return [random.choice(text) for text in texts]

    def _with_wrong_words(
        self, fast: Model, text: list[str], real: Sequence[Record], random: Random
    ) -> Iterator[tuple[str, list[str]]]:
        """Correct lines, each with its tokens as a learner might choose them."""
        sources = {_key(line): line for line in text}
        recipe = importlib.import_module(specs()["collocation"].training)
        model, task = fast["collocation"].model, self._task["choice"]
        for record in recipe.generate_errors(model, text, real, task, random):
            if line := sources.get(_key(record.corrected())):
                yield line, tokenize(record.text)


def _key(line: str) -> str:
    return "".join(token for token in tokenize(line) if token not in INDEFINITE)


def retyped(line: str, tokens: Sequence[str]) -> str:
    """Plain `tokens` as text. Those that `line` has too keep their digits, quotes and spacing,
    which would otherwise tell the encoder that a sentence was tampered with."""
    spans = token_spans(line)
    own = [plain(line[start:end]) for start, end in spans]
    written = [f"`{t[1:-1]}`" if t[2:] and t[0] == t[-1] == "'" else t for t in tokens]
    clings = [t.lower() in CLITICS or bool(_CLINGING.fullmatch(t)) for t in tokens]
    blocks = Indel.opcodes([t.lower() for t in own], [t.lower() for t in tokens]).as_list()
    for tag, i, j, k, m in blocks:
        for at, to in zip(range(i, j), range(k, m), strict=True) if tag == "equal" else ():
            start, end = spans[at]
            written[to] = line[start:end] if own[at] == tokens[to] else written[to]
            joined = at > 0 and spans[at - 1][1] == start
            if at > i or not own[at].isalnum():
                clings[to] = joined
            elif to and tokens[to - 1] in '(["-/':
                clings[to] = True
    return "".join(" " * (not c) + w for w, c in zip(written, clings, strict=True)).strip()
