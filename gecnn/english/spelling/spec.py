"""The spelling check, for the registry."""

from gecnn.english.spec import LANGUAGE
from gecnn.pipeline.registry import Rule, Spec

_WRONG_FORM = "Wrong form. Did you mean “{meant}”?"

SPELLING = Spec(
    name="spelling",
    language="en",
    model="gecnn.english.spelling.model:SpellingModel",
    training="gecnn.english.spelling.training.recipe",
    rules={
        "typo": LANGUAGE.fallback,
        "real-word": LANGUAGE.fallback,
        "inflection": Rule(_WRONG_FORM, "MORPH"),
        "derivation": Rule(_WRONG_FORM, "MORPH", "never"),  # It changes the grammar.
        "apostrophe": LANGUAGE.fallback,
        "merged": Rule("Write this apart: “{meant}”.", "ORTH"),
        "split": Rule("Write this as one word: “{meant}”.", "ORTH"),
        "dictionary": LANGUAGE.fallback,
        "dialect": LANGUAGE.fallback,
    },
    errant="SPELL",
    category="misspelling",
    colour="red",
    stroke="wavy",
    order=10,
    tags=True,
    stages={"terms-en": "gecnn.english.spelling.training.terms:train"},
)
SPECS = [SPELLING]
