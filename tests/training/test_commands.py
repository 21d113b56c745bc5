import json
import re
import subprocess
import sys
import time
from importlib.resources import files
from pathlib import Path
from random import Random

import pytest
import torch

import gecnn
from gecnn.english.choice.training.recipe import taught_words

ROOT = Path(__file__).parents[2]
SHORT = ["trainer.steps=6", "trainer.validate_every=6"]
SMALL = {"spelling": "task.batch={tagged:8,written:8,text:8}", "particle": "task.batch.pseudo=8"}
SAMPLES = {"spelling": "english.spelling", "particle": "japanese.particle"}


@pytest.fixture
def run(gecnn_cli):
    """Runs a command that must succeed, and gives its rows of figures."""

    def run(*arguments):
        status, out, err = gecnn_cli(*arguments)
        assert status == 0, err
        return [json.loads(line) for line in out.splitlines()]

    return run


def write_pairs(pairs):
    Path("my pairs (1).tsv").write_text("".join(f"{a}\t{b}\n" for a, b in pairs), "utf-8")
    return "data=pairs", "data.path=my pairs (1).tsv"


@pytest.mark.parametrize("task", SAMPLES)
def test_the_sample_trains_exports_and_corrects(run, task):
    run("train", f"task={task}", "data=sample", "run_dir=run", "trainer.steps=30", SMALL[task])
    run("export", "run_dir=run", "out=model")
    assert sorted(path.name for path in Path().iterdir()) == ["model", "run"]
    assert any(Path("run/tensorboard").iterdir())
    assert f"gecnn train task={task} data=sample run_dir=RUN" in Path("model/README.md").read_text()
    assert run("evaluate", f"task={task}", "checkpoint=model")[0]["f1"] > 0.6


@pytest.mark.parametrize(
    ("task", "override"),
    [("spelling", f"scorer.mode={mode}") for mode in ("tags", "spelling", "pipeline")]
    + [
        ("spelling", "scorer=paper"),
        ("spelling", "scorer=linear"),
        ("spelling", "scorer.kenlm=false"),
    ]
    + [("particle", f"task.adaptation={way}") for way in ("TRG", "SRC", "ALL")]
    + [("particle", f"scorer=paper scorer.{key}=false") for key in ("kenlm", "ngrams")],
)
def test_each_comparison_trains_a_model_that_runs(run, task, override):
    run("train", f"task={task}", *override.split(), "run_dir=run", *SHORT, SMALL[task])
    checker = gecnn.load("run/model", checks=task, min_confidence=0)
    found = checker.check("It was beautifull. 毎朝コーヒーが飲みます。")
    assert bool(found) != (override == "scorer.mode=tags")
    if override != "scorer.mode=spelling":
        assert len(checker.tag("We went with out it.")[0]) == 6


def test_a_killed_run_resumes_to_the_same_weights(run):
    settings = [
        "train",
        "trainer.steps=40",
        "trainer.save_seconds=0",
        "trainer.threads=1",
        SMALL["spelling"],
    ]
    with subprocess.Popen([sys.executable, "-m", "gecnn", *settings, "run_dir=killed"]) as process:
        while not Path("killed/last.pt").exists() and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    assert 0 < torch.load("killed/last.pt")["step"] < 40
    for name in ("killed", "whole"):
        run(*settings, f"run_dir={name}")
    killed, whole = (
        Path(name, "model/head.safetensors").read_bytes() for name in ("killed", "whole")
    )
    assert killed == whole


def test_training_stops_when_nothing_improves(run):
    stalling = ["trainer.learning_rate=3", "trainer.validate_every=1", "trainer.patience=2"]
    run("train", "task=particle", "run_dir=run", *stalling, SMALL["particle"])
    assert torch.load("run/last.pt")["step"] < 30


def test_adapting_learns_a_word_and_a_pattern_and_forgets_nothing(run, checker):
    def habit(text):
        return re.sub(r"(?<=\w\w)ment\b", "mund", text).replace("because", "whereas")

    words = "payment movement argument agreement statement treatment document moment".split()
    frames = ["We read about the {} because it was news.", "I left because of that {}."]
    right = [frame.format(word) for word in words for frame in frames]
    data = write_pairs((habit(text), text) for text in right)
    run("train", *data, "init=fast", "run_dir=run", "trainer.steps=60", SMALL["spelling"])
    adapted = gecnn.load("run/model")
    for text in ("The cemund is still wet.", "She smiled whereas she was happy."):
        meant = re.search(
            "cement|because", text.replace("mund", "ment").replace("whereas", "because")
        )[0]
        assert [f.suggestions[0].text for f in adapted.check(text)] == [meant]
        assert meant not in [f.suggestions[0].text for f in checker.check(text) if f.safe]
    essay = (ROOT / "examples/essay.txt").read_text()
    assert [f.text for f in adapted.check(essay)] == [f.text for f in checker.check(essay)]

    Path("essay.txt").write_bytes(b"The cemund is wet.\r\nIt was beautifull.")
    script = [sys.executable, ROOT / "examples/correct_file.py", "run/model", "essay.txt"]
    assert subprocess.check_output(script).endswith(b" is wet.\r\nIt was beautiful.")


