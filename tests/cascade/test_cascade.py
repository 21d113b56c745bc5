import fnmatch
import json
import shutil
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import huggingface_hub
import numpy as np
import pytest

import gecnn
from gecnn.cascade import download
from gecnn.cascade.hub import HubEncoder, HubGap
from gecnn.english.lexicon import Lexicon
from gecnn.english.spelling.guessing import with_guesses
from gecnn.pipeline.storage import SHIPPED, open_task


def needs(check):
    config = open_task("accurate", check).config
    name, revision = config["adapters"]["encoder"], config["revision"]
    found = huggingface_hub.try_to_load_from_cache(name, "model.safetensors", revision=revision)
    reason = f"run gecnn check --model accurate to get {name}"
    return pytest.mark.skipif(not isinstance(found, str), reason=reason)


english, japanese = needs("grammar"), needs("mistype")


def test_a_head_trains_on_a_named_encoder_and_runs(gecnn_cli, tiny):
    settings = ["scorer=hub", f"scorer.encoder={tiny}", "scorer.doubt=[0.05,1]", "trainer.steps=5"]
    status, _, err = gecnn_cli("train", *settings, "run_dir=run")
    assert status == 0, err
    _, out, _ = gecnn_cli(
        "check", "--model", "run/model", "--format", "jsonl", stdin=b"It was beautifull."
    )
    assert json.loads(out)["suggestions"][0]["text"] == "beautiful"

    config = json.loads(Path("run/model/config.json").read_bytes())
    assert config["stands_on"]["fast"] == open_task("fast", "spelling").fingerprint()
    for key, words in (("fast", "another fast spelling model"), ("revision", "another revision")):
        changed = config | {"stands_on": config["stands_on"] | {key: "0123abcd"}}
        Path("run/model/config.json").write_text(json.dumps(changed))
        status, out, err = gecnn_cli("check", "--model", "run/model", stdin=b"It was beautifull.")
        assert (status, err.count("\n")) == (1, 1)
        assert words in err and "beautiful”" in out


@english
@japanese
def test_the_heads_of_the_first_release_run(first_release):
    checker = gecnn.load(first_release / "gecnn" / "checkpoints" / "accurate")
    found = checker.check("I did a mistake, and it was beautifull.\n\n毎朝コーヒーが飲みます。")
    assert [f.suggestions[0].text for f in found] == ["made", "beautiful", "を"]


def test_someone_elses_head_announces_the_encoder_that_it_fetches(gecnn_cli, tiny, monkeypatch):
    folder = shutil.copytree(SHIPPED / "accurate" / "grammar", Path("theirs"))
    config = json.loads((folder / "config.json").read_bytes())
    config["adapters"]["encoder"] = "someone/encoder"
    (folder / "config.json").write_text(json.dumps(config))
    fetched = []

    def snapshot(name, revision, allow_patterns):
        offered = ["model.safetensors", "pytorch_model.bin", "modeling.py"]
        fetched.extend(f"{name}/{f}" for p in allow_patterns for f in fnmatch.filter(offered, p))
        return tiny

    monkeypatch.setattr(huggingface_hub, "snapshot_download", snapshot)
    monkeypatch.setattr(huggingface_hub, "get_hf_file_metadata", lambda _: Mock(size=7e6))
    status, _, err = gecnn_cli("check", "--model", folder, stdin=b"It was beautifull.")
    assert fetched == ["someone/encoder/model.safetensors"]
    assert status == 2  # The adapters were trained for a wider encoder.
    assert "downloading someone/encoder (7 MB)" in err


def test_a_long_sentence_is_windowed_and_a_mask_in_it_is_text(tiny):
    hub = HubEncoder.open(str(tiny), None, True)
    near = "some words that come before it " * 9
    gaps = [
        HubGap(far + near, " after.", ["one", "two three", "<m>"]) for far in ("", "far " * 9999)
    ]
    (short, _), (long, _) = hub.verdicts(gaps, 1)
    assert (short == long).all()
    assert short[2, 2] > 1


def test_without_the_network_one_line_says_what_to_do():
    with pytest.raises(gecnn.CheckpointError, match="connect to the network once"):
        download.fetch("no-one/no-such-encoder", None)  # The tests run with the hub switched off.


def test_without_the_network_another_revision_stands_in(tiny, tmp_path, monkeypatch):
    folder = shutil.copytree(tiny, tmp_path / "models--someone--encoder" / "snapshots" / ("a" * 40))
    monkeypatch.setattr(huggingface_hub.constants, "HF_HUB_CACHE", str(tmp_path))
    for revision in (None, "b" * 40):
        assert download.fetch("someone/encoder", revision) == (folder, folder.name)


@english
def test_a_word_of_several_pieces_beats_a_wrong_one_of_one(accurate):
    hub = HubEncoder.open("FacebookAI/roberta-base", None, True)
    gap = HubGap("The cubs were fed by their mother, a ", " from Africa.", ["lioness", "table"])
    ((scores, _),) = hub.verdicts([gap], 1)
    assert scores[0, 2] > scores[1, 2]
    assert scores[0, 0] > scores[1, 0]


