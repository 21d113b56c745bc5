"""The parts of the grammar check, and its recipes."""

from random import Random

import numpy as np
import pytest

import gecnn
from gecnn.corpora import Edit, Record
from gecnn.corpora.alignment import align
from gecnn.english.grammar.cloze import ClozeReader
from gecnn.english.grammar.operations import INSERT
from gecnn.english.grammar.rules import Diagnosed, GrammarEdit, diagnose
from gecnn.english.grammar.syntax import TaggedSentence
from gecnn.english.grammar.tagger import GrammarTagger
from gecnn.english.grammar.training.errors import GrammarErrors
from gecnn.english.grammar.training.examples import from_record, reversed_example
from gecnn.english.tokens import tokenize
from gecnn.pipeline.models import Model
from gecnn.training.torch_ops import TorchOps

_NO_BOOSTS = {
    "form": 1,
    "case": 1,
    "verb": 1,
    "agreement": 1,
    "preposition": 1,
    "doubled": 0,
    "lower_start": 0,
    "lower_i": 0,
    "no_question_mark": 0,
}


@pytest.fixture(scope="module")
def model():
    return Model("fast")["grammar"].model


@pytest.fixture(scope="module")
def operations(model):
    return model.proposer.operations


def pair(written, corrected):
    return Record(written, align(written, corrected))


def undone(example, operations):
    tokens = list(example.tokens)
    for at, (operation, *_) in reversed(example.mends):
        word = operations.result(tokens[at], operation)
        tokens[at : at + (operation < INSERT)] = [word] if word else []
    return " ".join(tokens).lower()


def tagged(text):
    return TaggedSentence(*zip(*(word.split("/") for word in text.split()), strict=True))


def test_a_pair_becomes_the_operations_that_mend_it(operations):
    record = pair(
        "Cat sleep on on the carpett at a nights.", "The cat sleeps on the carpet at night."
    )
    example = from_record(record, operations, "(?!)", 0)
    assert undone(example, operations) == "the cat sleeps on the carpet at night ."
    assert not example.unknown


def test_a_vague_mark_teaches_nothing(operations):
    record = Record("The line is flat.", (Edit(9, 11, "was", "Tense"),))
    example = from_record(record, operations, "Tense", 0)
    assert not example.mends
    assert 2 in example.unknown


def test_generated_errors_follow_the_real_ones_and_can_be_undone(operations):
    real = [
        pair("We rely of the bus.", "We rely on the bus."),
        *[Record("We sat in the bus.")] * 8,
    ] * 60
    errors = GrammarErrors(operations, [reversed_example(r, operations) for r in real], _NO_BOOSTS)
    tokens = tokenize("They rely on a friend in the city.")
    made = errors.corrupt([tokens] * 300, [1.0] * 300, Random(0))
    assert {undone(example, operations) for example in made} == {" ".join(tokens).lower()}
    assert sum(e.tokens[2] == "of" for e in made) > 5 * sum(e.tokens[5] == "of" for e in made) + 20


def test_the_tagger_gives_the_same_with_and_without_pytorch(model, operations):
    reading = model.shared.encoder.read([tokenize("He go to school in a old bus."), ["Hi"]])
    inputs, twin = ClozeReader(operations).inputs(reading), GrammarTagger(model.shared.encoder)
    twin.ops = TorchOps(model.proposer.tagger.weights)
    theirs = twin.ops.numpy(twin.chances(twin(inputs).scores))
    ours = model.proposer.tagger.chances(model.proposer.tagger(inputs).scores)
    np.testing.assert_allclose(np.exp(ours), np.exp(theirs), atol=0.06)


@pytest.mark.parametrize(
    ("text", "verb", "subject"),
    [
        ("The/DT list/NN of/IN names/NNS are/VBP long/JJ", 4, 1),
        ("There/EX is/VBZ two/CD doors/NNS ./.", 1, 3),
        ("She/PRP never/RB sing/VBP", 2, 0),
        ("Ann/NNP and/CC Bo/NNP sings/VBZ", 3, None),
        ("Feeding/VBG cats/NNS are/VBP fun/JJ", 2, None),
    ],
)
def test_a_subject_is_named_only_beyond_doubt(text, verb, subject):
    assert tagged(text).subject_of(verb) == subject


def test_no_path_mends_both_a_noun_and_its_verb(model):
    sentence = tagged("The/DT dogs/NNS in/IN the/DT yard/NN often/RB barks/VBZ ./.")
    edits = [GrammarEdit(1, "dogs", "dog"), GrammarEdit(6, "barks", "bark")]
    group = Diagnosed(
        0, sentence, [0, 1], edits, [diagnose(e, sentence, model.paradigms) for e in edits]
    )
    lattices, _ = model.lattices([group], np.array([20, 20], np.float32), np.zeros(2))
    assert lattices.marginals().sum() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("word", "article"),
    [("apple", "an"), ("hour", "an"), ("union", "a"), ("uncle", "an"), ("pear", "a"), ("XKQ", "")],
)
def test_a_or_an_goes_by_sound(model, word, article):
    assert model.proposer.indefinite(word) == article


def test_the_sample_trains_exports_and_evaluates(gecnn_cli, tmp_path):
    arguments = "task=grammar", "data=sample", "trainer.steps=5"
    assert gecnn_cli("train", *arguments, "run_dir=run")[0] == 0
    assert gecnn_cli("export", "run_dir=run", "out=model")[0] == 0
    status, output, _ = gecnn_cli("evaluate", *arguments, "checkpoint=model")
    assert (status, '"precision"' in output) == (0, True)
    found = gecnn.load(tmp_path / "model", checks=["grammar"]).check("They was very kind.")
    assert [f.suggestions[0].text for f in found] == ["were"]


def test_adapting_learns_a_habit_and_keeps_the_rest(gecnn_cli, tmp_path, checker):
    things = "report chart letter plan budget menu map list draft poster".split()
    lines = [
        f"We sent the {t} over the office.\tWe sent the {t} through the office.\n" for t in things
    ]
    (tmp_path / "pairs.tsv").write_text("".join(lines))
    arguments = "task=grammar", "data=pairs", "data.path=pairs.tsv", "init=fast", "trainer.steps=60"
    assert gecnn_cli("train", *arguments, "run_dir=run")[0] == 0
    adapted, text = gecnn.load(tmp_path / "run" / "model"), "She passed a note over the window."
    assert checker.check(text) == []
    assert [f.suggestions[0].text for f in adapted.check(text)] == ["through"]
    assert adapted.check("They was very kind.") == checker.check("They was very kind.")
