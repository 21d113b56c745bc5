import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.findings import Finding
from gecnn.frontends.editor.reviews import Review
from gecnn.frontends.wordlists import unknown_word

CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


@given(st.text("xé😀あ \r\n\f\u2028", max_size=20), st.sampled_from(list(CODECS)))
def test_an_editor_finds_each_slice_at_its_range(text, encoding):
    rest = {"check": "spelling", "rule": "typo", "message": "", "confidence": 1, "safe": False}
    findings = [
        Finding(start=word.start(), end=word.end(), text=word[0], suggestions=[], **rest)
        for word in re.finditer("[x😀]+", text)
    ]
    codec, size = CODECS[encoding]
    lines = [line.encode(codec) for line in re.split("\r\n|\r|\n", text)]
    ranges = [d.range for d in Review("untitled:a", text, findings, (), encoding).diagnostics]
    assert [
        lines[r.start.line][size * r.start.character : size * r.end.character].decode(codec)
        for r in ranges
    ] == [finding.text for finding in findings]


@pytest.mark.parametrize(
    ("check", "marked", "word"),
    [
        ("mistype", "新しいゲク[ン]ナーを使う。", "ゲクンナー"),
        ("mistype", "[朱鷺羽]さんが来た。", "朱鷺羽"),
        ("mistype", "駅[画]近い。", None),
        ("mistype", "行き[まず]。", None),
        ("particle", "駅[からに]行く。", None),
    ],
)
def test_the_japanese_word_that_is_offered_for_a_dictionary(check, marked, word):
    before, text, after = re.split(r"[][]", marked)
    place = {"start": len(before), "end": len(before + text), "text": text, "suggestions": []}
    finding = Finding(**place, check=check, rule="wrong", message="", confidence=1, safe=False)
    assert unknown_word(finding, before + text + after) == word
