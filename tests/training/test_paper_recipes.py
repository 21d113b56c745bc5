import json
from itertools import product
from pathlib import Path

import pytest
from safetensors.numpy import load_file

import gecnn

DEEDS = {
    "make": ["soup", "plan", "noise"],
    "take": ["bus", "photo", "nap"],
    "tell": ["story", "joke", "lie"],
    "do": ["job", "favour", "puzzle"],
}
PEOPLE = ["We", "They", "You", "I"]
CLEAN = [
    f"{who} often {verb} a {thing} here."
    for verb, things in DEEDS.items()
    for who, thing in product(PEOPLE, things)
]
WRONG = [("do", "make", "soup"), ("do", "take", "nap"), ("make", "take", "photo")]
PAIRS = [tuple(f"We often {verb} a {row[2]} here." for verb in row[:2]) for row in WRONG]
DATA = ["data=pairs", "data.path=pairs.tsv"]
VERBS = ["train", "experiment=verb-paper", "run_dir=run", "paper.epochs=20"]
FRAMES = ["train", "experiment=collocation-paper", "run_dir=run", "paper.least_count=1"]


@pytest.fixture
def run(gecnn_cli):
    """Runs a command that must succeed, beside the pairs, and gives its last row of figures."""
    rows = [*PAIRS, *((line, line) for line in CLEAN * 3)]
    Path("pairs.tsv").write_text("".join(f"{a}\t{b}\n" for a, b in rows))

    def run(*arguments):
        status, out, err = gecnn_cli(*arguments)
        assert status == 0, err
        return json.loads(out.splitlines()[-1])

    return run


def suggested(checker, marked, **arguments):
    start, end = marked.index("["), marked.index("]") - 1
    text = marked.replace("[", "").replace("]", "")
    return [s.text for s in checker.suggest(text, start, end, **arguments)]


def test_mined_verbs_are_ranked_inflected_and_detected(run):
    assert run(*VERBS, *DATA, "paper.k=1")["mean size of a set"] == 1.5
    checker = gecnn.load("run/model", checks="verb")
    assert suggested(checker, "She often [does] a photo.", check="verb") == ["takes", "makes"]
    assert suggested(checker, "[Doing] a plan here.", check="verb") == ["Making", "Taking"]
    for unknown in ("We [zorble] a plan.", "We do a plan[.]", "We [tell] a lie."):
        assert suggested(checker, unknown, check="verb") == []
    (found,) = checker.check("I often make a plan here. They often do a bus here.")
    assert (found.text, found.suggestions[0].text, found.safe) == ("do", "take", False)
    assert checker.with_options(min_confidence=3 / 50).check("They often do a bus here.") == []


def test_error_tags_give_only_the_pairs_that_they_mark(run):
    blocks = [
        f"S We do a {thing} .\nA 1 2|||{kind}|||{fix}|||REQUIRED|||-NONE-|||0"
        for fix, thing, kind in [("make", "plan", "RV"), ("take", "bus", "TV")]
    ]
    Path("essays.m2").write_text("\n\n".join([*blocks, *(f"S {line}" for line in CLEAN)]))
    run(*VERBS, "data=m2", "data.path=essays.m2", "paper.confusions=tags")
    assert Path("run/model/sets.tsv").read_text() == "do\tmake\n"
    assert gecnn.load("run/model").suggest("We do a plan.", 3, 5, check="verb")[0].text == "make"


def write_treebank():
    tree = [("PRP", 3, "nsubj"), ("RB", 3, "advmod"), ("VBP", 0, "root"), ("DT", 5, "det")]
    tree += [("NN", 3, "obj"), ("RB", 3, "advmod")]
    blocks = (
        "".join(
            f"{n}\t{form}\t_\t_\t{tag}\t_\t{head}\t{label}\t_\t_\n"
            for n, (form, (tag, head, label)) in enumerate(
                zip(line[:-1].split(), tree, strict=True), 1
            )
        )
        for line in CLEAN
    )
    Path("my trees.conllu").write_text("\n".join(blocks))


@pytest.mark.parametrize(
    "overrides",
    [
        ["paper.space=none"],
        ["paper.space=w2v", "paper.w2v.sample=0.01"],
        ["paper.space=bow"],
        ["paper.space=dep", "paper.dep.parsed.path=my trees.conllu"],
        ["paper.space=dep", "paper.dep.treebank.path=my trees.conllu"],
    ],
)
def test_frames_rank_in_each_space(run, overrides):
    write_treebank()
    run(*FRAMES, *DATA, *overrides)
    checker = gecnn.load("run/model", checks="collocation")
    assert "take" in suggested(checker, "We often [do] a nap here.", top=2)
    assert suggested(checker, "We often [zorble] a joke here.")[0] == "tell"
    assert checker.check("We often do a nap here.") == []
    if overrides != ["paper.space=none"]:
        assert any(array.any() for array in load_file("run/model/space.safetensors").values())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["train", "task=verb", "scorer=paper", "run_dir=run"], "experiment=verb-paper"),
        ([*VERBS, "init=fast"], "leave init out"),
        ([*VERBS, "paper.confusions=tags"], "add a corpus with error kinds"),
        ([*VERBS, "paper.confusions=lang8"], "choose from wordnet, tags, mined"),
        ([*VERBS, "paper.confusions=wordnet", "paper.wordnet.path=no"], "paper.wordnet.path"),
        ([*VERBS, "paper.k=0"], "paper.k must be a whole number from 1 to 50"),
        ([*VERBS, "paper.ngrams=3"], "paper.ngrams must be a [list]"),
        ([*FRAMES, "paper.discount=1.5"], "paper.discount must be a number between 0 and 1"),
        ([*FRAMES, "paper.space=dep"], "get it from https://"),
        ([*FRAMES, "paper.space=dep", "paper.dep.parsed.path=pairs.tsv"], "holds no trees"),
    ],
)
def test_a_wrong_setting_gets_one_line(run, gecnn_cli, arguments, cause):
    status, out, err = gecnn_cli(*arguments, *DATA)
    assert (status, out) == (2, "")
    assert cause in err.splitlines()[-1]
