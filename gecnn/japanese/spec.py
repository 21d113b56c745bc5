"""Japanese, for the registry."""

from gecnn.pipeline.registry import Language, Rule

LANGUAGE = Language(
    code="ja",
    trial="猫をいまます。",
    fallback=Rule("「{meant}」ではありませんか。"),
    deletion=Rule("「{typed}」は不要ではありませんか。"),
    batch_characters=26_000,
    stages={
        "encoder-ja": "gecnn.japanese.training.text:train_encoder",
        "ngram-ja": "gecnn.japanese.training.text:train_trigrams",
    },
)
