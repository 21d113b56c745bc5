import json
from pathlib import Path
from types import SimpleNamespace

import pytest
import torch
import transformers

import gecnn
from gecnn.cascade.training.english import retyped
from gecnn.cascade.training.tuning import is_for_heads, learnt
from gecnn.cascade.tuned import english_tags, japanese_tags
from gecnn.cascade.tuned.english_tags import CHOICE, RESPELL, SMALL, TRANSFORM
from gecnn.cascade.tuned.japanese_tags import CONTINUE, CONVERT, REPLACE, SWAP
from gecnn.cascade.tuned.schemes import DELETE, INSERT, REWRITE
from gecnn.cascade.tuned.tagger import AdapterConfig, EditTagger
from gecnn.cascade.tuned.transformer import FrozenLinear, PretrainedWeights, Transformer
from gecnn.corpora import Record
from gecnn.english.grammar.operations import VARIANTS
from gecnn.english.tokens import tokenize
from gecnn.pipeline.models import Model


def test_packed_sentences_get_the_states_that_transformers_gives(tiny):
    ours = Transformer(PretrainedWeights(tiny), 1, 4).eval()
    theirs = transformers.AutoModelForMaskedLM.from_pretrained(tiny).base_model.eval()
    sentences = [[0, 40, 41, 2], [0, 77, 50, 2], [0, 90, 91, 92, 93, 2]]
    last, _ = ours(torch.tensor([p for own in sentences for p in own]), list(map(len, sentences)))
    expected = torch.cat([theirs(torch.tensor([own]))[0][0] for own in sentences])
    torch.testing.assert_close(last, expected, atol=1e-4, rtol=0)


def test_merging_an_adapter_keeps_its_effect():
    torch.manual_seed(0)
    layer, rows = FrozenLinear(torch.randn(5, 3), torch.randn(5), 2), torch.randn(4, 3)
    plain = layer(rows)
    torch.nn.init.normal_(layer.up)
    adapted = layer(rows)
    layer.merge()
    assert not torch.allclose(plain, adapted)
    torch.testing.assert_close(layer(rows), adapted)


def test_training_in_integers_follows_the_gradient_of_floats(tiny):
    torch.manual_seed(0)
    config, scheme = AdapterConfig(str(tiny), 2, 4, 8), english_tags.ENGLISH
    tagger = EditTagger(config, tiny, scheme.n_tags, scheme.words)

    def gradient():
        loss = tagger([tagger.sample()]).tags[:, DELETE].sum()
        parts = torch.autograd.grad(loss, list(tagger.body.parameters()))
        return torch.cat([part.flatten() for part in parts])

    exact = gradient()
    tagger.train_in_integers()
    assert 0 < (gradient() - exact).norm() < 0.05 * exact.norm()


@pytest.mark.parametrize(
    ("init", "asked", "spared"), [(None, False, True), ("a", False, False), ("a", True, True)]
)
def test_adapters_leave_some_errors_to_new_heads(init, asked, spared):
    run = SimpleNamespace(config={"init": init}, task={"spare_for_heads": asked})
    records = [Record(f"Essay {n}.", group=str(n)) for n in range(100)]
    left = set(records) - set(learnt(run, records, "en"))
    assert bool(left) == spared
    assert all(is_for_heads(record, "en") for record in left)


@pytest.mark.parametrize(
    ("typed", "meant", "expected"),
    [
        ("She is teacher.", "She is a teacher.", [(2, True, INSERT, "a")]),
        ("Sun is hot.", "The sun is hot.", [(0, True, INSERT, "the")]),
        ("We met in Monday.", "We met on Monday.", [(2, False, SMALL, "on")]),
        ("We discuss about it.", "We discuss it.", [(2, False, DELETE, "")]),
        ("Two child.", "Two children.", [(1, False, TRANSFORM + VARIANTS.index("plural"), "")]),
        ("I did a cake.", "I baked a cake.", [(1, False, CHOICE, "baked")]),
        ("It is quiet good.", "It is quite good.", [(2, False, RESPELL, "quite")]),
        ("It rose, we left.", "It rose. We left.", [(2, False, SMALL, ".")]),
        ("A big deal.", "A huge issue.", [(1, False, REWRITE, ""), (2, False, REWRITE, "")]),
    ],
)
def test_the_tags_of_an_english_correction(typed, meant, expected):
    operations = Model("fast")["grammar"].model.proposer.operations
    found = english_tags.slot_edits(tokenize(typed), tokenize(meant), operations)
    assert [(at, gap, *tags, word) for at, gap, tags, word in found] == expected


@pytest.mark.parametrize(
    ("typed", "meant", "expected"),
    [
        ("本読む。", "本を読む。", [(1, True, INSERT, "を")]),
        ("本をを読む。", "本を読む。", [(2, False, DELETE, "")]),
        ("見てくさだい。", "見てください。", [(3, False, SWAP, "")]),
        (
            "以外と安い。",
            "意外と安い。",
            [(0, False, CONVERT, "意外と"), (1, False, CONTINUE, ""), (2, False, CONTINUE, "")],
        ),
        (
            "水が飲んで学校行く。",
            "水を飲んで学校に行く。",
            [(1, False, REPLACE, "を"), (7, True, INSERT, "に")],
        ),
    ],
)
def test_the_tags_of_a_japanese_correction(typed, meant, expected):
    found = japanese_tags.slot_edits(typed, meant)
    assert [(at, gap, *tags, word) for at, gap, tags, word in found] == expected


def test_a_generated_error_leaves_the_rest_of_its_sentence_as_written():
    line = "In 1984, a “well-known” man (Bob) didn’t run `f(1)`."
    tokens = [token for token in tokenize(line) if token != "a"]
    assert retyped(line, tokens) == line.replace(" a ", " ")


def test_adapters_train_and_train_further_and_a_head_on_them_runs(gecnn_cli, tiny):
    def train(*settings):
        status, out, err = gecnn_cli("train", *settings)
        assert status == 0, err
        return json.loads(out)

    tuning = ["task=adapters-en", "trainer.steps=8", "trainer.learning_rate=0.01"]
    first = train(*tuning, f"task.adapters.encoder={tiny}", "run_dir=first")
    second = train(*tuning, "init=first/model", "run_dir=second")
    assert second["log-likelihood of a sentence"] > first["log-likelihood of a sentence"]

    head = ["scorer=hub", "scorer.tuned=true", "parts.adapters=second/model", "trainer.steps=5"]
    train("task=grammar", *head, "scorer.masked=0", "run_dir=head")
    assert "## adapters-en" in Path("head/model/README.md").read_text("utf-8")
    checker = gecnn.load("head/model", checks=["grammar"], min_confidence=0)
    offered = [s.text for f in checker.check("She has an car.") for s in f.suggestions]
    assert "a" in offered


def test_an_encoder_without_the_pieces_of_a_language_is_refused(gecnn_cli, tiny):
    settings = ["task=adapters-ja", f"task.adapters.encoder={tiny}", "run_dir=run"]
    status, _, err = gecnn_cli("train", *settings)
    assert (status, err.count("\n")) == (2, 1)
    assert "an XLM-R for Japanese" in err
