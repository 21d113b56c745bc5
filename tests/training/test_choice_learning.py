"""What word choice learns from real errors: marks, counts, pruning and the accurate model's mix."""

import json
from pathlib import Path

import numpy as np
import pytest

import gecnn
from gecnn.cascade.ranking import Mix
from gecnn.corpora import Edit, Record
from gecnn.english.choice.pruning import PRUNING_FEATURES, Pruning
from gecnn.english.choice.thesaurus import Link, Thesaurus
from gecnn.english.choice.training.counting import counted
from gecnn.english.choice.training.linear import PruningExamples, fit_pruning
from gecnn.english.choice.training.marks import marked_sentence
from gecnn.english.lexicon import Lexicon
from gecnn.pipeline.storage import Checkpoint, open_task
from gecnn.training.mixing import fit_mix


@pytest.fixture(scope="module")
def lexicon():
    return Lexicon.load(open_task("fast", "verb"))


def record(text, *marks, group=""):
    edits = (Edit(text.index(old), text.index(old) + len(old), *rest) for old, *rest in marks)
    return Record(text, tuple(edits), group=group)


def link(thesaurus, written, meant):
    """Between two verbs."""
    source, target = (thesaurus.readings(word)[0][0] for word in (written, meant))
    targets, links = thesaurus.links(source)
    return links[targets == target].sum(0)


def test_a_wide_mark_is_cut_to_its_change_in_the_mended_sentence(lexicon):
    row = record(
        "Thay baked a house, wait the bus and entered into it, and it rain.",
        ("Thay", "They", "Spelling"),
        ("baked a house", "built a house", "choice"),
        ("wait", "wait for", "choice"),
        ("entered into", "entered", "choice"),
        ("rain", "rained", "tense"),
    )
    tokens, errors, _ = marked_sentence(row, "choice", "Spelling", lexicon)
    assert tokens[0] == "They"
    assert [(tokens[e.at : e.at + e.size], e.meant) for e in errors] == [
        (["baked"], ("built",)),
        (["wait"], ("wait", "for")),
        (["entered", "into"], ("entered",)),
    ]


def test_an_essay_counts_once_and_new_counts_replace_the_old(lexicon):
    shipped = Thesaurus.load(open_task("fast", "verb"))

    def after(*groups):
        rows = (record("We baked it.", ("baked", "built", ""), group=own) for own in groups)
        return counted(shipped, [marked_sentence(row, "", "", lexicon) for row in rows], lexicon)

    once, repeated, twice = (link(after(*own), "baked", "built") for own in ("a", "aaa", "ab"))
    assert 0 < once[Link.COUNTED] == repeated[Link.COUNTED] < twice[Link.COUNTED]
    assert once[Link.SUPPORT] == 0 < twice[Link.SUPPORT]
    before, emptied = link(shipped, "did", "made"), link(after(), "did", "made")
    assert before[Link.COUNTED] > emptied[Link.COUNTED] == 0
    assert before[Link.PRIOR] == emptied[Link.PRIOR] > 0


def test_pruning_learns_what_tells_errors_and_passes_its_share_of_correct_words():
    features = np.random.default_rng(0).normal(size=(4000, len(PRUNING_FEATURES)))
    features[:, PRUNING_FEATURES["bias"]] = 1
    right = features[:, PRUNING_FEATURES["counted"]] > 1.3
    pruning = fit_pruning([PruningExamples(np.ones(4000, int), features, right)], 0.1, 0.98)
    passed = features @ pruning.weights > pruning.least
    assert passed[~right].mean() == pytest.approx(0.1, abs=0.005)
    assert passed[right].all()
    assert fit_pruning([], 0.1, 0.98).least == Pruning().least


def test_the_mix_moves_from_its_start_only_as_far_as_the_errors_ask():
    random, start = np.random.default_rng(0), Mix(1, 0, 1, 1, 0, 0)
    tables = random.normal(size=(300, 8, len(start)))
    examples = [(own, np.arange(8) == (own[:, 1] - own[:, 2]).argmax()) for own in tables]
    few, many = fit_mix(examples[:1], start), fit_mix(examples, start)
    assert np.allclose(few, start, atol=0.7)
    assert many.prior > 1 > -1 > many.hub
    assert abs(many.fast) < 0.3


def test_a_new_model_counts_the_errors_of_essays(gecnn_cli):
    things = "house bridge wall tower road school church barn".split()
    essays = (
        {"id": f"{who} {thing}", "text": f"{who} baked a new {thing} last year."}
        | {"edits": [[0, [[len(who) + 1, len(who) + 6, "built", "RV"]]]]}
        for who in ("We", "They", "He")
        for thing in things
    )
    Path("essays.json").write_text("\n".join(map(json.dumps, essays)))
    data = "+data.train.essays={format:bea-json,path:essays.json}", "+task.sample.pairs.every=40"
    assert gecnn_cli("train", "task=verb", *data, "trainer.steps=20", "run_dir=run")[0] == 0
    assert link(Thesaurus.load(Checkpoint(Path("run/model"))), "baked", "built")[Link.COUNTED] > 0.8
    found = gecnn.load("run/model").suggest("She baked a dam.", 4, 9, check="verb", top=3)
    assert "built" in [suggestion.text for suggestion in found]
