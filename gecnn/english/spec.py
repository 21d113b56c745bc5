"""English, for the registry."""

from gecnn.pipeline.registry import Language, Rule

LANGUAGE = Language(
    code="en",
    trial="They make a smal test.",
    fallback=Rule("Did you mean “{meant}”?"),
    deletion=Rule("“{typed}” is not needed here."),
    batch_characters=26_000,
    stages={
        "encoder-en": "gecnn.english.training.text:train_encoder",
        "ngram-en": "gecnn.english.training.text:train_trigrams",
        "lexicon-en": "gecnn.english.training.lexicon:train",
    },
)
