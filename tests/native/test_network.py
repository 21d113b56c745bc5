import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from gecnn._native import network
from gecnn.scorers.quantised import Quantised

sizes = st.sampled_from([1, 3, 32, 70])
batches = st.sampled_from([0, 1, 2, 7, 500])
few = settings(max_examples=25)


def eight_bit(random, n, width):
    values = random.integers(-127, 128, (n, width), np.int8)
    return values, random.uniform(0.001, 0.01, n).astype(np.float32)


def dense(values, scales):
    return values * scales[:, None].astype(np.float64)


@few
@given(batches, sizes, sizes)
def test_integer_products_are_exact(n, inputs, outputs):
    random = np.random.default_rng(n)
    weights, rows = eight_bit(random, outputs, inputs), eight_bit(random, n, inputs)
    bias = random.random(outputs, np.float32)
    sums = (rows[0].astype(int) @ weights[0].T).astype(np.float32)
    found = network.IntegerMatrix(*weights).apply(*rows, bias, 3)
    assert np.array_equal(found, sums * rows[1][:, None] * weights[1] + bias)
    picked = random.integers(0, outputs, n)
    pairs = network.products(rows[0], np.arange(n), weights[0], picked)
    assert np.array_equal(pairs, sums[np.arange(n), picked])


@few
@given(batches, sizes)
def test_rows_are_quantised_as_numpy_does_it(n, width):
    random = np.random.default_rng(n)
    rows, factors = random.standard_normal((n, width), np.float32), random.random(width, np.float32)
    values, scales = network.quantised(rows, factors)
    expected = Quantised.of(rows * factors)
    assert np.array_equal(values, expected.values)
    assert np.array_equal(scales, expected.scales)


@few
@given(batches, sizes, sizes, sizes)
def test_float_products_join_their_parts_and_ignore_the_batch(n, left, right, outputs):
    random = np.random.default_rng(n)
    weights = random.standard_normal((outputs, left + right), np.float32)
    bias, floats = random.random(outputs, np.float32), random.random((n, left), np.float32)
    matrix, (values, scales) = network.FloatMatrix(weights, bias), eight_bit(random, n, right)
    found = matrix.apply([floats, (values, scales)], 3)
    wanted = np.hstack([floats, dense(values, scales)]) @ weights.T + bias
    np.testing.assert_allclose(found, wanted, atol=1e-4)
    assert np.array_equal(matrix.apply([floats[-1:], (values[-1:], scales[-1:])], 1), found[-1:])


@few
@given(batches, sizes, sizes, st.sampled_from([1, 2, 8]))
def test_convolved_products_stop_at_their_owners(n, width, outputs, reach):
    random = np.random.default_rng(n)
    weights, bias = eight_bit(random, outputs, 3 * width), random.random(outputs, np.float32)
    states, owners = random.standard_normal((n, width), np.float32), np.arange(n) // 5
    rounded, matrix = np.rint(states * 64).clip(-127, 127), network.IntegerMatrix(*weights)
    rows = np.zeros((n, 3, width), np.int8)
    for i in range(n):
        for part, other in enumerate((i, i - reach, i + reach)):
            rows[i, part] = rounded[other] if other < n and other // 5 == owners[i] else 0
    wanted = matrix.apply(rows.reshape(n, 3 * width), np.full(n, 1 / 127, np.float32), bias, 1)
    assert np.array_equal(matrix.convolve(states, 64, owners, reach, bias, 3), wanted)


@few
@given(batches, sizes, sizes)
def test_products_of_pairs_are_those_of_joined_states(n, width, hidden):
    random = np.random.default_rng(n)
    (values, scales), second = (
        eight_bit(random, 2 * hidden, 2 * width),
        eight_bit(random, 9, hidden),
    )
    biases = random.random(2 * hidden, np.float32), random.random(9, np.float32)
    halves = [network.IntegerMatrix(half.copy(), scales) for half in np.hsplit(values, 2)]
    before, after = (eight_bit(random, n, width)[0] for _ in "12")
    ends, top = np.stack([np.arange(n), random.permutation(n)]), network.IntegerMatrix(*second)
    found = network.gated_pairs(*halves, biases[0], top, biases[1], before, after, ends, 3)
    for own, rows in zip(found, ends, strict=True):
        mixed = np.hstack([before, after[rows]]) / 127 @ dense(values, scales).T + biases[0]
        inner = network.gate_halves(mixed.astype(np.float32))
        error = np.abs(own - (inner @ dense(*second).T + biases[1]))
        half_steps = np.abs(inner).max(1, keepdims=True) / 250
        assert (error <= half_steps * np.abs(dense(*second)).sum(1) + 1e-5).all()


