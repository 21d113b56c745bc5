"""The particle check, for the registry."""

from gecnn.japanese.spec import LANGUAGE
from gecnn.pipeline.registry import Rule, Spec

_OTHER = Rule("「{typed}」ではなく「{meant}」ではありませんか。")

PARTICLE = Spec(
    name="particle",
    language="ja",
    model="gecnn.japanese.particle.model:ParticleModel",
    training="gecnn.japanese.particle.training.recipe",
    rules={
        "wrong": _OTHER,
        "kana": _OTHER,
        "missing": Rule("「{meant}」が抜けていませんか。"),
        "extra": LANGUAGE.deletion,
    },
    errant="PART",
    colour="accent",
    order=20,
)
SPECS = [PARTICLE]
