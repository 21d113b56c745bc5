/* The layers of network.pyx, which checks every bound. */
#pragma once
#include "integers.h"
#include "threads.h"
#include "vector.h"

constexpr int BLOCK_ROWS = 16 * TILE;
constexpr float LEVELS = 127;

/* task(first, last) for a run of rows on each thread. Few rows start no thread. */
template <class Task> static void share_rows(ptrdiff_t n, int threads, const Task &task) {
    if (!n) return;
    const ptrdiff_t most = n > 4 * BLOCK_ROWS ? std::max(threads, 1) : 1;
    const ptrdiff_t size = round_up((n + most - 1) / most, BLOCK_ROWS);
    share_out((n + size - 1) / size, most, [&](ptrdiff_t i) { task(i * size, std::min((i + 1) * size, n)); });
}

/* The sum's last bits hold the nearest whole number. */
static INLINE int8_t rounded(float x) { return int8_t(same_bits<int32_t>(x + 0x1.8p23f)); }

/* Rounds a row to 8 bits, and returns its scale. */
static INLINE float quantise(int8_t *out, const float *row, ptrdiff_t n) {
    int32_t top = same_bits<int32_t>(1e-8f); /* Positive floats are in the order of their bits. */
    for (ptrdiff_t j = 0; j < n; j++) top = larger(top, same_bits<int32_t>(row[j]) & INT32_MAX);
    float scale = same_bits<float>(top) / LEVELS;
    SIMD
    for (ptrdiff_t j = 0; j < n; j++) out[j] = rounded(row[j] / scale);
    return scale;
}

static void quantise_rows(int8_t *out, float *scales, const float *rows, const float *factors, ptrdiff_t n,
                          ptrdiff_t width) {
    Aligned<float> spare(width);
    widest([&](auto) {
        float *scaled = spare.data();
        for (ptrdiff_t i = 0; i < n; i++) {
            const float *row = rows + i * width;
            SIMD
            for (ptrdiff_t j = 0; j < width; j++) scaled[j] = row[j] * factors[j];
            scales[i] = quantise(out + i * width, scaled, width);
        }
    });
}

static void apply_integer(const IntegerWeights &weights, const float *bias, const int8_t *rows,
                          const float *scales, ptrdiff_t n, float *out, int threads) {
    share_rows(n, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Tile tile(weights);
        widest([&](auto) {
            for (ptrdiff_t i = first; i < last; i += TILE) {
                int size = std::min<ptrdiff_t>(TILE, last - i);
                tile.multiply(rows + i * weights.n_inputs, size);
                for (int r = 0; r < size; r++) tile.scale(out + (i + r) * weights.n_outputs, r, scales[i + r], bias);
            }
        });
    });
}

/* A linear layer on each row and the rows `reach` before and after it that have the same owner.
   The rows are multiplied by `factor`, rounded, and clipped to 8 bits. */
static void convolve_integer(const IntegerWeights &weights, const float *bias, const float *rows, float factor,
                             const int64_t *owners, ptrdiff_t reach, ptrdiff_t n, float *out, int threads) {
    const ptrdiff_t width = weights.n_inputs / 3;
    std::vector<int8_t> bytes(n * width);
    widest([&](auto) {
        int8_t *own = bytes.data();
        const ptrdiff_t size = n * width;
        const float *values = rows, times = factor;
        SIMD
        for (ptrdiff_t k = 0; k < size; k++) own[k] = rounded(-larger(-larger(values[k] * times, -LEVELS), -LEVELS));
    });
    share_rows(n, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Tile tile(weights);
        widest([&](auto) {
            for (ptrdiff_t i = first; i < last; i += TILE) {
                int size = std::min<ptrdiff_t>(TILE, last - i);
                for (int r = 0; r < size; r++) {
                    int8_t *part = tile.row(r);
                    for (ptrdiff_t other : {i + r, i + r - reach, i + r + reach}) {
                        if (other >= 0 && other < n && owners[other] == owners[i + r])
                            memcpy(part, &bytes[other * width], width);
                        else memset(part, 0, width);
                        part += width;
                    }
                }
                tile.multiply(size);
                for (int r = 0; r < size; r++) tile.scale(out + (i + r) * weights.n_outputs, r, 1 / LEVELS, bias);
            }
        });
    });
}

