import csv
import io

import pytest

from gecnn import CorpusError
from gecnn.corpora.pairs import read_pairs

PAIRS = [
    ('Well, a "kat" sat; it slept.', 'Well, a "cat" sat; it slept.'),
    ("The café is opne.", "The café is open."),
    ("花が買う。", "花を買う。"),
]


def saved(rows, **dialect):
    file = io.StringIO()
    csv.writer(file, **dialect).writerows(rows)
    return file.getvalue()


def read(text):
    return [(record.text, record.corrected()) for record in read_pairs(text, "a")]


@pytest.mark.parametrize("delimiter", "\t,;")
@pytest.mark.parametrize(
    "rows",
    [
        PAIRS,
        [("Term 1", ""), (), ("Learner", "Teacher"), PAIRS[0], ("", ""), *PAIRS[1:]],
        [("", *pair, "") for pair in PAIRS],
        [("id", "訂正後", "Original"), *((i, b, a) for i, (a, b) in enumerate(PAIRS))],
        [
            [cell.replace(" is", "\nis").replace("é", "e\u0301\xad") for cell in pair]
            for pair in PAIRS
        ],
    ],
)
def test_a_spreadsheet_gives_the_same_pairs(rows, delimiter):
    assert read(saved(rows, delimiter=delimiter)) == PAIRS
    assert (
        read(f"sep={delimiter}\r\n" + saved(rows, delimiter=delimiter, quoting=csv.QUOTE_ALL))
        == PAIRS
    )


def test_between_tabs_the_writers_quotes_stay():
    pairs = [('"Go, he sed.', '"Go, he said.'), ('It is "fien', 'It is "fine"'), ("kat", "cat")]
    assert read("\n".join(map("\t".join, pairs))) == pairs


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("When it rains, we stay in.\nIf not, I go for a walk.", "holds no pairs"),
        ("A kat.,A cat.\nSo, a kat.,So, a cat.\nA dgo.,A dog.", "line 2.*found 4"),
        ("written,corrected\nSo, a kat.,So, a cat.", "line 2: more columns"),
        ('A kat.,A cat.\n"A dgo.,A dog.', "line 2.*quotes"),
        ("A kat. A cat.\nA dgo.\tA dog.", "line 1.*found 1"),
    ],
)
def test_what_is_no_table_of_pairs_is_refused(text, cause):
    with pytest.raises(CorpusError, match=cause):
        read(text)
