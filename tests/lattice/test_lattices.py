import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from gecnn.lattice import LatticeError, Lattices


@st.composite
def batches(draw, spread=(1.0, 30.0, 2000.0)):
    """Small lattices with skips, dead ends and shuffled arcs, and their scores."""
    n_labels = draw(st.sampled_from([1, 3, 17, 40]))
    label = st.integers(0, n_labels - 1)
    arcs, counts = [], []
    for _ in range(draw(st.integers(1, 3))):
        last = draw(st.integers(0, 5))
        stops = sorted({0, last} | draw(st.sets(st.integers(0, last))))
        spans = list(pairwise(stops))
        if last:
            pair = st.lists(st.integers(0, last), min_size=2, max_size=2, unique=True).map(sorted)
            spans += draw(st.lists(pair, min_size=2, max_size=9))
        arcs += [(*span, draw(label)) for span in draw(st.permutations(spans))]
        counts.append(len(spans))
    columns = np.array(arcs, dtype=int).reshape(-1, 3).T
    random = torch.Generator().manual_seed(draw(st.integers(0, 1000)))
    scale = draw(st.sampled_from(spread))
    scores = torch.randn(len(arcs), generator=random, dtype=torch.float64) * scale
    transitions = torch.randn(n_labels, n_labels, generator=random, dtype=torch.float64) * scale
    return Lattices(*columns, counts, n_labels=n_labels), scores, transitions


def all_paths(lattices):
    first = 0
    for count in lattices.arc_counts:
        own = range(first, first + count)
        last = max((lattices.ends[a] for a in own), default=0)

        def walk(node, own=own, last=last):
            if node == last:
                return [[]]
            leaving = [a for a in own if lattices.begins[a] == node]
            return [[a, *rest] for a in leaving for rest in walk(lattices.ends[a])]

        yield walk(0)
        first += count


def path_scores(lattices, paths, scores, transitions):
    def score(path):
        labels = lattices.labels[path].tolist()
        return scores[path].sum() + transitions[labels[:-1], labels[1:]].sum()

    return torch.stack([score(path) for path in paths])


@given(batches(), st.integers(1, 8), st.sampled_from([torch.float32, torch.float64]))
def test_best_paths_equal_enumeration(batch, n, dtype):
    lattices, scores, transitions = batch
    found = lattices.nbest(scores.to(dtype), transitions.to(dtype), n)
    assert lattices.viterbi(scores.to(dtype), transitions.to(dtype)) == [f[0].arcs for f in found]
    for paths, best in zip(all_paths(lattices), found, strict=True):
        wanted = path_scores(lattices, paths, scores, transitions).sort(descending=True)
        assert [p.arcs for p in best] == [paths[i] for i in wanted.indices[:n]]
        assert [p.score for p in best] == pytest.approx(wanted.values[:n].tolist(), abs=1e-2)


@given(batches())
def test_partition_marginals_and_gradients_equal_enumeration(batch):
    lattices, scores, transitions = batch
    inputs = scores.requires_grad_(), transitions.requires_grad_()
    wanted = torch.stack(
        [path_scores(lattices, paths, *inputs).logsumexp(0) for paths in all_paths(lattices)]
    )
    found = lattices.log_partition(*inputs)
    torch.testing.assert_close(found, wanted)
    factors = torch.arange(len(lattices), dtype=torch.float64) - 0.5
    torch.testing.assert_close(
        torch.autograd.grad(found, inputs, factors),
        torch.autograd.grad(wanted, inputs, factors, retain_graph=True),
    )
    marginals = torch.autograd.grad(wanted.sum(), scores)[0]
    torch.testing.assert_close(lattices.marginals(*inputs), marginals)


@given(batches(spread=(1.0,)), st.randoms(use_true_random=False))
def test_partial_supervision_sums_the_agreeing_paths(batch, random):
    lattices, scores, transitions = batch
    every = list(all_paths(lattices))
    allowed = torch.tensor([random.random() < 0.5 for _ in scores], dtype=torch.bool)
    for paths in every:
        allowed[random.choice(paths)] = True
    for paths, loss in zip(every, lattices.loss(scores, transitions, allowed), strict=True):
        shares = path_scores(lattices, paths, scores, transitions).softmax(0)
        agreeing = sum(s for s, path in zip(shares, paths, strict=True) if allowed[path].all())
        assert math.exp(-loss) == pytest.approx(float(agreeing))