/* The sum of term(0) to term(n - 1), in the same order with every width of vector. */
template <class Term> static INLINE float sum_over(ptrdiff_t n, const Term &term) {
    constexpr int LANES = 16;
    float lanes[LANES] = {};
    ptrdiff_t j = 0;
    for (; j + LANES <= n; j += LANES) {
        SIMD
        for (int w = 0; w < LANES; w++) lanes[w] += term(j + w);
    }
    float total = 0;
    for (; j < n; j++) total += term(j);
    for (int w = 0; w < 4; w++) total += (lanes[w] + lanes[w + 8]) + (lanes[w + 4] + lanes[w + 12]);
    return total;
}

static void normalise_rows(float *out, const float *rows, ptrdiff_t n, ptrdiff_t width, float epsilon) {
    widest([&](auto) {
        for (ptrdiff_t i = 0; i < n; i++) {
            const float *row = rows + i * width;
            float *own = out + i * width, mean = sum_over(width, [=](ptrdiff_t j) { return row[j]; }) / width;
            float squares = sum_over(width, [=](ptrdiff_t j) { return (row[j] - mean) * (row[j] - mean); });
            float scale = 1 / sqrtf(squares / width + epsilon);
            SIMD
            for (ptrdiff_t j = 0; j < width; j++) own[j] = (row[j] - mean) * scale;
        }
    });
}

static void log_softmax_rows(float *out, const float *rows, ptrdiff_t n, ptrdiff_t width) {
    const ptrdiff_t padded = round_up(width, 16); /* So that the costly loop has no tail. */
    Aligned<float> spare(padded);
    std::fill_n(spare.data(), padded, -INFINITY);
    widest([&](auto) {
        float *shifted = spare.data();
        for (ptrdiff_t i = 0; i < n; i++) {
            std::copy_n(rows + i * width, width, shifted);
            float *own = out + i * width, top = largest(shifted, padded);
            float total = logf(sum_over(padded, [=](ptrdiff_t j) { return vector_exp(shifted[j] - top); }));
            SIMD
            for (ptrdiff_t j = 0; j < width; j++) own[j] = shifted[j] - top - total;
        }
    });
}

/* The first half of a row times the SiLU of the second. `out` may be the row itself. */
static INLINE void gate_row(float *out, const float *row, ptrdiff_t half) {
    SIMD
    for (ptrdiff_t j = 0; j < half; j++) {
        float gate = row[half + j] > -87 ? row[half + j] : 0; /* Where SiLU is 0, and exp overflows. */
        out[j] = row[j] * (gate / (1 + vector_exp(-gate)));
    }
}

static void gate_rows(float *out, const float *rows, ptrdiff_t n, ptrdiff_t half) {
    widest([&](auto) {
        for (ptrdiff_t i = 0; i < n; i++) gate_row(out + i * half, rows + 2 * i * half, half);
    });
}

/* second(values * silu(gates)), where `first` gives the values and then the gates. */
static void apply_gated(const IntegerWeights &first_weights, const float *first_bias,
                        const IntegerWeights &second_weights, const float *second_bias,
                        const int8_t *rows, const float *scales, ptrdiff_t n, int8_t *out,
                        float *out_scales, int threads) {
    const ptrdiff_t inputs = first_weights.n_inputs, hidden = second_weights.n_inputs;
    const ptrdiff_t outputs = second_weights.n_outputs;
    share_rows(n, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Tile mix(first_weights), top(second_weights);
        Aligned<float> spare(std::max(2 * hidden, outputs));
        widest([&](auto) {
            float *values = spare.data(), inner[TILE];
            for (ptrdiff_t i = first; i < last; i += TILE) {
                int size = std::min<ptrdiff_t>(TILE, last - i);
                mix.multiply(rows + i * inputs, size);
                for (int r = 0; r < size; r++) {
                    mix.scale(values, r, scales[i + r], first_bias);
                    gate_row(values, values, hidden);
                    inner[r] = quantise(top.row(r), values, hidden);
                }
                top.multiply(size);
                for (int r = 0; r < size; r++) {
                    top.scale(values, r, inner[r], second_bias);
                    out_scales[i + r] = quantise(out + (i + r) * outputs, values, outputs);
                }
            }
        });
    });
}

