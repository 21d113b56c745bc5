from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gecnn.documents.edits import Edit
from gecnn.pipeline.detections import detections
from gecnn.pipeline.lattices import EditLattices, Edits, shares_given_error
from gecnn.scorers.ops import Ops

OPS = Ops({})


def built(edits, odds, reach=0):
    return EditLattices.build(edits, np.log(np.array(odds, np.float32)), OPS, reach)


@given(
    st.lists(
        st.tuples(st.integers(0, 5), st.integers(1, 3), st.integers(1, 2), st.floats(0.1, 9)),
        min_size=1,
        max_size=6,
    ),
    st.sampled_from([0, 2, None]),
)
def test_marginals_are_those_of_every_set_of_edits_that_do_not_overlap(rows, reach):
    begins, sizes, lengths, odds = map(np.array, zip(*rows, strict=True))
    writes = [["word"] * n for n in lengths]
    edits = Edits(np.array([9]), np.arange(len(rows)), begins, begins + sizes, writes)
    wanted, total = np.zeros(len(rows)), 0
    for taken in map(np.array, product([False, True], repeat=len(rows))):
        tokens = [t for i in np.flatnonzero(taken) for t in range(begins[i], begins[i] + sizes[i])]
        if len(tokens) == len(set(tokens)):
            wanted, total = wanted + odds[taken].prod() * taken, total + odds[taken].prod()
    assert built(edits, odds, reach).marginals() == pytest.approx(wanted / total, abs=1e-5)


def test_only_slices_that_overlap_compete():
    slices = [(0, Edit(0, 2, None)), (0, Edit(1, 3, None)), (0, Edit(3, 3, None))]
    edits = Edits.of_slices([*slices, (4, Edit(0, 2, None))], [1] * 4)
    assert built(edits, [1, 2, 1, 1]).marginals() == pytest.approx([0.25, 0.5, 0.5, 0.5])


@pytest.mark.parametrize(("pooled", "marginal"), [(False, 0.6), (True, 0.75)])
def test_a_pooled_span_is_weighed_against_the_text_and_not_its_neighbour(pooled, marginal):
    edits = Edits.of_slices([(0, Edit(0, 2, None)), (0, Edit(1, 3, None))], [2, 1])
    (found,) = detections(edits, built(edits, [1, 2, 1]).marginals(), pooled=pooled)
    assert (found.marginal, found.edits) == (pytest.approx(marginal), [1, 0])
    assert found.shares == pytest.approx([2 / 3, 1 / 3])


def test_a_span_without_candidates_has_no_shares():
    first, empty, last = shares_given_error(np.log([1, 3, 5]), [2, 0, 1])
    assert (first, empty, last) == (pytest.approx([0.25, 0.75]), [], pytest.approx([1]))
