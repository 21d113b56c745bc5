import re

from hypothesis import given
from hypothesis import strategies as st

from gecnn.findings import Finding
from gecnn.frontends.editor.reviews import Review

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
