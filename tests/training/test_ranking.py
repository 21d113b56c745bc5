import csv

import pytest

from gecnn import Finding
from gecnn.corpora import Edit, Record
from gecnn.corpora.pairs import pair_record
from gecnn.errors import InputError, OptionError
from gecnn.training.ranking import comparison, detection_curve, isolated, word_choices
from gecnn.training.reviews import Ranking, rank_figures, score_sample, write_ranking_sample


def test_ranks_give_shares_and_their_reciprocal_mean():
    assert rank_figures([1, 4, 20, None]) == pytest.approx(
        {"top1": 0.25, "top5": 0.5, "top10": 0.5, "top50": 0.75, "mrr": 1.3 / 4}
    )


def test_a_comparison_tells_a_gain_from_noise():
    ours, theirs = [1] * 12 + [7, 3, None, None], [2] * 12 + [5, 3, None, None]
    figures = comparison(ours, theirs, 0)
    moves = [figures[key] for key in ("moved_up", "moved_down", "unmoved", "unlisted")]
    assert moves == [12 / 16, 1 / 16, 1 / 16, 2 / 16]
    assert (figures["p_top1"], figures["p_top5"]) == pytest.approx((2 / 2**12, 1))
    assert figures["mrr_gain"] == pytest.approx((6 + 1 / 7 - 1 / 5) / 16)
    assert 0 < figures["mrr_gain_low"] < figures["mrr_gain"] < figures["mrr_gain_high"]
    assert figures["p_mrr"] < 0.01 < 0.9 < comparison(ours, ours[::-1], 0)["p_mrr"]


@pytest.mark.parametrize(
    ("check", "wanted"), [("verb", ["drove"]), ("collocation", ["drove", "tall"])]
)
def test_without_kinds_only_unrelated_content_words_are_choices(check, wanted):
    row = pair_record(
        "Ann is glad that she drove a bicycel in the tall hills and sing.",
        "Ann feels glad that she rode a bicycle on the high hills and sang.",
    )
    assert [row.text[e.start : e.end] for e in word_choices(row, check, "RV")] == wanted


def test_a_case_stands_alone_in_a_corrected_text():
    edits = (
        Edit(0, 2, "She", "R"),
        Edit(3, 6, "", "U"),
        Edit(7, 11, "took", "RV"),
        Edit(12, 12, "a "),
    )
    case = isolated(Record("He did made photo.", edits), edits[2])
    assert case == Record("She made a photo.", (Edit(4, 8, "took", "RV"),))


def test_detection_has_a_point_for_each_confidence():
    marks = Edit(0, 3, "tell", "RV"), Edit(4, 7, "make", "RV"), Edit(8, 11, "ran", "TV")
    found = [
        Finding(
            start=at, end=at + 3, text="x", check="", rule="", message="", confidence=confidence,
            safe=False, suggestions=[],
        )
        for at, confidence in [(0, 0.2), (4, 0.1), (8, 0.2), (12, 0.1), (16, 0.1)]
    ]  # fmt: skip
    curve = detection_curve([Record("say get run sit eat", marks)], [found], "verb", "RV")
    assert curve == [(0.5, 1), (1, 0.5)]


@pytest.fixture
def sample(tmp_path):
    case, path = Record("=We do soup.", (Edit(4, 6, "make"),)), tmp_path / "sample.csv"
    words = [f"word{n}" for n in range(50)]
    write_ranking_sample(path, [Ranking(case, words, rank) for rank in (1, 4, 30, None)], 9, 0)
    return path


def judge(path, verdicts):
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert rows[0][1:3] == ["'=We [do] soup.", "make"] and len(rows[0]) == len(header) == 14
    with path.open("w", encoding="utf-8", newline="") as file:
        marked = ([verdicts[row[3]], *row[1:]] for row in rows)
        csv.writer(file, delimiter=";").writerows([header, *marked])
    return score_sample(path)


def test_a_judged_ranking_counts_the_first_acceptable_word(sample):
    figures = judge(sample, {"1": "", "4": "0", "30": "2,0", "0": " 1"})
    assert (figures["judged"], figures["top10"], figures["acceptable_top5"]) == (3, 1 / 3, 1)
    assert (figures["mrr"], figures["acceptable_mrr"]) == pytest.approx((0.25 / 3, 1.75 / 3))
    with pytest.raises(OptionError, match="may hold judgements"):
        write_ranking_sample(sample, [], 9, 0)


@pytest.mark.parametrize("verdict", ["y", "11", "-1", ""])
def test_a_wrong_judgement_says_what_to_put(sample, verdict):
    with pytest.raises(InputError, match="put the number of the first acceptable word"):
        judge(sample, dict.fromkeys(["1", "4", "30", "0"], verdict))