@few
@given(batches, sizes)
def test_normalised_rows_follow_pytorch(n, width):
    rows = 30 * np.random.default_rng(n).standard_normal((n, width), np.float32)
    tensor = torch.from_numpy(rows)
    np.testing.assert_allclose(network.log_softmax(rows), tensor.log_softmax(1), atol=1e-4)
    wanted = torch.nn.functional.layer_norm(tensor, (width,))
    np.testing.assert_allclose(network.layer_norm(rows, 1e-5), wanted, atol=1e-4)


def test_gates_follow_silu_to_the_extremes():
    gates = np.r_[np.linspace(-30, 30, 999), -1e30, -800, 800].astype(np.float32)
    found = network.gate_halves(np.r_[np.ones_like(gates), gates][None])[0]
    wanted = torch.nn.functional.silu(torch.from_numpy(gates).double())
    np.testing.assert_allclose(found, wanted, rtol=5e-7, atol=1e-30)


@few
@given(st.lists(st.integers(0, 9), max_size=15), sizes, st.booleans())
def test_the_lstm_follows_pytorch(lengths, hidden, forwards):
    random = np.random.default_rng(hidden)
    values, scales = eight_bit(random, 4 * hidden, hidden)
    scales /= hidden**0.5
    inputs = random.standard_normal((5, 4 * hidden), np.float32)
    rows, counts = random.integers(0, 5, sum(lengths)), np.array(lengths, np.int64)
    found = network.lstm(network.IntegerMatrix(values, scales), inputs, rows, counts, forwards, 2)
    peer = torch.nn.LSTM(4 * hidden, hidden, bias=False).requires_grad_(False)
    peer.weight_ih_l0[:] = torch.eye(4 * hidden)
    peer.weight_hh_l0[:] = torch.from_numpy(dense(values, scales))
    assert found.shape == (len(rows), hidden)
    for places in filter(len, np.split(np.arange(len(rows)), counts.cumsum())):
        order = places if forwards else places[::-1]
        wanted = peer(torch.from_numpy(inputs[rows[order]]))[0]
        np.testing.assert_allclose(found[order] / 127, wanted, atol=0.02)


def test_arrays_that_do_not_fit_are_refused():
    values, scales = eight_bit(np.random.default_rng(0), 8, 2)
    matrix, inputs, one = (
        network.IntegerMatrix(values, scales),
        np.zeros((1, 8), np.float32),
        np.ones(1, np.int64),
    )
    for call in (
        lambda: network.IntegerMatrix(values, scales[1:]),
        lambda: matrix.apply(values, scales, scales[1:], 1),
        lambda: network.gated(matrix, scales, matrix, scales, values, scales, 1),
        lambda: network.lstm(matrix, inputs, one, one, True, 1),
        lambda: network.lstm(matrix, inputs, 0 * one, 2 * one, True, 1),
        lambda: matrix.convolve(inputs, 1, one, 1, scales, 1),
        lambda: network.gated_pairs(
            matrix, matrix, scales, matrix, scales, values, values, one[None], 1
        ),
        lambda: network.embed(values, scales, np.full((1, 6), 8, np.int32)),
        lambda: network.products(values, -one, values, one),
        lambda: network.FloatMatrix(inputs, scales[:1]).apply([(values, scales)], 1),
    ):
        with pytest.raises(ValueError, match=r"differ in shape|is outside"):
            call()


@pytest.mark.parametrize("level", ["baseline", "avx2", "avxvnni"])
def test_older_processors_pass_too(level):
    files = [
        __file__,
        *(Path(__file__).parents[1] / name for name in ("lattice", "english/test_search.py")),
    ]
    chosen = "products or rows_follow or silu or lstm or long_chains or plain_scan"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-k", chosen, *files],
        env=os.environ | {"GECNN_VECTORS": level},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout
