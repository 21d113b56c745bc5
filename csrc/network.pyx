"""The layers that checking runs: 8-bit and float32 products, embeddings and an LSTM.

An 8-bit row i stands for values[i] * scales[i]. Every row goes through the same instructions
wherever it stands, so its result depends neither on the rest of the batch nor on the threads.
Shapes and indices are checked here, and the loops are in network.h and integers.h.
Faults are ValueErrors.
"""

from libc.stdint cimport int8_t, int32_t, int64_t
from libcpp.vector cimport vector

import numpy as np

cdef extern from "network.h" nogil:
    cdef cppclass IntegerWeights:
        Py_ssize_t n_outputs, n_inputs
        void assign(const int8_t* values, const float* scales, Py_ssize_t outputs, Py_ssize_t inputs) except +

    cdef cppclass FloatWeights:
        Py_ssize_t n_outputs, n_inputs
        void assign(const float* values, const float* bias, Py_ssize_t outputs, Py_ssize_t inputs) except +

    cdef struct Part:
        const void* values
        const float* scales
        Py_ssize_t width

    void quantise_rows(int8_t* out, float* scales, const float* rows, const float* factors, Py_ssize_t n,
                       Py_ssize_t width) except +
    void apply_integer(const IntegerWeights&, const float* bias, const int8_t* rows, const float* scales,
                       Py_ssize_t n, float* out, int threads) except +
    void apply_gated(const IntegerWeights&, const float* bias, const IntegerWeights&, const float* bias,
                     const int8_t* rows, const float* scales, Py_ssize_t n, int8_t* out, float* out_scales,
                     int threads) except +
    void apply_gated_pairs(const IntegerWeights&, const IntegerWeights&, const float* bias, const IntegerWeights&,
                           const float* bias, const int8_t* before, const int8_t* after, const int64_t* ends,
                           Py_ssize_t n_ends, Py_ssize_t n, float* out, int threads) except +
    void convolve_integer(const IntegerWeights&, const float* bias, const float* rows, float factor,
                          const int64_t* owners, Py_ssize_t reach, Py_ssize_t n, float* out, int threads) except +
    void normalise_rows(float* out, const float* rows, Py_ssize_t n, Py_ssize_t width, float epsilon)
    void log_softmax_rows(float* out, const float* rows, Py_ssize_t n, Py_ssize_t width) except +
    void gate_rows(float* out, const float* rows, Py_ssize_t n, Py_ssize_t half)
    void run_lstm(const IntegerWeights&, const float* inputs, const int64_t* rows, const int64_t* starts,
                  const int64_t* sizes, Py_ssize_t n_sentences, int stride, int8_t* out, int threads) except +
    void embed_bags(const int8_t* table, const float* scales, Py_ssize_t width, const int32_t* bags,
                    Py_ssize_t n, int bag_size, int8_t* out, float* out_scales) except +
    void row_products(const int8_t* left, const int64_t* left_rows, const int8_t* right,
                      const int64_t* right_rows, Py_ssize_t width, Py_ssize_t n, float* out)
    void apply_float(const FloatWeights&, const vector[Part]&, Py_ssize_t n, float* out, int threads) except +

cdef enum:
    LONGEST_ROW = 1 << 15  # So that sums of products fit 32 bits.


cdef require(bint fits):
    if not fits:
        raise ValueError("the arrays of a layer differ in shape")


cdef require_rows(rows, Py_ssize_t n):
    array = np.asarray(rows)
    if array.size and not 0 <= array.min() <= array.max() < n:
        raise ValueError(f"a row is outside 0 to {n - 1}")


