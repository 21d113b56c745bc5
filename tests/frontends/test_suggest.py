import json

import pytest

import gecnn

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


@pytest.mark.parametrize(
    ("lang", "sentence", "wanted", "unwanted"),
    [
        ("en-GB", "Red is my favorite [shade].", "colour", "color"),
        ("en-GB", "It has a bright [Shade].", "Colour", "Color"),
        ("en-US", "Red is my favourite [shade].", "color", "colour"),
    ],
)
def test_suggestions_are_in_the_chosen_dialect(gecnn_cli, lang, sentence, wanted, unwanted):
    words = gecnn_cli("suggest", "--lang", lang, "--top", 50, sentence)[1].split()
    assert wanted in words and unwanted not in words


def test_spaces_around_the_word_are_no_part_of_the_place(checker):
    assert checker.suggest(TEXT, 4, 9) == checker.suggest(TEXT, 5, 8)
    with pytest.raises(gecnn.InputError, match="only spaces"):
        checker.suggest(TEXT, 4, 5)
