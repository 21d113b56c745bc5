"""Any rule file gives rules that match, or one `GecnnError`."""

from __future__ import annotations

import sys
from contextlib import suppress
from importlib.resources import files

import atheris
from splicing import spliced

with atheris.instrument_imports(include=["gecnn"]):
    from gecnn import GecnnError
    from gecnn.documents.dictionaries import Dictionary
    from gecnn.japanese.patterns.rule_files import parse_rules, vocabulary
    from gecnn.japanese.patterns.rule_set import RuleSet

BLOCKS = [
    block
    for name in ("first", "refined", "vocabulary")
    for block in (files("gecnn.japanese.patterns") / f"{name}.rules")
    .read_text("utf-8")
    .split("\n\n")
]
SIGNS = (*"[]()|&!*+?^$~", "@a:", "@b:", "{2}", "{3,1}", "{99999}", "==", "<", "\nfix: ", "{a}")
SENTENCE = "堀ノ内（ほりのうち）さんがが2つの Wow! を読んででいるいる。"


def try_rules(data: bytes) -> None:
    source = atheris.FuzzedDataProvider(data)
    text = spliced(source, source.PickValueInList(BLOCKS), SIGNS)
    with suppress(GecnnError):
        file = parse_rules(text, "fuzzed.rules", vocabulary())
        for match in RuleSet([file]).alarms(SENTENCE, Dictionary()):
            assert 0 <= match.start <= match.end <= len(SENTENCE)


if __name__ == "__main__":
    atheris.Setup([*sys.argv, "-len_control=0", "-max_len=64"], try_rules)
    atheris.Fuzz()