cdef class IntegerMatrix:
    cdef IntegerWeights weights

    def __cinit__(self, const int8_t[:, ::1] values, const float[::1] scales):
        """`values` is (outputs, inputs)."""
        require(values.shape[0] == scales.shape[0] and 0 < values.shape[1] <= LONGEST_ROW)
        self.weights.assign(&values[0, 0], &scales[0], values.shape[0], values.shape[1])

    def apply(self, const int8_t[:, ::1] rows, const float[::1] scales, const float[::1] bias, int threads):
        """float32 (rows, outputs)"""
        cdef Py_ssize_t n = rows.shape[0]
        require(rows.shape[1] == self.weights.n_inputs and scales.shape[0] == n
                and bias.shape[0] == self.weights.n_outputs)
        result = np.empty((n, self.weights.n_outputs), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            apply_integer(self.weights, &bias[0], &rows[0, 0], &scales[0], n, &out[0, 0], threads)
        return result

    def convolve(self, const float[:, ::1] rows, float factor, const int64_t[::1] owners, int reach,
                 const float[::1] bias, int threads):
        """float32 (rows, outputs), of each row beside those `reach` before and after it that have
        the same owner. Rows are multiplied by `factor` and clipped, and then 127 stands for 1."""
        cdef Py_ssize_t n = rows.shape[0]
        require(3 * rows.shape[1] == self.weights.n_inputs and owners.shape[0] == n
                and bias.shape[0] == self.weights.n_outputs)
        result = np.empty((n, self.weights.n_outputs), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            convolve_integer(self.weights, &bias[0], &rows[0, 0], factor, &owners[0], reach, n, &out[0, 0], threads)
        return result


def quantised(const float[:, ::1] rows, const float[::1] factors):
    """The 8-bit values and scales of the rows, with each column times its factor."""
    cdef Py_ssize_t n = rows.shape[0], width = rows.shape[1]
    require(factors.shape[0] == width)
    result = np.empty((n, width), np.int8), np.empty(n, np.float32)
    cdef int8_t[:, ::1] out = result[0]
    cdef float[::1] scales = result[1]
    with nogil:
        quantise_rows(&out[0, 0], &scales[0], &rows[0, 0], &factors[0], n, width)
    return result


def layer_norm(const float[:, ::1] rows, float epsilon):
    """Each row with mean 0 and variance 1."""
    result = np.empty((rows.shape[0], rows.shape[1]), np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        normalise_rows(&out[0, 0], &rows[0, 0], rows.shape[0], rows.shape[1], epsilon)
    return result


def log_softmax(const float[:, ::1] rows):
    result = np.empty((rows.shape[0], rows.shape[1]), np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        log_softmax_rows(&out[0, 0], &rows[0, 0], rows.shape[0], rows.shape[1])
    return result


def gate_halves(const float[:, ::1] rows):
    """The first half of each row times the SiLU of the second."""
    require(rows.shape[1] % 2 == 0)
    result = np.empty((rows.shape[0], rows.shape[1] // 2), np.float32)
    cdef float[:, ::1] out = result
    with nogil:
        gate_rows(&out[0, 0], &rows[0, 0], out.shape[0], out.shape[1])
    return result


def gated(IntegerMatrix first not None, const float[::1] first_bias, IntegerMatrix second not None,
          const float[::1] second_bias, const int8_t[:, ::1] rows, const float[::1] scales, int threads):
    """8-bit second(values * silu(gates)), where `first` gives the values and then the gates."""
    cdef Py_ssize_t n = rows.shape[0]
    require(rows.shape[1] == first.weights.n_inputs and scales.shape[0] == n
            and first_bias.shape[0] == first.weights.n_outputs == 2 * second.weights.n_inputs
            and second_bias.shape[0] == second.weights.n_outputs)
    result = np.empty((n, second.weights.n_outputs), np.int8), np.empty(n, np.float32)
    cdef int8_t[:, ::1] out = result[0]
    cdef float[::1] out_scales = result[1]
    with nogil:
        apply_gated(first.weights, &first_bias[0], second.weights, &second_bias[0], &rows[0, 0], &scales[0],
                    n, &out[0, 0], &out_scales[0], threads)
    return result


def gated_pairs(IntegerMatrix left not None, IntegerMatrix right not None, const float[::1] first_bias,
                IntegerMatrix second not None, const float[::1] second_bias, const int8_t[:, ::1] before,
                const int8_t[:, ::1] after, const int64_t[:, ::1] ends, int threads):
    """float32 (len(ends), rows, outputs): `gated` on the states before[i] beside after[ends[k, i]].

    `left` and `right` are the halves of the first layer, and have the same scales.
    """
    cdef Py_ssize_t n = before.shape[0]
    require(before.shape[1] == after.shape[1] == left.weights.n_inputs == right.weights.n_inputs
            and after.shape[0] == ends.shape[1] == n
            and first_bias.shape[0] == left.weights.n_outputs == right.weights.n_outputs
            == 2 * second.weights.n_inputs and second_bias.shape[0] == second.weights.n_outputs)
    require_rows(ends, n)
    result = np.empty((ends.shape[0], n, second.weights.n_outputs), np.float32)
    cdef float[:, :, ::1] out = result
    with nogil:
        apply_gated_pairs(left.weights, right.weights, &first_bias[0], second.weights, &second_bias[0],
                          &before[0, 0], &after[0, 0], &ends[0, 0], ends.shape[0], n, &out[0, 0, 0], threads)
    return result


def lstm(IntegerMatrix recurrent not None, const float[:, ::1] inputs, const int64_t[::1] rows,
         const int64_t[::1] sizes, bint forwards, int threads):
    """8-bit states (rows, hidden) of sentences that stand end to end, `sizes` places in each.

    The gates at place i get inputs[rows[i]]. A state of 127 stands for 1.
    """
    cdef Py_ssize_t n = rows.shape[0], hidden = recurrent.weights.n_inputs
    counts = np.array(sizes)
    require_rows(rows, inputs.shape[0])
    require_rows(counts, n + 1)
    require(inputs.shape[1] == recurrent.weights.n_outputs == 4 * hidden and counts.sum() == n)
    order = np.argsort(-counts)
    cdef const int64_t[::1] lengths = counts[order]
    cdef const int64_t[::1] starts = (np.cumsum(counts) - (counts if forwards else 1))[order]
    result = np.empty((n, hidden), np.int8)
    cdef int8_t[:, ::1] out = result
    with nogil:
        run_lstm(recurrent.weights, &inputs[0, 0], &rows[0], &starts[0], &lengths[0], lengths.shape[0],
                 1 if forwards else -1, &out[0, 0], threads)
    return result


def embed(const int8_t[:, ::1] table, const float[::1] scales, const int32_t[:, ::1] bags):
    """8-bit vectors: each bag's pieces over the root of their number, plus its last id. 0 pads."""
    cdef Py_ssize_t n = bags.shape[0], width = table.shape[1]
    require(table.shape[0] == scales.shape[0] and bags.shape[1] > 0)
    require_rows(bags, table.shape[0])
    result = np.empty((n, width), np.int8), np.empty(n, np.float32)
    cdef int8_t[:, ::1] out = result[0]
    cdef float[::1] out_scales = result[1]
    with nogil:
        embed_bags(&table[0, 0], &scales[0], width, &bags[0, 0], n, bags.shape[1], &out[0, 0], &out_scales[0])
    return result


def products(const int8_t[:, ::1] left, const int64_t[::1] left_rows, const int8_t[:, ::1] right,
             const int64_t[::1] right_rows):
    """float32: left[left_rows[i]] @ right[right_rows[i]] for each i."""
    cdef Py_ssize_t n = left_rows.shape[0]
    require(left.shape[1] == right.shape[1] <= LONGEST_ROW and right_rows.shape[0] == n)
    require_rows(left_rows, left.shape[0])
    require_rows(right_rows, right.shape[0])
    result = np.empty(n, np.float32)
    cdef float[::1] out = result
    with nogil:
        row_products(&left[0, 0], &left_rows[0], &right[0, 0], &right_rows[0], left.shape[1], n, &out[0])
    return result


cdef class FloatMatrix:
    cdef FloatWeights weights

    def __cinit__(self, const float[:, ::1] values, const float[::1] bias):
        """`values` is (outputs, inputs)."""
        require(values.shape[0] == bias.shape[0])
        self.weights.assign(&values[0, 0], &bias[0], values.shape[0], values.shape[1])

    def apply(self, parts, int threads):
        """float32 (rows, outputs). The parts stand side by side: float32 rows, or 8-bit (values, scales)."""
        cdef const float[:, ::1] floats
        cdef const int8_t[:, ::1] values
        cdef const float[::1] scales
        cdef vector[Part] listed
        cdef Py_ssize_t width = 0
        kept, sizes = tuple(parts), set()
        for part in kept:
            if isinstance(part, tuple):
                values, scales = part
                listed.push_back(Part(&values[0, 0], &scales[0], values.shape[1]))
                sizes |= {values.shape[0], scales.shape[0]}
            else:
                floats = part
                listed.push_back(Part(&floats[0, 0], NULL, floats.shape[1]))
                sizes.add(floats.shape[0])
            width += listed.back().width
        require(len(sizes) == 1 and width == self.weights.n_inputs)
        result = np.empty((sizes.pop(), self.weights.n_outputs), np.float32)
        cdef float[:, ::1] out = result
        with nogil:
            apply_float(self.weights, listed, out.shape[0], &out[0, 0], threads)
        return result
