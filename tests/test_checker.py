import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files

import datasets
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gecnn

PAIRS = files("gecnn.english.spelling.training").joinpath("sample.tsv").read_text().splitlines()
TEXTS = [pair.split("\t")[0] for pair in PAIRS]
FRAGMENTS = [
    *"teh Wich dont n't 's it I a lot with out CAT - . , é 字 😀 \ud800".split(),
    *" \n\r\t\xad",
]


def test_findings_are_the_same_alone_in_a_batch_and_in_threads():
    checker = gecnn.load(min_confidence=0)
    alone = [checker.check(text) for text in TEXTS]
    assert sum(map(len, alone)) > 40
    assert list(checker.check_many(TEXTS * 30)) == alone * 30
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(checker.check, TEXTS)) == alone


def test_check_many_is_lazy(checker):
    for text in ("", "A sentense. " * 50):
        assert next(checker.check_many(itertools.repeat(text))) == checker.check(text)


def test_a_checker_travels_to_other_processes(checker):
    wanted = [checker.correct(text) for text in TEXTS]
    assert wanted != TEXTS
    assert len(pickle.dumps(checker)) < 1000
    mapped = datasets.Dataset.from_dict({"text": TEXTS}).map(
        lambda row: {"text": checker.correct(row["text"])}, num_proc=2
    )
    assert list(mapped["text"]) == wanted


@settings(max_examples=60)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=25), st.sampled_from(["", " "]))
def test_any_text_gives_ordered_slices_and_a_tag_for_each_token(checker, fragments, gap):
    text, done = gap.join(fragments), 0
    for finding in checker.check(text):
        assert done <= finding.start
        assert text[finding.start : (done := finding.end)] == finding.text
        assert finding.suggestions[0].text != finding.text
    tokens = [token for sentence in checker.tag(text, tokenized=True) for token in sentence]
    assert [token.text for token in tokens] == text.split()
    assert all(token.tag for token in tokens)


@pytest.mark.parametrize(
    "filler", ["x" * 100_000, "the cat sat on the mat " * 5000, "a,b;" * 20_000], ids=len
)
def test_long_input_is_checked_to_its_end(checker, filler):
    text = f"{filler} and it was beautifull"
    assert checker.check(text)[-1].start == text.index("beautifull")


def test_lines_and_columns_count_code_points(checker):
    (finding,) = checker.check("Hello.\r\n😀 It was beautifull.")
    assert (finding.line, finding.column, finding.start) == (2, 10, 17)


def test_min_confidence_moves_both_ways(checker):
    text = " ".join(TEXTS)
    low, high = (len(gecnn.load(min_confidence=p).check(text)) for p in (0.01, 0.999))
    assert low > len(checker.check(text)) > high


@pytest.mark.parametrize(
    "options", [{"lang": "fr"}, {"checks": ["style"]}, {"min_confidence": 2}, {"model": "nowhere"}]
)
def test_bad_options_are_gecnn_errors(options):
    with pytest.raises(gecnn.GecnnError):
        gecnn.load(**options)
