"""The collocation and verb checks, for the registry. They are one model with two calibrations."""

from dataclasses import replace

from gecnn.pipeline.registry import Baseline, Rule, Spec

_BETTER = Rule("“{meant}” may be the better choice here.", safe="if asked")
_PAPERS = "gecnn.english.papers"

COLLOCATION = Spec(
    name="collocation",
    language="en",
    model="gecnn.english.choice.model:CollocationModel",
    training="gecnn.english.choice.training.recipe",
    rules={"word-choice": _BETTER, "preposition": _BETTER},
    category="collocation",
    colour="green",
    stroke="dotted",
    order=40,
    reads="spelling",
    ranks=True,
    baselines={
        "paper": Baseline(f"{_PAPERS}.frames:FrameRanker", f"{_PAPERS}.training.frames:train")
    },
    stages={"choices-en": "gecnn.english.choice.training.tables:train"},
)
VERB = replace(
    COLLOCATION,
    name="verb",
    model="gecnn.english.choice.model:VerbModel",
    errant="VERB",
    colour="purple",
    stroke="solid",
    order=50,
    baselines={
        "paper": Baseline(f"{_PAPERS}.verbs:VerbClassifiers", f"{_PAPERS}.training.verbs:train")
    },
)
SPECS = [COLLOCATION, VERB]
