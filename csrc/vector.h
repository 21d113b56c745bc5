/* The inner loops. Rows are padded to LANES, so that compilers vectorise them with no tail. */
#pragma once
#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* One copy for each instruction set, chosen at load time, where the platform can do that. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define WIDEST __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#if __GNUC__ < 12
#undef WIDEST
#define WIDEST __attribute__((target_clones("avx512f", "avx2", "default")))
#endif
#else
#define WIDEST
#endif

#if defined(__GNUC__)
#define KEEP_LOOP _Pragma("GCC unroll 1") /* Unrolled first, a max loop stays scalar. */
#define count_bits __builtin_popcountll
#else
#define KEEP_LOOP
static inline int count_bits(uint64_t x) {
    int n = 0;
    for (; x; x &= x - 1) n++;
    return n;
}
#endif

enum { LANES = 16 };

/* out[j] = max over k of values[k] + matrix[rows[k], j] */
template <typename Real>
WIDEST static void max_rows(Real *__restrict out, const Real *__restrict matrix, ptrdiff_t width,
                            const int *rows, const Real *values, int n) {
    for (ptrdiff_t block = 0; block < width; block += LANES) {
        Real best[LANES];
        for (int j = 0; j < LANES; j++) best[j] = -INFINITY;
        for (int k = 0; k < n; k++) {
            const Real *row = matrix + rows[k] * width + block;
            KEEP_LOOP
            for (int j = 0; j < LANES; j++) {
                Real sum = values[k] + row[j];
                best[j] = best[j] > sum ? best[j] : sum;
            }
        }
        for (int j = 0; j < LANES; j++) out[block + j] = best[j];
    }
}

/* out[j] = sum over k of values[k] * matrix[rows[k], j] */
WIDEST static void sum_rows(double *__restrict out, const double *__restrict matrix,
                            ptrdiff_t width, const int *rows, const double *values, int n) {
    for (ptrdiff_t block = 0; block < width; block += LANES) {
        double sum[LANES] = {0};
        for (int k = 0; k < n; k++) {
            const double *row = matrix + rows[k] * width + block;
            KEEP_LOOP
            for (int j = 0; j < LANES; j++) sum[j] += values[k] * row[j];
        }
        for (int j = 0; j < LANES; j++) out[block + j] = sum[j];
    }
}

/* matrix[rows[k], j] += scale * values[k] * other[j] */
WIDEST static void add_outer(double *__restrict matrix, ptrdiff_t width, const int *rows,
                             const double *values, int n, const double *__restrict other,
                             double scale) {
    for (int k = 0; k < n; k++) {
        double *row = matrix + rows[k] * width, factor = scale * values[k];
        for (ptrdiff_t j = 0; j < width; j++) row[j] += factor * other[j];
    }
}

/* The indices in [first, last) whose mask lacks at most `limit` of `mask`'s bits, and the reverse. */
WIDEST static int close_masks(int *__restrict out, const uint64_t *__restrict masks, int first,
                              int last, uint64_t mask, int limit) {
    int n = 0;
    for (int i = first; i < last; i++)
        if (count_bits(mask & ~masks[i]) <= limit && count_bits(masks[i] & ~mask) <= limit)
            out[n++] = i;
    return n;
}

/* The 7/6 Pade approximant, within 1e-4 of tanh. */
static inline float quick_tanh(float x) {
    x = x < -4.9f ? -4.9f : x;
    x = x > 4.9f ? 4.9f : x;
    float s = x * x;
    return x * (135135.f + s * (17325.f + s * (378.f + s))) /
           (135135.f + s * (62370.f + s * (3150.f + s * 28.f)));
}

static inline float quick_sigmoid(float x) { return 0.5f + 0.5f * quick_tanh(0.5f * x); }

/* One LSTM step of one sentence. Gates are in PyTorch's order: input, forget, cell, output. */
WIDEST static void lstm_cell(int8_t *__restrict state, float *__restrict cell,
                             const int32_t *__restrict products, const float *__restrict scales,
                             const float *__restrict inputs, ptrdiff_t n) {
#define GATE(g) (products[g * n + j] * scales[g * n + j] + inputs[g * n + j])
    for (ptrdiff_t j = 0; j < n; j++) {
        cell[j] = quick_sigmoid(GATE(1)) * cell[j] + quick_sigmoid(GATE(0)) * quick_tanh(GATE(2));
        state[j] = (int8_t)((int)(127.f * quick_sigmoid(GATE(3)) * quick_tanh(cell[j]) + 128.5f) - 128);
    }
#undef GATE
}
