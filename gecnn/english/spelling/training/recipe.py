"""The recipe of the spelling check: a new head, or a trained one adapted to a user's errors."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from random import Random

from gecnn.corpora import Record
from gecnn.corpora.pairs import ISOLATED
from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.edits import Habit
from gecnn.english.spelling.head import SpellingConfig, SpellingHead
from gecnn.english.spelling.model import SpellingModel
from gecnn.english.spelling.terms import TermTable
from gecnn.english.spelling.training.errors import SpellingErrors
from gecnn.english.spelling.training.examples import (
    MarkedSentence,
    from_edits,
    from_incomplete,
    from_treebank,
)
from gecnn.english.spelling.training.mining import find_habits
from gecnn.english.spelling.training.objective import SpellingData, SpellingObjective
from gecnn.english.spelling.training.terms import parts
from gecnn.english.tokens import tokenize, written_text
from gecnn.english.training.text import shared_parts
from gecnn.errors import CorpusError
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out, hold_back


def prepare(run: Run, start: SpellingModel | None) -> tuple[SpellingModel, SpellingObjective]:
    shared = start.shared if start else shared_parts(run)
    terms = start.term_reader.terms if start else TermTable.load(run.part("terms", "en"))
    material, dev = (_material(run, part, shared.lexicon) for part in ("train", "dev"))
    if not (material.text or material.tagged):
        raise CorpusError("the training data holds no sentences; add plain text or sentence pairs")
    for name in ("text", "tagged", "written"):
        setattr(dev, name, getattr(dev, name) or hold_back(getattr(material, name)))

    habits: list[Habit] = []
    if start:
        found = find_habits(SpellingData(written=material.written).confusions())
        habits = list(dict.fromkeys([*start.tables.habits, *found]))
    config = start.config if start else run.scorer(SpellingConfig)
    if config.mode == "tags" and not material.tagged:
        raise CorpusError("scorer.mode=tags needs a treebank, such as data=conllu")
    if config.mode in ("spelling", "pipeline") and not material.text:
        raise CorpusError(f"scorer.mode={config.mode} needs plain text or sentence pairs")
    if start and run.task["adapt"] == "habits" and not material.written:
        raise CorpusError("init learns habits from sentences with errors; or set task.adapt=all")
    if start:
        head = start.head.with_habits(len(habits))
    else:
        head = SpellingHead(config, shared.encoder, len(habits)).initialise(run.seed)
    earlier = start.tables.confusions if start else {}
    objective = SpellingObjective(head, shared, terms, material, dev, earlier, habits, run.task)
    return SpellingModel(shared, objective.tables, terms, head), objective


def generate_errors(
    model: SpellingModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    """A sentence's other errors stay as noise, and a finding on them counts neither way."""
    errors = SpellingErrors(model.shared.lexicon, model.tables.confusions, task["slips"])
    for line in text:
        own = errors.corrupt(MarkedSentence(tokenize(line)), random, 1.0)
        edits = [*own.fixes[:1], *(fix._replace(meant=None) for fix in own.fixes[1:])]
        if edits:
            yield Record(written_text(own.tokens), tuple(e.in_text(own.tokens) for e in edits))


def _material(run: Run, part: str, lexicon: Lexicon) -> SpellingData:
    material = SpellingData()

    @cache
    def is_rare(token: str) -> bool:
        return token.isalpha() and token[1:].islower() and not lexicon[token.lower()].known

    for source in run.sources(part):
        if source.technical:
            for part_lines in parts(lines(source)):
                own = [MarkedSentence(tokenize(line)) for line in part_lines]
                material.technical.append(own)
                material.rare.append([e for e in own if any(map(is_rare, e.tokens))])
            continue
        if source.is_plain:
            kept = filter(held_out, lines(source)) if run.task["held_out_only"] else lines(source)
            material.text += [MarkedSentence(tokenize(line)) for line in kept] * source.repeat
            continue
        for record in run.sentences(source) * source.repeat:
            if record.tags:
                material.tagged.append(from_treebank(record, lexicon))
            elif record.edits and record.edits[0].kind == ISOLATED:
                material.misspellings.append((record.corrected().lower(), record.text.lower()))
            elif source.incomplete:
                marked = from_incomplete(record, run.task["kinds"], lexicon)
                material.written += [marked] * any(fix.meant for fix in marked.fixes)
            else:
                if record.edits:
                    material.written.append(from_edits(record, run.task["kinds"], lexicon))
                if tokens := tokenize(record.corrected()):
                    material.text.append(MarkedSentence(tokens))
    return material
