"""The recipe of the word-choice ranker: a new head, or one adapted to a user's confusions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random

from gecnn.corpora import Record
from gecnn.english.choice.check import ChoiceCheck
from gecnn.english.choice.company import Company
from gecnn.english.choice.evidence import Examiner
from gecnn.english.choice.model import ChoiceModel, Design, Head
from gecnn.english.choice.thesaurus import FUNCTION_WORDS, Thesaurus
from gecnn.english.lexicon import Lexicon
from gecnn.english.tokens import tokenize
from gecnn.errors import CorpusError
from gecnn.scorers.calibration import Calibration
from gecnn.scorers.heads import with_habits
from gecnn.training.calibrating import chosen_calibration
from gecnn.training.english.choice.errors import Errors, Slip, roughened
from gecnn.training.english.choice.lessons import Example, Lessons, to_detect, to_keep, to_rank
from gecnn.training.english.confusions import replacements
from gecnn.training.heads import finish_check, fit_head
from gecnn.training.runs import Config, Run, lines
from gecnn.training.splits import held_out
from gecnn.training.teaching import taught_words


def train(run: Run, out: Path) -> tuple[Config, dict[str, float]]:
    tuning, task, random = run.calibration_records(), run.task, Random(run.seed)
    text, pairs = _material(run, random)
    lexicon_of = run.start() if run.config["init"] else run.part("lexicon", "en")
    lexicon = Lexicon.load(lexicon_of)
    real = [slip for row in pairs for slip in _slips(row, task["kinds"], lexicon)]
    inherited = None
    if run.config["init"]:
        if not real:
            raise CorpusError(
                "the training data holds no pairs with one word for another; add some"
            )
        with lexicon_of.reading():
            model = _adapted(run, ChoiceModel.load(lexicon_of), real)
            inherited = Calibration(**lexicon_of.config["calibration"])
    else:
        model = _new(run, lexicon)

    pools = make_pools(model.examiner, text, [row.corrected() for row in pairs], real, task, random)
    lessons = Lessons(model.head, pools, task, run.seed)
    figures = fit_head(run, lessons, "place")
    check = ChoiceCheck(task["name"], model, chosen_calibration(run.config, inherited))
    return finish_check(run, check, tuning, model.save(out), figures)


def make_pools(
    examiner: Examiner,
    text: Sequence[str],
    corrected: Sequence[str],
    real: Sequence[Slip],
    task: Config,
    random: Random,
) -> dict[str, list[Example]]:
    """Errors are generated in plain text only."""
    sentences = list(map(tokenize, text))
    generated: list[Slip] = []
    if sentences:
        errors = Errors.in_text(examiner, text, random)
        sizes = task["generated"]
        generated = [
            *errors.confusions(sizes["confusions"], task["unlisted"]),
            *errors.miscollocations(sizes["miscollocations"]),
            *errors.prepositions(sizes["prepositions"]),
        ]
    rough = [roughened(tokens, examiner, random) for tokens in sentences]
    return {
        "correct": [
            *to_keep(examiner, [*sentences[::3], *map(tokenize, corrected)], rough=False),
            *to_keep(examiner, rough, rough=True),
        ],
        "generated": list(to_detect(examiner, generated)),
        "real": list(to_detect(examiner, real)),
        "generated_ranked": list(to_rank(examiner, generated[::3])),
        "real_ranked": list(to_rank(examiner, real)),
        "taught_ranked": list(
            to_rank(examiner, _taught(examiner, sentences, generated, task, random))
        ),
    }


def _taught(
    examiner: Examiner,
    sentences: Sequence[list[str]],
    generated: Sequence[Slip],
    task: Config,
    random: Random,
) -> list[Slip]:
    """Words of plain text and generated errors, each with one that the teacher draws for it."""
    if not (task["taught"] and sentences):
        return []
    thesaurus = examiner.thesaurus
    risky = [
        (tokens, at, max(math.exp(thesaurus.risks[entry]) for entry, _ in readings))
        for tokens in sentences
        for at, token in enumerate(tokens)
        if token not in FUNCTION_WORDS and (readings := thesaurus.readings(token))
    ]
    plain = random.choices(risky, [risk for *_, risk in risky], k=task["taught"]) if risky else []
    spoilt = random.sample(generated, min(task["taught"] // 3, len(generated)))
    places = [(tokens, at) for tokens, at, _ in plain]
    places += [(slip.tokens, slip.at) for slip in spoilt if slip.size == 1]
    drawn = taught_words(places, task["teacher"], random)
    return [
        Slip(tokens, at, 1, (examiner.lexicon.american(word.lower()),))
        for (tokens, at), word in zip(places, drawn, strict=True)
        if word
    ]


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


def _slips(row: Record, kinds: str, lexicon: Lexicon) -> Iterator[Slip]:
    for edit, (written, meant) in replacements(row, kinds):
        before, after = tokenize(row.text[: edit.start]), tokenize(row.text[edit.end :])
        yield Slip([*before, written, *after], len(before), 1, (lexicon.american(meant),))


def _new(run: Run, lexicon: Lexicon) -> ChoiceModel:
    checkpoint = run.part("choices", "en")
    with checkpoint.reading():
        thesaurus = Thesaurus.load(checkpoint)
        company = Company.load(checkpoint, thesaurus)
    examiner = Examiner(run.encoder("en"), run.ngram("en"), lexicon, thesaurus, company, [])
    return ChoiceModel(examiner, Head(run.design(Design), 0))


def _adapted(run: Run, old: ChoiceModel, real: Sequence[Slip]) -> ChoiceModel:
    """A habit joins two lemmas, so that it holds in their other forms too."""
    own, thesaurus = old.examiner, old.examiner.thesaurus
    mined = (
        (thesaurus.lemma(written), thesaurus.lemma(meant))
        for slip in real
        for written, form in thesaurus.readings(own.lexicon.american(slip.tokens[slip.at]))
        for meant, its_form in thesaurus.readings(slip.meant[0])
        if form == its_form
        and written != meant
        and thesaurus.parts[written] == thesaurus.parts[meant]
    )
    habits = list(dict.fromkeys([*own.habits, *mined]))
    examiner = Examiner(own.encoder, own.ngram, own.lexicon, thesaurus, own.company, habits)
    return ChoiceModel(examiner, run.unfreeze(with_habits(old.head, len(habits))))