/* `apply_gated` in float32, for each of `n_ends` rows of `ends`, on the states before[i] beside
   after[ends[i]]. `left` and `right` are the first layer's halves, and take each state once. */
static void apply_gated_pairs(const IntegerWeights &left, const IntegerWeights &right, const float *first_bias,
                              const IntegerWeights &second, const float *second_bias, const int8_t *before,
                              const int8_t *after, const int64_t *ends, ptrdiff_t n_ends, ptrdiff_t n,
                              float *out, int threads) {
    const ptrdiff_t inputs = left.n_inputs, hidden = second.n_inputs, outputs = second.n_outputs;
    share_rows(n_ends ? n : 0, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Tile lefts(left), rights(right), top(second);
        Aligned<float> spare(2 * hidden);
        /* The products of recent tiles of `after`. Ends that run on with their rows never miss. */
        constexpr int KEPT = 4;
        Aligned<int32_t> kept(KEPT * TILE * right.width);
        ptrdiff_t held[KEPT] = {-1, -1, -1, -1};
        widest([&](auto) {
            const float *scales = left.scales.data();
            float *values = spare.data(), inner[TILE];
            for (ptrdiff_t i = first; i < last; i += TILE) {
                int size = std::min<ptrdiff_t>(TILE, last - i);
                lefts.multiply(before + i * inputs, size);
                for (ptrdiff_t k = 0; k < n_ends; k++) {
                    for (int r = 0; r < size; r++) {
                        const ptrdiff_t end = ends[k * n + i + r], number = end / TILE;
                        int32_t *slot = kept.data() + number % KEPT * TILE * right.width;
                        if (held[number % KEPT] != number) {
                            held[number % KEPT] = number;
                            rights.multiply(after + number * TILE * inputs, std::min<ptrdiff_t>(TILE, n - number * TILE));
                            std::copy_n(rights.products(0), TILE * right.width, slot);
                        }
                        const int32_t *one = lefts.products(r), *other = slot + end % TILE * right.width;
                        SIMD
                        for (ptrdiff_t j = 0; j < 2 * hidden; j++)
                            values[j] = float(one[j] + other[j]) * (1 / LEVELS) * scales[j] + first_bias[j];
                        gate_row(values, values, hidden);
                        inner[r] = quantise(top.row(r), values, hidden);
                    }
                    top.multiply(size);
                    for (int r = 0; r < size; r++) top.scale(out + (k * n + i + r) * outputs, r, inner[r], second_bias);
                }
            }
        });
    });
}

/* The 7/6 Pade approximant, within 1e-4 of tanh. */
static INLINE float quick_tanh(float x) {
    x = x < -4.9f ? -4.9f : x;
    x = x > 4.9f ? 4.9f : x;
    float s = x * x;
    return x * (135135.f + s * (17325.f + s * (378.f + s))) /
           (135135.f + s * (62370.f + s * (3150.f + s * 28.f)));
}

static INLINE float quick_sigmoid(float x) { return 0.5f + 0.5f * quick_tanh(0.5f * x); }

/* One LSTM step of one sentence. Gates are in PyTorch's order: input, forget, cell, output. */
static INLINE void lstm_cell(int8_t *__restrict state, float *__restrict cell,
                             const int32_t *__restrict products, const float *__restrict scales,
                             const float *__restrict inputs, ptrdiff_t n) {
#define GATE(g) (products[g * n + j] * scales[g * n + j] + inputs[g * n + j])
    SIMD
    for (ptrdiff_t j = 0; j < n; j++)
        cell[j] = quick_sigmoid(GATE(1)) * cell[j] + quick_sigmoid(GATE(0)) * quick_tanh(GATE(2));
    SIMD
    for (ptrdiff_t j = 0; j < n; j++)
        state[j] = int8_t(int(LEVELS * quick_sigmoid(GATE(3)) * quick_tanh(cell[j]) + 128.5f) - 128);
#undef GATE
}

