"""The grammar check, for the registry."""

from gecnn.pipeline.registry import Rule, Spec

_USE = "“{meant}” fits here, and “{typed}” does not."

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
        "pronoun": Rule(_USE, "PRON", "if asked"),
        "punctuation": Rule(_USE, "PUNCT", "if asked"),
        "capital": Rule(_USE, "ORTH"),
        "doubled": Rule("“{typed}” is written twice."),
        "missing": Rule("A word seems to be missing here: “{meant}”.", safe="if asked"),
        "extra": Rule("“{typed}” is not needed here.", safe="if asked"),
    },
    colour="orange",
    stroke="dashed",
    order=15,
    reads="spelling",
    amends=True,
    stages={"tagger-en": "gecnn.english.grammar.training.tagging:train_tagger"},
)
SPECS = [GRAMMAR]
