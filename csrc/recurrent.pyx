"""The elementwise half of an LSTM step, for 8-bit states.

Each sentence is one row and goes through the same instructions wherever it stands, so its
result does not depend on the rest of the batch.
"""

from libc.stdint cimport int8_t, int32_t, int64_t

cdef extern from "network.h" nogil:
    """
    template <class... Arguments> static void widest_cell(Arguments... arguments) {
        widest([&](auto) { lstm_cell(arguments...); });
    }
    """
    void lstm_cell "widest_cell"(int8_t* state, float* cell, const int32_t* products, const float* scales,
                   const float* inputs, Py_ssize_t n)


def lstm_step(int8_t[:, ::1] states, float[:, ::1] cells, const int32_t[:, ::1] products,
              const float[::1] scales, const float[:, ::1] inputs, const int64_t[::1] rows):
    """Row i's gates are products[i] * scales + inputs[rows[i]]. Writes `states` and `cells`."""
    cdef Py_ssize_t i, n = rows.shape[0], hidden = states.shape[1]
    if not (states.shape[0] == cells.shape[0] == products.shape[0] == n and cells.shape[1] == hidden
            and products.shape[1] == scales.shape[0] == inputs.shape[1] == 4 * hidden > 0):
        raise ValueError("the arrays of an LSTM step differ in shape")
    for i in range(n):
        if not 0 <= rows[i] < inputs.shape[0]:
            raise ValueError(f"input row {rows[i]} is out of range")
    with nogil:
        for i in range(n):
            lstm_cell(&states[i, 0], &cells[i, 0], &products[i, 0], &scales[0], &inputs[rows[i], 0], hidden)