def test_gradcheck():
    lattices = Lattices(
        [0, 0, 1, 1, 0, 2, 0, 0], [1, 1, 2, 3, 2, 3, 1, 1], [0, 1, 2, 0, 1, 1, 0, 2], [6, 2],
        n_labels=3,
    )  # fmt: skip
    allowed = torch.tensor([1, 0, 1, 1, 0, 1, 1, 0], dtype=torch.bool)
    torch.manual_seed(0)
    inputs = [torch.randn(s, dtype=torch.float64, requires_grad=True) for s in [(8,), (3, 3)]]
    assert torch.autograd.gradcheck(lattices.log_partition, inputs)
    assert torch.autograd.gradcheck(lambda s, t: lattices.loss(s, t, allowed), inputs)


@given(batches(), st.randoms(use_true_random=False))
def test_expansion_keeps_the_paths_and_gives_each_arc_its_history(batch, random):
    lattices = batch[0]
    words = [random.randint(-1, 2) for _ in range(lattices.n_arcs)]
    expanded = lattices.expand_trigrams(words)
    for old, new in zip(all_paths(lattices), all_paths(expanded.lattices), strict=True):
        assert sorted(old) == sorted(expanded.origins[path].tolist() for path in new)
        for path in new:
            written = [-1, -1]
            for arc in path:
                assert expanded.histories[arc].tolist() == written[-2:]
                written += [w for w in [words[expanded.origins[arc]]] if w >= 0]


def test_chains_are_ordered_by_sentence_position_and_label():
    lattices = pickle.loads(pickle.dumps(Lattices.chains([2, 0, 1], 3)))
    scores = torch.tensor([0.0, 1, 0, 1, 0, 0.5, 0, 0, 1])
    transitions = torch.zeros(3, 3)
    assert lattices.viterbi(scores, transitions) == [[1, 3], [], [8]]
    transitions[1, 0] = -math.inf
    assert lattices.viterbi(scores, transitions) == [[1, 5], [], [8]]
    assert lattices.log_partition(scores, transitions)[1] == 0


@pytest.mark.parametrize(("n_labels", "scale"), [(1, 1), (5, 300), (48, 1), (100, 30), (17, 10)])
def test_long_chains_follow_the_plain_recursions_on_any_number_of_threads(n_labels, scale):
    torch.manual_seed(0)
    lengths = [*torch.randint(1, 60, (20,)).tolist(), 0]
    chains = Lattices.chains(lengths, n_labels)
    shapes = (chains.n_arcs,), (n_labels, n_labels)
    inputs = [(scale * torch.randn(s, dtype=torch.float64)).requires_grad_() for s in shapes]
    total, best = 0, []
    for rows in inputs[0].view(-1, n_labels).split(lengths)[:-1]:
        sums = tops = rows[0]
        for row in rows[1:]:
            sums = (sums[:, None] + inputs[1]).logsumexp(0) + row
            tops = (tops[:, None] + inputs[1]).amax(0) + row
        total, best = total + sums.logsumexp(0), [*best, tops.max().item()]

    listed = pickle.loads(pickle.dumps(chains))
    results, usual = [], torch.get_num_threads()
    for lattices, threads in ((chains, 1), (chains, 3), (listed, 2)):
        torch.set_num_threads(threads)
        found = lattices.log_partition(*inputs).sum()
        results.append((found, *torch.autograd.grad(found, inputs)))
        paths = lattices.viterbi(*inputs)
        torch.set_num_threads(usual)
        assert path_scores(chains, paths, *inputs).tolist() == pytest.approx([*best, 0])
    torch.testing.assert_close(results[0], (total, *torch.autograd.grad(total, inputs)))
    assert all(all(map(torch.equal, results[0], other)) for other in results)


