"""The recipe of the grammar check: a new head on a tagger, or one adapted to a user's errors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from random import Random

from gecnn.corpora import Record
from gecnn.corpora.alignment import align
from gecnn.english.grammar.candidates import GrammarProposer
from gecnn.english.grammar.forms import Paradigms
from gecnn.english.grammar.habits import GrammarHabit, GrammarHabits, contexts
from gecnn.english.grammar.head import GrammarConfig, GrammarHead
from gecnn.english.grammar.model import GrammarModel
from gecnn.english.grammar.operations import Operations
from gecnn.english.grammar.tagger import GrammarTagger
from gecnn.english.grammar.training.errors import GrammarErrors
from gecnn.english.grammar.training.examples import GrammarExample, reversed_example
from gecnn.english.grammar.training.material import GrammarMaterial, is_for_head
from gecnn.english.grammar.training.objective import GrammarObjective, marked_edits
from gecnn.english.tokens import tokenize, written_text
from gecnn.english.training.text import shared_parts
from gecnn.training.runs import Config, Run
from gecnn.training.splits import held_out

_HABIT_USES = 3
_GENERAL_SHARE = 0.5
"""A habit needs no context if it is wrong at least so often where its word is typed."""


def prepare(run: Run, start: GrammarModel | None) -> tuple[GrammarModel, GrammarObjective]:
    model, everything = start or _new_model(run), not run.task["held_out_only"]
    operations = model.proposer.operations
    material = GrammarMaterial(
        run,
        operations,
        lambda line: everything or held_out(line),
        lambda record: everything or is_for_head(record),
    )
    if start:
        habits = list(
            dict.fromkeys([*start.proposer.habits.listed, *_habits(material.real, start)])
        )
        proposer = GrammarProposer(operations, start.proposer.tagger, GrammarHabits(habits))
        model = GrammarModel(proposer, start.head.with_habits(len(habits)))
    n, random = min(run.task["generated"], 4 * material.n_lines), Random(run.seed)
    generated = [
        e for done in range(0, n, 500) for e in material.generated(min(500, n - done), random)
    ]
    examples = {"real": material.real, "generated": generated}
    return model, GrammarObjective(model, examples, run.task["batch"])


def generate_errors(
    model: GrammarModel, text: Sequence[str], real: Sequence[Record], task: Config, random: Random
) -> Iterator[Record]:
    operations = model.proposer.operations
    errors = GrammarErrors(
        operations, [reversed_example(r, operations) for r in real], task["errors"]
    )
    for line in text:
        tokens = tokenize(line)
        if tokens and (own := errors.corrupt([tokens], [task["rate"]], random)[0]).mends:
            written = written_text(own.tokens)
            yield Record(written, align(written, written_text(tokens)))


def _new_model(run: Run) -> GrammarModel:
    config, shared = run.scorer(GrammarConfig), shared_parts(run)
    checkpoint = run.part("tagger", "en")
    with checkpoint.reading():
        operations = Operations(shared, Paradigms.load(checkpoint))
        tagger = GrammarTagger(shared.encoder).restore(checkpoint)
    proposer = GrammarProposer(operations, tagger, GrammarHabits())
    return GrammarModel(proposer, GrammarHead(config, 0).initialise(run.seed))


def _habits(examples: Sequence[GrammarExample], model: GrammarModel) -> list[GrammarHabit]:
    """The edits that recur, in the widest context in which they are mostly right."""
    uses: Counter[tuple[str, ...]] = Counter()
    mended: Counter[GrammarHabit] = Counter()
    for example in examples:
        words = [token.lower() for token in example.tokens]
        uses.update(
            c
            for at in range(len(words))
            for gap in (True, False)
            for c in contexts(words, at, gap=gap)
        )
        for at, typed, meant in marked_edits(example, model):
            if typed.lower() != meant.lower():
                mended.update(
                    GrammarHabit(*c, meant.lower()) for c in contexts(words, at, gap=not typed)
                )
    found = [h for h, n in mended.items() if n >= max(_HABIT_USES, _GENERAL_SHARE * uses[h[:3]])]
    general = {habit for habit in found if not habit.before and not habit.after}
    return [h for h in found if h in general or h._replace(before="", after="") not in general]