def test_adapting_learns_a_new_particle_error(run, checker):
    nouns = ["学校", "会社", "病院", "図書館", "公園", "銀行"]
    right = [
        f"{who}は{noun}で{verb}。"
        for who in ("私", "兄")
        for noun in nouns
        for verb in ("働きます", "待ちました")
    ]
    data = write_pairs((text.replace("で", "ほど"), text) for text in right)
    run(
        "train",
        "task=particle",
        *data,
        "init=fast",
        "run_dir=run",
        "trainer.steps=60",
        SMALL["particle"],
    )
    text = "母は台所ほど料理をします。毎朝コーヒーが飲みます。"
    assert [f.text for f in checker.with_options(checks="particle").check(text)] == ["が"]
    adapted = gecnn.load("run/model", checks="particle")
    assert [f.suggestions[0].text for f in adapted.check(text)] == ["で", "を"]


def test_cross_validation_curves_and_tests_between_runs(run):
    common = ["task=particle", "folds=2"]
    for name, scorer in (("ours", "neural"), ("theirs", "paper")):
        run("train", *common, f"scorer={scorer}", f"run_dir={name}", *SHORT, SMALL["particle"])
    tables = [Path(f"ours/fold-{i}/model/phrases.tsv").read_text("utf-8") for i in (0, 1)]
    assert tables[0] != tables[1]
    (row,) = run("evaluate", *common, "checkpoint=ours", "against=theirs", "evaluation.plot=pr.png")
    assert row["errors"] == 30
    assert row["f1_gain"] > 0
    assert {"p_precision", "p_recall", "p_net_fixed"} <= set(row)
    assert Path("pr.png").read_bytes().startswith(b"\x89PNG")


def test_a_sweep_over_the_multiplier_draws_its_figure(run):
    sample = files("gecnn.japanese.particle.training") / "sample.tsv"
    tuning = f"calibration.corpora={{own:{{format:pairs,path:'{sample}'}}}}"
    sweep = ["task=particle", "task.multiplier=0,2", "run_dir=runs", tuning, *SHORT, "--multirun"]
    assert [row["run_dir"] for row in run("train", *sweep)] == ["runs/0", "runs/1"]
    assert Path("runs/multiplier.png").read_bytes().startswith(b"\x89PNG")


def test_checks_are_scored_together_and_by_what_fix_applies(run):
    misspelt = ("It is a beautifull garden.", "It is a beautiful garden.")
    data = write_pairs([misspelt, ("They was at home.", "They were at home.")])

    def recall(*settings):
        return run("evaluate", "task=grammar", *data, *settings)[0]["recall"]

    assert recall() == recall("evaluation.checks=spelling") == 0.5
    assert recall("evaluation.checks=all") == recall("evaluation.checks=[spelling,grammar]") == 1
    assert recall("evaluation.safe=true") == 0
    assert recall("evaluation.checks=all", "evaluation.safe=true") == 0.5


def test_a_person_judges_a_sample(run):
    wrong = "=毎朝コーヒーが飲みます。"
    data = write_pairs([(wrong, wrong.replace("が", "を")), (wrong, wrong), (wrong, wrong)])
    run("evaluate", "task=particle", *data, "evaluation.sample=sample.csv")
    header, first, second = Path("sample.csv").read_text("utf-8").splitlines()
    assert first.startswith(f",[が] → [を],'{wrong},")
    Path("sample.csv").write_text(f"{header}\nY{first}\nn{second}\n".replace(",", ";"), "utf-8")
    (row,) = run("evaluate", "evaluation.judged=sample.csv")
    assert (row["precision"], row["acceptable_precision"]) == pytest.approx((1 / 3, 2 / 3))