/* Sentences come longest first. A tile of them runs to its end while its states are in cache. */
static void run_lstm(const IntegerWeights &weights, const float *inputs, const int64_t *rows,
                     const int64_t *starts, const int64_t *sizes, ptrdiff_t n_sentences, int stride,
                     int8_t *out, int threads) {
    const ptrdiff_t hidden = weights.n_inputs;
    std::vector<float> scales(weights.scales);
    for (float &scale : scales) scale /= LEVELS;
    share_out((n_sentences + TILE - 1) / TILE, threads, [&](ptrdiff_t share) {
        Tile tile(weights);
        Aligned<float> cells(TILE * hidden);
        widest([&](auto) {
            const ptrdiff_t first = share * TILE;
            int running = std::min<ptrdiff_t>(TILE, n_sentences - first);
            for (ptrdiff_t step = 0; step < sizes[first]; step++) {
                while (sizes[first + running - 1] <= step) running--;
                if (step) tile.multiply(running);
                for (int r = 0; r < running; r++) {
                    ptrdiff_t place = starts[first + r] + stride * step;
                    lstm_cell(tile.row(r), cells.data() + r * hidden, tile.products(r), scales.data(),
                              inputs + rows[place] * 4 * hidden, hidden);
                    memcpy(out + place * hidden, tile.row(r), hidden);
                }
            }
        });
    });
}

/* Each bag's pieces, summed and divided by the root of their number, plus its last id. 0 pads. */
static void embed_bags(const int8_t *table, const float *scales, ptrdiff_t width, const int32_t *bags,
                       ptrdiff_t n, int bag_size, int8_t *out, float *out_scales) {
    Aligned<float> spare(2 * width);
    widest([&](auto) {
        float *sum = spare.data(), *piece = sum + width;
        for (ptrdiff_t i = 0; i < n; i++) {
            const int32_t *bag = bags + i * bag_size;
            int n_pieces = bag_size - 1 - std::count(bag, bag + bag_size - 1, 0);
            /* The table is too large for the nearer caches. */
            for (int k = 0; i + 2 < n && k < bag_size; k++)
                for (ptrdiff_t j = 0, id = bag[2 * bag_size + k]; id && j < width; j += 64) PREFETCH(table + id * width + j);
            std::fill_n(sum, width, 0.f);
            for (int k = 0; k < bag_size; k++) {
                if (!bag[k]) continue;
                float weight = k < bag_size - 1 ? 1 / sqrtf(n_pieces) : 1, scale = scales[bag[k]];
                const int8_t *row = table + bag[k] * width;
                SIMD
                for (ptrdiff_t j = 0; j < width; j++) piece[j] = row[j] * scale;
                SIMD
                for (ptrdiff_t j = 0; j < width; j++) sum[j] += weight * piece[j];
            }
            out_scales[i] = quantise(out + i * width, sum, width);
        }
    });
}

static void row_products(const int8_t *left, const int64_t *left_rows, const int8_t *right,
                         const int64_t *right_rows, ptrdiff_t width, ptrdiff_t n, float *out) {
    widest([&](auto) {
        for (ptrdiff_t i = 0; i < n; i++) {
            const int8_t *a = left + left_rows[i] * width, *b = right + right_rows[i] * width;
            int32_t sum = 0;
            for (ptrdiff_t j = 0; j < width; j++) sum += int16_t(a[j]) * int16_t(b[j]);
            out[i] = sum;
        }
    });
}

/* Columns of an input: floats, or 8-bit rows if it has scales. */
struct Part {
    const void *values;
    const float *scales;
    ptrdiff_t width;
};

/* float32 weights. Each output is summed in the order of the inputs, whatever the batch. */
struct FloatWeights {
    ptrdiff_t n_outputs = 0, n_inputs = 0;
    Aligned<float> packed, bias; /* [panel][n_inputs][panel's outputs] */

    /* As many outputs as keep TILE rows of sums in the registers. */
    static constexpr int panel(int bytes) { return bytes == 64 ? 64 : bytes / 2; }

