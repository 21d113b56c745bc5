"""What the registry knows of the check."""

from gecnn.pipeline.registry import Rule, Spec

AMPERSAND = Spec(
    name="ampersand",
    language="en",
    model=f"{__package__}.model:AmpersandModel",
    training=f"{__package__}.training",
    rules={"spell-out": Rule("In prose, write “{meant}”.", errant="CONJ", safe="never")},
    colour="orange",
    stroke="dashed",
)
SPECS = [AMPERSAND]