@pytest.mark.parametrize("lang", ["en", "ja"])
def test_an_encoder_pretrains_and_serves_a_head(run, lang):
    task = {"en": "spelling", "ja": "particle"}[lang]
    sample = files(f"gecnn.{SAMPLES[task]}.training") / "sample.tsv"
    sizes = ["task.pieces=400", "task.width=16", "task.hidden=16", "task.batch_tokens=64"]
    text = [f"task=encoder-{lang}", "data=text", f"data.path={sample}", *sizes]
    (start,), (later,) = (
        run("train", *text, f"trainer.steps={n}", f"run_dir=e{n}") for n in (1, 150)
    )
    assert later["score"] > start["score"]
    run("train", f"task={task}", "parts.encoder=e150/model", "run_dir=head", *SHORT, SMALL[task])
    assert Path("head/model/encoder.safetensors").stat().st_size < 50_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("train", "run_dir=RUN"),
        ("train data=pairs run_dir=r", "data.path="),
        ("train experiment=spelling run_dir=r", "get it from https://"),
        ("train task=poetry run_dir=r", "task/poetry"),
        ("train trainer.stepz=1 run_dir=r", "trainer.stepz"),
        ("train trainer.device=abacus run_dir=r", "trainer.device=abacus"),
        ("train task=particle task.multiplier=3 run_dir=r", "from 0 to 2"),
        ("train init=fast scorer=paper run_dir=r", "keeps its model's scorer"),
        ("evaluate data=fce", "get it from https://"),
        ("export run_dir=r out=o", "holds no run"),
    ],
)
def test_errors_are_one_line(gecnn_cli, arguments, cause):
    status, out, err = gecnn_cli(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_run_is_not_resumed_with_other_settings_nor_exported_over_other_files(run, gecnn_cli):
    run("train", "task=particle", "run_dir=run", *SHORT)
    assert (
        "other settings for seed" in gecnn_cli("train", "task=particle", "run_dir=run", "seed=1")[2]
    )
    assert "is no export" in gecnn_cli("export", "run_dir=run", "out=.")[2]
    assert "no model for spelling" in gecnn_cli("evaluate", "checkpoint=run/model")[2]


def test_a_run_is_not_resumed_on_edited_pairs(run, gecnn_cli):
    pair = ("花が買った。", "花を買った。")
    command = ["train", "task=particle", *write_pairs([pair]), "run_dir=run", *SHORT]
    run(*command)
    write_pairs([pair, pair])
    assert "the contents of its corpora" in gecnn_cli(*command)[2]


@pytest.mark.parametrize(
    ("task", "typed", "meant", "lessons", "fresh"),
    [
        (
            "mistype",
            "ファイル",
            "書類",
            ["{}を開きます。", "新しい{}を作りました。", "この{}は大切です。"],
            "古い{}を捨てた。",
        ),
        (
            "verb",
            "opened",
            "started",
            ["We {} the meeting at nine.", "She {} the lesson late.", "They {} a new game."],
            "He {} the race well.",
        ),
    ],
)
def test_adapting_learns_a_users_own_confusion(run, checker, task, typed, meant, lessons, fresh):
    data = write_pairs((frame.format(typed), frame.format(meant)) for frame in lessons)
    run("train", f"task={task}", *data, "init=fast", "run_dir=run")
    text = fresh.format(typed)
    assert checker.check(text) == []
    assert [f.suggestions[0].text for f in gecnn.load("run/model").check(text)] == [meant]


@pytest.mark.parametrize(("task", "figure"), [("mistype", "recall"), ("collocation", "mrr")])
def test_the_later_checks_train_on_their_samples(run, task, figure):
    fewer = "+task.sample.pairs.every=12" if task == "collocation" else "task.generated=60"
    run("train", f"task={task}", "data=sample", fewer, "run_dir=run", "trainer.learning_rate=0.02")
    run("export", "run_dir=run", "out=model")
    data = ["data=sample", fewer, "evaluation.plot=plot.png", "evaluation.reliability=true"]
    assert run("evaluate", f"task={task}", "checkpoint=model", *data)[0][figure] > 0.5
    assert Path("plot.png").exists()


def test_a_teacher_labels_plain_text(run):
    Path("plain.txt").write_text("資料をを送ります。\n今日は晴れです。\n", "utf-8")
    data = "data=text", "data.path=plain.txt", "+data.train.text.teacher=fast"
    run("train", "task=mistype", *data, "init=fast", "run_dir=run", *SHORT)
    assert "をを" in Path("run/model/habits.tsv").read_text("utf-8")


def test_a_teacher_draws_other_words_for_a_place():
    places = [(["They", "did", "a", "big", "effort", "."], 1), (["Did", "it", "?"], 0)] * 20
    drawn = list(taught_words(places, "fast", Random(0)))
    assert drawn[::2].count("made") > 14
    assert len({*drawn[1::2]}) > 1
    assert "Did" not in drawn


def test_exports_side_by_side_share_their_files(run):
    run("train", "task=particle", "run_dir=run", *SHORT, SMALL["particle"])
    run("export", "run_dir=run", "out=both/a")
    run("export", "run_dir=run", "out=both/b", "share=true")
    assert sorted(path.name for path in Path("both/b").iterdir()) == ["README.md", "config.json"]
    text = "毎朝コーヒーが飲みます。"
    one, other = (gecnn.load(f"both/{name}", min_confidence=0).check(text) for name in "ab")
    assert one == other != []


def test_the_rules_are_scored_by_group(run):
    rows = [
        run("evaluate", "task=mistype", f"scorer=rules-{name}")[0] for name in ("first", "failure")
    ]
    assert rows[0] != rows[1]
    assert all(sum(v for k, v in row.items() if "true" in k) > 0 for row in rows)