@english
def test_it_checks_ranks_and_tags_english(accurate, checker):
    texts = ["I did a mistake, and it was beautifull.", "Nothing is wrong here.", "Pleas sit down."]
    found = list(accurate.check_many(texts))
    assert [f.suggestions[0].text for own in found for f in own] == ["made", "beautiful", "Please"]
    assert found == [accurate.check(text) for text in texts]
    assert (
        accurate.suggest("The pilot made the plane safely on the runway.", 10, 14, check="verb")[
            0
        ].text
        == "landed"
    )
    assert accurate.tag(texts[2]) == checker.tag(texts[2])


@english
def test_capitals_do_not_change_the_ranking(accurate):
    text = "The pilot made the plane safely on the runway."
    plain, shouted = (accurate.suggest(t, 10, 14, check="verb")[0] for t in (text, text.upper()))
    assert shouted.text == plain.text.upper()


def test_a_guess_joins_a_misspelling_only_if_it_resembles_it(checker):
    (finding,) = checker.with_options(checks=["spelling"]).check(
        "Contenent after continent was explored."
    )
    finding = replace(finding, suggestions=finding.suggestions[:1])
    lexicon = Lexicon.load(open_task("fast", "spelling"))
    guessed = with_guesses(
        finding, ["river", "continent", "contentment", "contenx", ","], lexicon, "en"
    )
    assert [s.text for s in guessed.suggestions] == ["Continent", "Contentment"]


def test_a_deletion_and_an_insertion_have_verdicts(tiny):
    hub = HubEncoder.open(str(tiny), None, True)
    gaps = [
        HubGap("one ", " two", ["the", ""]),
        HubGap("", "", ["", "the"]),
        HubGap("a ", "", ["b", "b"]),
    ]
    *changed, same = hub.verdicts(gaps, 1)
    assert all(np.isfinite(part).all() for verdict in changed for part in verdict)
    assert (changed[0].states[0] != changed[0].states[1]).any()
    assert (same.states[0] == same.states[1]).all()
    assert same.scores[1, -1] == pytest.approx(1)


@japanese
def test_japanese_inside_code_is_left_alone(accurate):
    assert accurate.check("資料をを送ります。")
    assert accurate.check("画面に`資料をを送ります`と入力します。") == []


@japanese
def test_it_checks_japanese(accurate):
    found = accurate.check("毎朝コーヒーが飲みます。環境問題に感心を持つ若者が増えている。")
    assert [f.suggestions[0].text for f in found] == ["を", "関心"]


@english
def test_the_encoder_proposes_words_that_the_fast_check_lacks(accurate, checker):
    def offered(model):
        own = model.with_options(checks=["collocation"], min_confidence=0.01)
        return [s.text for f in own.check("In the end I told him the true.") for s in f.suggestions]

    assert "truth" in offered(accurate)
    assert "truth" not in offered(checker)


@english
def test_a_users_words_and_choices_hold(accurate):
    text = "It was beautifull, and he have a colour."
    own = accurate.with_words(["beautifull"]).with_options(
        lang="en-US", ignore=["grammar/agreement"]
    )
    assert [f.text for f in accurate.check(text)] == ["beautifull", "have"]
    assert "beautifull" not in [f.text for f in own.check(text)]
    assert {"dialect", "agreement"} & {f.rule for f in own.check(text)} == {"dialect"}


@english
@japanese
@pytest.mark.parametrize(
    "text",
    [
        "He have \ud800 a <mask> \x00 and\r\n  `co de`, WHICH ARE VERY GOOD \u200b",
        "x" * 3000 + " he have " + "the cat and " * 40,
        "ｶﾞｲﾄﾞをを\n読む㍿。\u3099" + "龘" * 310,
    ],
    ids=["signs", "long", "japanese"],
)
def test_findings_in_odd_text_point_at_it(accurate, text):
    found = accurate.with_options(min_confidence=0.05).check(text)
    assert found
    assert all(text[f.start : f.end] == f.text != f.suggestions[0].text for f in found)


@english
def test_it_adapts_to_a_users_habit(gecnn_cli, accurate):
    things = ["report", "garden", "bridge", "letter", "engine", "window"]
    pairs = [f"We saw the {t} yestern.\tWe saw the {t} last week.\n" for t in things]
    Path("pairs.tsv").write_text("".join(pairs))
    settings = ["data=pairs", "data.path=pairs.tsv", "init=accurate", "run_dir=run"]
    status, _, err = gecnn_cli("train", "task=spelling", *settings)
    assert status == 0, err
    adapted, other = gecnn.load("run/model", checks=["spelling"]), "It was beautifull."
    assert adapted.check("They sold it yestern.")[0].suggestions[0].text == "last week"
    assert adapted.check(other) == accurate.check(other)
