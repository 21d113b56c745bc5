import pytest

from gecnn import Finding, Suggestion
from gecnn.corpora import Edit, Record
from gecnn.training import significance
from gecnn.training.metrics import Tally, correction_figures, precision_recall_curve, tally

RECORD = Record("a b c d e", (Edit(0, 1, "A1", "S"), Edit(2, 3, "B1", "S"), Edit(4, 5, "C1", "RV")))


def finding(start, fix, confidence=1.0):
    return Finding(
        start=start, end=start + 1, text="x", check="", rule="", message="", confidence=confidence,
        safe=False, suggestions=[Suggestion(fix, 1.0)],
    )  # fmt: skip


FOUND = [finding(0, "a1", 0.8), finding(2, "B2", 0.7), finding(4, "C2"), finding(6, "D", 0.9)]


def test_a_finding_is_right_wrong_harmful_or_out_of_scope():
    outcome = tally(RECORD, FOUND, "S")
    assert outcome == Tally(right=1, wrong=2, missed=1, harmed=1)
    assert correction_figures([outcome]) == pytest.approx(
        {"errors": 2, "precision": 1 / 3, "recall": 0.5, "f1": 0.4, "f0.5": 5 / 14, "net_fixed": 0}
    )


def test_the_curve_runs_from_the_most_confident():
    assert precision_recall_curve([RECORD], [FOUND], "S") == [(0.5, 0.5), (0.5, 1 / 3)]


def test_significance_tells_a_gain_from_noise():
    hit, miss, harm = Tally(1, 0, 0, 0), Tally(0, 0, 1, 0), Tally(0, 1, 1, 1)
    good, poor = [hit] * 30 + [miss] * 10, [hit] * 10 + [harm] * 10 + [miss] * 20
    clear = significance.paired_bootstrap(good, poor, 0) | significance.paper_tests(good, poor)
    assert 0 < clear["f1_gain_low"] < clear["f1_gain"] < clear["f1_gain_high"]
    # χ² = 80 * (30 * 30 - 10 * 10) ** 2 / 40 ** 4 = 20
    assert clear["p_recall"] == pytest.approx(7.744e-6, rel=1e-3)
    assert max(value for key, value in clear.items() if key.startswith("p_")) < 0.01
    shuffled = good[::-1]
    noise = significance.paired_bootstrap(good, shuffled, 0) | significance.paper_tests(
        good, shuffled
    )
    assert min(value for key, value in noise.items() if key.startswith("p_")) > 0.9
    assert significance.mcnemar([True] * 6, [False] * 5 + [True]) == pytest.approx(1 / 16)
