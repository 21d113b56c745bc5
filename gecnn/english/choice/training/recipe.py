"""The recipe of the word-choice ranker: a new head, or one adapted to a user's confusions."""

from __future__ import annotations

import math
import pkgutil
from collections.abc import Iterator, Sequence
from random import Random

import gecnn
from gecnn.corpora import Record
from gecnn.english.choice.collocations import Collocations
from gecnn.english.choice.head import ChoiceConfig, ChoiceHead
from gecnn.english.choice.model import ChoiceScorer, CollocationModel
from gecnn.english.choice.reader import ChoiceReader
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.english.choice.training.errors import ChoiceErrors, WrongWord, roughened
from gecnn.english.choice.training.examples import to_detect, to_keep, to_rank
from gecnn.english.lexicon import Lexicon
from gecnn.english.parts import EnglishParts
from gecnn.english.tokens import TokenEdit, join_tokens, tokenize, written_text
from gecnn.english.training.text import shared_parts
from gecnn.errors import CorpusError
from gecnn.pipeline.registry import specs
from gecnn.training.confusions import replacements
from gecnn.training.objectives import SpanExample, SpanObjective
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out


def prepare(run: Run, start: CollocationModel | None) -> tuple[CollocationModel, SpanObjective]:
    task, random = run.task, Random(run.seed)
    text, pairs = _material(run, random)
    shared = start.reader.shared if start else shared_parts(run)
    real = [error for row in pairs for error in _errors_in(row, task["kinds"], shared.lexicon)]
    if start and not real:
        raise CorpusError("the training data holds no pairs with one word for another; add some")
    scorer = _adapted(start, real) if start else _new(run, shared)
    pools = make_pools(scorer.reader, text, [row.corrected() for row in pairs], real, task, random)
    ranked = [name for name in pools if name.endswith("ranked")]
    head, kind = scorer.head, pkgutil.resolve_name(specs()[task["name"]].model)
    return kind(scorer), SpanObjective(
        head, head.span_scores, pools, lambda _: task["batch"], ranked
    )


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


def make_pools(
    reader: ChoiceReader,
    text: Sequence[str],
    corrected: Sequence[str],
    real: Sequence[WrongWord],
    task: Config,
    random: Random,
) -> dict[str, list[SpanExample]]:
    """ChoiceErrors are generated in plain text only."""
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
    return {
        "correct": [
            *to_keep(reader, [*sentences[::3], *map(tokenize, corrected)], rough=False),
            *to_keep(reader, rough, rough=True),
        ],
        "generated": list(to_detect(reader, generated)),
        "real": list(to_detect(reader, real)),
        "generated_ranked": list(to_rank(reader, generated[::3])),
        "real_ranked": list(to_rank(reader, real)),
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


def _material(run: Run, random: Random) -> tuple[list[str], list[Record]]:
    """A sample of the lines that the encoder and the tables never saw, and the corrected pairs."""
    text: list[str] = []
    pairs: list[Record] = []
    for source in run.sources("train"):
        if source.is_plain:
            text += list(filter(held_out, lines(source))) * source.repeat
        else:
            pairs += run.sentences(source) * source.repeat
    return list(dict.fromkeys(random.sample(text, min(len(text), run.task["sentences"])))), pairs


def _errors_in(row: Record, kinds: str, lexicon: Lexicon) -> Iterator[WrongWord]:
    for edit, (written, meant) in replacements(row, kinds):
        before, after = tokenize(row.text[: edit.start]), tokenize(row.text[edit.end :])
        yield WrongWord([*before, written, *after], len(before), 1, (lexicon.american(meant),))


def _new(run: Run, shared: EnglishParts) -> ChoiceScorer:
    checkpoint = run.part("choices", "en")
    with checkpoint.reading():
        thesaurus = Thesaurus.load(checkpoint)
        collocations = Collocations.load(checkpoint, thesaurus)
    head = ChoiceHead(run.scorer(ChoiceConfig), 0).initialise(run.seed)
    return ChoiceScorer(ChoiceReader(shared, thesaurus, collocations, []), head)


def _adapted(old: CollocationModel, real: Sequence[WrongWord]) -> ChoiceScorer:
    """A habit joins two lemmas, so that it holds in their other forms too."""
    own, thesaurus = old.reader, old.reader.thesaurus
    mined = (
        (thesaurus.lemma(written), thesaurus.lemma(meant))
        for error in real
        for written, form in thesaurus.readings(own.shared.lexicon.american(error.tokens[error.at]))
        for meant, its_form in thesaurus.readings(error.meant[0])
        if form == its_form
        and written != meant
        and thesaurus.parts[written] == thesaurus.parts[meant]
    )
    habits = list(dict.fromkeys([*own.habits, *mined]))
    # A copy, since the other check may share the old head.
    head = ChoiceHead(old.config, len(own.habits)).bind(old.head.weights).with_habits(len(habits))
    return ChoiceScorer(ChoiceReader(own.shared, thesaurus, own.collocations, habits), head)
