"""The grammar check, for the registry."""

import math

from gecnn.pipeline.registry import Rule, Spec

_USE = "“{meant}” fits here, and “{typed}” does not."
_MOSTLY_RIGHT = 0.55
"""From this score, most findings of the two rules that need it are right on FCE's dev part."""

GRAMMAR = Spec(
    name="grammar",
    language="en",
    model="gecnn.english.grammar.model:GrammarModel",
    training="gecnn.english.grammar.training.recipe",
    # Of the rules that are safe when sure, only a/an, a lone `i` and a doubled word ever are.
    rules={
        "article": Rule(_USE, "DET"),
        "preposition": Rule(_USE, "PREP", "if asked"),
        "agreement": Rule(
            "The verb must agree with its subject, so use “{meant}”.", "VERB:SVA", "if asked"
        ),
        "number": Rule(_USE, "NOUN:NUM", "if asked"),
        "verb-form": Rule("The verb needs the form “{meant}” here.", "VERB:FORM", "if asked"),
        "tense": Rule(_USE, "VERB:TENSE", "if asked"),
        "pronoun": Rule(_USE, "PRON", "if asked", least_score=math.inf),
        "punctuation": Rule(_USE, "PUNCT", "if asked", _MOSTLY_RIGHT),
        "capital": Rule(_USE, "ORTH"),
        "doubled": Rule("“{typed}” is written twice."),
        "missing": Rule("A word seems to be missing here: “{meant}”.", safe="if asked"),
        "extra": Rule("“{typed}” is not needed here.", safe="if asked", least_score=_MOSTLY_RIGHT),
    },
    colour="orange",
    stroke="dashed",
    order=15,
    reads="spelling",
    amends=True,
    stages={"tagger-en": "gecnn.english.grammar.training.tagging:train_tagger"},
)
SPECS = [GRAMMAR]
