from random import Random

import pytest

from gecnn.corpora import Edit, Record
from gecnn.corpora.pairs import pair_record
from gecnn.japanese.particle.training.errors import ErrorRates, particle_errors


def test_only_particle_errors_are_kept():
    found = particle_errors(pair_record("赤いの花が買うました。", "赤い花を買いました。"))
    edits = (Edit(2, 3, "", "particle"), Edit(4, 5, "を", "particle"))
    assert found == Record("赤いの花が買いました。", edits)


def test_a_deletion_beside_an_insertion_is_a_substitution():
    marked = Record("花が買った。", (Edit(1, 2, ""), Edit(2, 2, "を")))
    assert particle_errors(marked).edits == (Edit(1, 2, "を", "particle"),)


@pytest.mark.parametrize("multiplier", [0, 0.5, 2])
def test_pseudo_errors_come_at_the_real_rate_times_the_multiplier(multiplier):
    right = "花を買った。"
    pairs = [pair_record(text, right) for text in ["花が買った。"] * 50 + [right] * 50]
    rates = ErrorRates(map(particle_errors, pairs), 0, 0)
    assert rates.table.rates == {("を", "が"): 0.2}
    random = Random(0)
    corrupted = [rates.corrupt("本を読む。", multiplier, random) for _ in range(2000)]
    assert {record.corrected() for record in corrupted} == {"本を読む。"}
    share = sum(record.text == "本が読む。" for record in corrupted) / 2000
    assert share == pytest.approx(0.2 * multiplier, abs=0.03)
