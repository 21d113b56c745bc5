"""The mistype check, for the registry."""

from gecnn.japanese.spec import LANGUAGE
from gecnn.pipeline.registry import Rule, Spec

_OTHER = Rule("「{typed}」は「{meant}」の入力ミスではありませんか。")

MISTYPE = Spec(
    name="mistype",
    language="ja",
    model="gecnn.japanese.mistype.model:MistypeModel",
    training="gecnn.japanese.mistype.training.recipe",
    rules={
        "missing": Rule("「{meant}」が抜けていませんか。"),
        "doubled": Rule("「{typed}」が重複していませんか。"),
        "extra": LANGUAGE.deletion,
        "conversion": Rule("「{typed}」は「{meant}」の変換ミスではありませんか。"),
        "wrong": _OTHER,
        "swapped": _OTHER,
        "other": _OTHER,
    },
    errant="SPELL",
    category="misspelling",
    colour="orange",
    stroke="wavy",
    order=30,
    rule_files="gecnn.japanese.patterns:RuleSet",
    stages={"scanner-ja": "gecnn.japanese.mistype.training.scanning:train"},
)
SPECS = [MISTYPE]
