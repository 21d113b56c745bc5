import pytest

from gecnn import InputError
from gecnn.documents.rows import read_rows


def rows(tmp_path, *lines):
    (path := tmp_path / "a.jsonl").write_text("\n".join(lines))
    read = read_rows(str(path), "text", None, 10**6)
    return [str(row.text).removeprefix(f"{path}, ") for row in read]


def test_bad_rows_before_the_first_good_one_stop_nothing(tmp_path):
    assert rows(tmp_path, '{"id": 1}', '{"text": "a"} b', '{"text": "Good"}') == [
        "row 1: no column 'text'; it has id",
        "row 2: not valid JSON at column 15; mend the line",
        "Good",
    ]


@pytest.mark.parametrize("n_rows", [2, 500])
def test_a_file_of_another_kind_gets_one_error(tmp_path, n_rows):
    with pytest.raises(InputError, match="row 1: not a JSON object; --column reads JSON Lines"):
        rows(tmp_path, *["id,text"] * n_rows)
