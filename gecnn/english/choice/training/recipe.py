"""The recipe of the word-choice ranker: a new head, or one adapted to a user's confusions."""

from __future__ import annotations

import math
import pkgutil
from collections.abc import Iterator, Sequence
from random import Random

import gecnn
from gecnn.corpora import Record
from gecnn.english.choice.collocations import Collocations
from gecnn.english.choice.head import SLACK, ChoiceConfig, ChoiceHead
from gecnn.english.choice.model import ChoiceScorer, CollocationModel
from gecnn.english.choice.pruning import Pruning
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, OPEN_PARTS, Thesaurus
from gecnn.english.choice.training.counting import counted
from gecnn.english.choice.training.errors import ChoiceErrors, WrongWord, roughened
from gecnn.english.choice.training.examples import to_detect, to_keep, to_rank
from gecnn.english.choice.training.linear import (
    correct_words,
    fit_pruning,
    fit_register,
    wrong_words,
)
from gecnn.english.choice.training.material import Material
from gecnn.english.parts import EnglishParts
from gecnn.english.tokens import TokenEdit, join_tokens, tokenize, written_text
from gecnn.english.training.text import shared_parts
from gecnn.errors import CorpusError
from gecnn.pipeline.registry import specs
from gecnn.training.objectives import SpanExample, SpanObjective
from gecnn.training.runs import Config, Run

_LINEAR_SENTENCES = 6000
"""Of each kind, for the linear models."""

Fold = tuple[ChoiceReader, list[WrongWord]]
"""The errors of some essays, with a reader that has not counted them."""


def prepare(run: Run, start: CollocationModel | None) -> tuple[CollocationModel, SpanObjective]:
    task, random = run.task, Random(run.seed)
    shared = start.reader.shared if start else shared_parts(run)
    material = Material.of(run, shared.lexicon, random, counting=not start)
    real = [error for sentence in material.pairs for error in sentence.errors]
    if start and not any(error.is_single for error in real):
        raise CorpusError("the training data holds no pairs with one word for another; add some")
    scorer, folds = (_adapted(start, real), []) if start else _new(run, shared, material, random)
    pools = _pools(scorer.reader, material, real, folds, task, random)
    ranked = [name for name in pools if name.endswith("ranked")]
    head, kind = scorer.head, pkgutil.resolve_name(specs()[task["name"]].model)
    objective = SpanObjective(
        head, head.span_scores, pools, lambda _: task["batch"], ranked, head.ranking_scores
    )
    objective.frozen = (SLACK,)
    return kind(scorer), objective