    void assign(const float *values, const float *biases, ptrdiff_t outputs, ptrdiff_t inputs) {
        n_outputs = outputs, n_inputs = inputs;
        packed = Aligned<float>(round_up(outputs, PANEL) * inputs);
        bias = Aligned<float>(round_up(outputs, PANEL));
        std::copy_n(biases, outputs, bias.data());
        int size = 0;
        widest([&](auto bytes) { size = panel(bytes); });
        for (ptrdiff_t j = 0; j < outputs; j++) {
            float *column = packed.data() + j / size * size * inputs + j % size;
            for (ptrdiff_t k = 0; k < inputs; k++) column[k * size] = values[j * inputs + k];
        }
    }

    /* The first N vectors of a panel of outputs, or fewer if the outputs end, for TILE rows. */
    template <int BYTES, int N = 4 * panel(BYTES) / BYTES>
    INLINE void multiply(const float *rows, ptrdiff_t j, float *out) const {
        constexpr int W = BYTES / 4, SIZE = panel(BYTES);
        if constexpr (N > 1)
            if (j + (N - 1) * W >= n_outputs) return multiply<BYTES, N - 1>(rows, j, out);
        const float *next = packed.data() + j * n_inputs;
        float sums[TILE * N][W];
        UNROLL
        for (int v = 0; v < TILE * N; v++) {
            SIMD
            for (int w = 0; w < W; w++) sums[v][w] = bias.data()[j + v % N * W + w];
        }
        for (ptrdiff_t k = 0; k < n_inputs; k++, next += SIZE) {
            UNROLL
            for (int v = 0; v < TILE * N; v++) {
                float input = rows[v / N * n_inputs + k];
                SIMD
                for (int w = 0; w < W; w++) sums[v][w] += input * next[v % N * W + w];
            }
        }
        UNROLL
        for (int v = 0; v < TILE * N; v++) {
            SIMD
            for (int w = 0; w < W; w++) out[v / N * SIZE + v % N * W + w] = sums[v][w];
        }
    }
};

/* Rows `first` to `last` of the parts, side by side. */
static INLINE void join_rows(float *row, const std::vector<Part> &parts, ptrdiff_t first, ptrdiff_t last) {
    for (ptrdiff_t i = first; i < last; i++)
        for (const Part part : parts) {
            if (part.scales) {
                const int8_t *values = static_cast<const int8_t *>(part.values) + i * part.width;
                float scale = part.scales[i];
                SIMD
                for (ptrdiff_t k = 0; k < part.width; k++) row[k] = values[k] * scale;
            } else {
                std::copy_n(static_cast<const float *>(part.values) + i * part.width, part.width, row);
            }
            row += part.width;
        }
}

static void apply_float(const FloatWeights &weights, const std::vector<Part> &parts, ptrdiff_t n,
                        float *out, int threads) {
    const ptrdiff_t inputs = weights.n_inputs, outputs = weights.n_outputs;
    share_rows(n, threads, [&](ptrdiff_t start, ptrdiff_t stop) {
        Aligned<float> joined(std::min<ptrdiff_t>(round_up(stop - start, TILE), BLOCK_ROWS) * inputs);
        widest([&](auto bytes) {
            constexpr int BYTES = decltype(bytes)::value, SIZE = FloatWeights::panel(BYTES);
            float sums[TILE * SIZE];
            for (ptrdiff_t first = start; first < stop; first += BLOCK_ROWS) {
                const ptrdiff_t last = std::min<ptrdiff_t>(first + BLOCK_ROWS, stop);
                join_rows(joined.data(), parts, first, last);
                for (ptrdiff_t j = 0; j < outputs; j += SIZE)
                    for (ptrdiff_t i = first; i < last; i += TILE) {
                        weights.multiply<BYTES>(joined.data() + (i - first) * inputs, j, sums);
                        for (int r = 0; r < std::min<ptrdiff_t>(TILE, last - i); r++) {
                            float *row = out + (i + r) * outputs + j;
                            /* A copy of known size is a few moves, and not a call. */
                            if (j + SIZE <= outputs) memcpy(row, sums + r * SIZE, sizeof(float) * SIZE);
                            else std::copy_n(sums + r * SIZE, outputs - j, row);
                        }
                    }
            }
        });
    });
}
