import json

import pytest

TEXT = "They did a big effort."


def test_offsets_may_be_written_as_a_data_frame_writes_them(gecnn_cli):
    line = json.dumps({"text": TEXT, "start": 5.0, "end": 8.0}).encode()
    row = json.loads(gecnn_cli("suggest", "--input", "-", "--format", "jsonl", stdin=line)[1])
    assert (row["start"], row["end"], row["suggestions"][0]["text"]) == (5, 8, "made")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"text": None, "start": 5, "end": 8}, "'text' holds no text"),
        ({"text": TEXT, "start": 5}, "with text, start and end"),
        ({"text": TEXT, "start": 5.5, "end": 8}, "no slice"),
        ([TEXT, 5, 8], "not a JSON object"),
    ],
)
def test_a_bad_line_is_named_with_its_cause(gecnn_cli, row, cause):
    status, out, err = gecnn_cli("suggest", "--input", "-", stdin=json.dumps(row).encode())
    assert (status, out) == (2, "")
    assert "line 1" in err and cause in err