def generate_errors(
    model: CollocationModel,
    text: Sequence[str],
    real: Sequence[Record],
    task: Config,
    random: Random,
) -> Iterator[Record]:
    errors = ChoiceErrors.in_text(model.reader, text, random)
    made = [*errors.confusions(len(text), task["unlisted"]), *errors.prepositions(len(text) // 20)]
    for tokens, at, size, meant in made:
        yield Record(written_text(tokens), (TokenEdit(at, at + size, meant).in_text(tokens),))


def add_noise(model: CollocationModel, line: str, random: Random) -> str:
    return written_text(roughened(tokenize(line), model.reader, random))


def _pools(
    reader: ChoiceReader,
    material: Material,
    real: Sequence[WrongWord],
    folds: Sequence[Fold],
    task: Config,
    random: Random,
) -> dict[str, list[SpanExample]]:
    """Errors are generated in the everyday text, and in a third of the edited text."""
    text = material.everyday + material.edited[::3]
    sentences = list(map(tokenize, text))
    generated: list[WrongWord] = []
    if sentences:
        errors = ChoiceErrors.in_text(reader, text, random)
        sizes = task["generated"]
        generated = [
            *errors.confusions(sizes["confusions"], task["unlisted"]),
            *errors.miscollocations(sizes["miscollocations"]),
            *errors.prepositions(sizes["prepositions"]),
        ]
    rough = [roughened(tokens, reader, random) for tokens in sentences]
    correct = list(map(tokenize, material.everyday[::2] + material.corrected))
    return {
        "correct": [*to_keep(reader, correct, rough=False), *to_keep(reader, rough, rough=True)],
        "edited": list(to_keep(reader, list(map(tokenize, material.edited)), rough=False)),
        "generated": list(to_detect(reader, [e for e in generated if e.is_single])),
        "prepositions": list(to_detect(reader, [e for e in generated if not e.is_single])),
        "real": list(to_detect(reader, real)),
        "essays": [example for fold in folds for example in to_detect(*fold, exact=True)],
        "generated_ranked": list(to_rank(reader, generated[::3]))
        if task["batch"]["generated_ranked"]
        else [],
        "real_ranked": list(to_rank(reader, real)),
        "essays_ranked": [example for fold in folds for example in to_rank(*fold)],
        "taught_ranked": list(to_rank(reader, _taught(reader, sentences, generated, task, random))),
    }


def _taught(
    reader: ChoiceReader,
    sentences: Sequence[list[str]],
    generated: Sequence[WrongWord],
    task: Config,
    random: Random,
) -> list[WrongWord]:
    """Words of plain text and generated errors, each with one that the teacher draws for it."""
    if not (task["taught"] and sentences):
        return []
    thesaurus = reader.thesaurus
    risky = [
        (tokens, at, max(math.exp(thesaurus.risks[entry]) for entry, _ in readings))
        for tokens in sentences
        for at, token in enumerate(tokens)
        if token not in FUNCTION_WORDS and (readings := thesaurus.readings(token))
    ]
    plain = random.choices(risky, [risk for *_, risk in risky], k=task["taught"]) if risky else []
    corrupted = random.sample(generated, min(task["taught"] // 3, len(generated)))
    words = [(tokens, at) for tokens, at, _ in plain]
    words += [(error.tokens, error.at) for error in corrupted if error.size == 1]
    drawn = zip(words, taught_words(words, task["teacher"], random), strict=True)
    american = reader.shared.lexicon.american
    return [WrongWord(*word, 1, (american(meant.lower()),)) for word, meant in drawn if meant]


def taught_words(
    words: Sequence[tuple[Sequence[str], int]], teacher: str, random: Random
) -> Iterator[str]:
    """For a token of each sentence, another drawn from the teacher's ranking, or nothing."""
    for own in gecnn.load(teacher, lang="en").suggest_many(_query(*word) for word in words):
        yield random.choices(own, [s.score for s in own])[0].text if own else ""


def _query(tokens: Sequence[str], at: int) -> tuple[str, int, int]:
    before, word = f"{join_tokens(tokens[:at])} ".lstrip(), tokens[at]
    return f"{before}{word} {join_tokens(tokens[at + 1 :])}", len(before), len(before + word)


def _new(
    run: Run, shared: EnglishParts, material: Material, random: Random
) -> tuple[ChoiceScorer, list[Fold]]:
    """All that the head stands on is learned here: the counts, the register and pruning."""
    checkpoint, (encoder, _, lexicon) = run.part("choices", "en"), shared
    with checkpoint.reading():
        table = Thesaurus.load(checkpoint)
        collocations = Collocations.load(checkpoint, table)

    def some(sentences: Sequence[list[str]]) -> list[list[str]]:
        return random.sample(sentences, min(len(sentences), _LINEAR_SENTENCES))

    everyday, edited, corrected = (
        some(list(map(tokenize, text)))
        for text in (material.everyday, material.edited, material.corrected)
    )
    learners = some([sentence.tokens for sentence in material.essays])
    register = fit_register(encoder, some(everyday + learners), edited)

    def reader(thesaurus: Thesaurus, pruning: Pruning) -> ChoiceReader:
        return ChoiceReader(shared, thesaurus, collocations, [], pruning, register)

    whole = counted(table, material.essays, lexicon)
    parts = [
        (counted(table, others, lexicon), errors)
        for others, errors in material.folds(table, run.task["repeats"], random)
    ]
    first = reader(whole, Pruning())
    examples = [
        *correct_words(first, everyday + corrected + edited[::3]),
        *wrong_words(first, [error for sentence in material.pairs for error in sentence.errors]),
        *(e for own, errors in parts for e in wrong_words(reader(own, Pruning()), errors)),
    ]
    pruning = fit_pruning(examples, **run.task["pruning"])
    head = ChoiceHead(run.scorer(ChoiceConfig), 0).initialise(run.seed)
    folds = [(reader(own, pruning), errors) for own, errors in parts]
    return ChoiceScorer(reader(whole, pruning), head), folds


def _adapted(old: CollocationModel, real: Sequence[WrongWord]) -> ChoiceScorer:
    """A habit joins two lemmas, so that it holds in their other forms too."""
    own, thesaurus = old.reader, old.reader.thesaurus
    mined = (
        (thesaurus.lemma(written), thesaurus.lemma(meant))
        for error in real
        if error.is_single
        for written, form in thesaurus.readings(
            own.shared.lexicon.american(error.tokens[error.at].lower())
        )
        for meant, its_form in thesaurus.readings(error.meant[0])
        if form == its_form
        and written != meant
        and thesaurus.parts[written] == thesaurus.parts[meant] < len(OPEN_PARTS)
    )
    habits = list(dict.fromkeys([*own.habits, *mined]))
    # A copy, since the other check may share the old head.
    head = ChoiceHead(old.config, len(own.habits)).bind(old.head.weights).with_habits(len(habits))
    reader = ChoiceReader(
        own.shared, thesaurus, own.collocations, habits, own.pruner.pruning, own.register
    )
    return ChoiceScorer(reader, head)