@pytest.mark.parametrize("scale", [1, 200])
def test_float32_scores_give_the_rounded_gradients_of_float64(scale):
    torch.manual_seed(0)
    lattices, single = Lattices.chains([3, 0, 9], 5), (torch.randn(60), scale * torch.randn(5, 5))
    found = []
    for dtype in (torch.float32, torch.float64):
        inputs = [tensor.to(dtype).requires_grad_() for tensor in single]
        found.append(torch.autograd.grad(lattices.log_partition(*inputs).sum(), inputs))
    torch.testing.assert_close(found[0], [gradient.float() for gradient in found[1]])


def test_chains_keep_forbidden_and_faint_arcs_exact():
    scores = torch.tensor([0, -math.inf, -2000, 0, 0, -30], dtype=torch.float64)
    transitions = torch.tensor([[0, -90.0], [5, 0]], dtype=torch.float64)
    chains = Lattices.chains([3], 2)
    paths = path_scores(chains, next(all_paths(chains)), scores, transitions)
    assert chains.log_partition(scores, transitions) == pytest.approx(paths.logsumexp(0).item())
    wanted = [1, 0, 0, 1, 1, math.exp(-35)]
    assert chains.marginals(scores, transitions).tolist() == pytest.approx(wanted, rel=1e-9, abs=0)
    with pytest.raises(LatticeError, match="no path"):
        chains.log_partition(scores.index_fill(0, torch.tensor(0), -math.inf), transitions)


def test_ties_do_not_blow_up_nbest():
    lattices = Lattices.chains([300], 5)
    (paths,) = lattices.nbest(torch.zeros(1500), torch.zeros(5, 5), 20)
    assert len({tuple(path.arcs) for path in paths}) == 20


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        (([0, 1], [1, 0], [0, 0]), "cycle"),
        (([0], [0], [0]), "cycle"),
        (([-1], [1], [0]), "out of range"),
        (([0], [2**40], [0]), "out of range"),
        (([0], [1], [2]), "label outside"),
        (([0], [1], [-1]), "label outside"),
        (([0, 2], [1, 3], [0, 0]), "no path"),
        (([0, 1], [1], [0]), "differ in number"),
        (([0], [1], [0], [2, -1]), "add up"),
        (([0.5], [1], [0]), "integers"),
        (([[0]], [[1]], [[0]]), "integers"),
        ((None, [1], [0]), "integers"),
    ],
)
def test_malformed_lattices_are_refused(arrays, cause):
    with pytest.raises(LatticeError, match=cause):
        Lattices(*arrays, n_labels=2)


@pytest.mark.parametrize("method", ["viterbi", "log_partition", "marginals"])
@pytest.mark.parametrize(
    ("scores", "transitions", "cause"),
    [
        (torch.zeros(3), torch.zeros(2, 2), r"\(3,\).*\(4,\)"),
        (torch.zeros(4), torch.zeros(2, 3), r"\(2, 3\).*\(2, 2\)"),
        (torch.zeros(4, dtype=torch.long), torch.zeros(2, 2), "float tensor"),
        ([0.0] * 4, torch.zeros(2, 2), "float tensor"),
        (torch.tensor([0, math.nan, 0, 0]), torch.zeros(2, 2), "NaN"),
        (torch.zeros(4), torch.full((2, 2), math.inf), "NaN or"),
        (torch.zeros(4), torch.full((2, 2), -math.inf), "no path"),
    ],
)
def test_unfit_scores_are_refused(method, scores, transitions, cause):
    with pytest.raises(LatticeError, match=cause):
        getattr(Lattices.chains([2], 2), method)(scores, transitions)


@given(st.lists(st.tuples(*[st.integers(-1, 4)] * 3), max_size=6))
def test_any_arrays_give_an_error_or_a_true_path(arcs):
    try:
        lattices = Lattices(*np.array(arcs, dtype=int).reshape(-1, 3).T, n_labels=4)
    except LatticeError:
        return
    (path,) = lattices.viterbi(torch.zeros(len(arcs)), torch.zeros(4, 4))
    assert path in next(all_paths(lattices))
