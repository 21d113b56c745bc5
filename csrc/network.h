/* The layers of network.pyx, which checks every bound. */
#pragma once
#include "threads.h"
#include "vector.h"
#ifdef X86_LEVELS
#include <immintrin.h>
#endif

constexpr int TILE = 6;   /* Rows that are multiplied at once. */
constexpr int PANEL = 64; /* Outputs are padded to this, and 8-bit rows too. */
constexpr int SHARE_ROWS = 16 * TILE;
constexpr float LEVELS = 127;

/* task(first, last) for runs of rows. Threads start only where a run is not all there is. */
template <class Task> static void share_rows(ptrdiff_t n, int threads, const Task &task) {
    share_out((n + SHARE_ROWS - 1) / SHARE_ROWS, n > 4 * SHARE_ROWS ? threads : 1, [&](ptrdiff_t i) {
        task(i * SHARE_ROWS, std::min((i + 1) * SHARE_ROWS, n));
    });
}

/* Rounds a row to 8 bits, and returns its scale. */
static INLINE float quantise(int8_t *out, const float *row, ptrdiff_t n) {
    float top = 1e-8f;
    SIMD_MAX(top)
    for (ptrdiff_t j = 0; j < n; j++) top = top > fabsf(row[j]) ? top : fabsf(row[j]);
    float scale = top / LEVELS;
    SIMD /* The sum's last bits hold the nearest whole number. */
    for (ptrdiff_t j = 0; j < n; j++) out[j] = int8_t(same_bits<int32_t>(row[j] / scale + 0x1.8p23f));
    return scale;
}

/* 8-bit weights with a scale for each output. */
struct IntegerWeights {
    ptrdiff_t n_outputs = 0, n_inputs = 0, width = 0, depth = 0;
    std::vector<float> scales;
    Aligned<uint8_t> packed; /* For VNNI: [panel][depth / 4][PANEL][4], each weight plus 128. */
    Aligned<int16_t> plain;  /* Otherwise: [width][depth]. */

    void assign(const int8_t *values, const float *row_scales, ptrdiff_t outputs, ptrdiff_t inputs) {
        n_outputs = outputs, n_inputs = inputs;
        width = round_up(outputs, PANEL), depth = round_up(inputs, 32);
        scales.assign(row_scales, row_scales + outputs);
        if (LEVEL == VNNI) packed = Aligned<uint8_t>(width * depth);
        else plain = Aligned<int16_t>(width * depth);
        for (ptrdiff_t j = 0; j < outputs; j++) {
            const int8_t *row = values + j * inputs;
            if (LEVEL != VNNI) {
                std::copy_n(row, inputs, plain.data() + j * depth);
                continue;
            }
            uint8_t *column = packed.data() + j / PANEL * PANEL * depth + j % PANEL * 4;
            for (ptrdiff_t k = 0; k < inputs; k++) column[k / 4 * 4 * PANEL + k % 4] = row[k] + 128;
        }
    }
};

#ifdef X86_LEVELS
template <int ROWS>
FOR_VNNI static void multiply_packed(const IntegerWeights &weights, const int8_t *rows, int32_t *out) {
    const ptrdiff_t depth = weights.depth, width = weights.width;
    int32_t excess[ROWS];
    for (int r = 0; r < ROWS; r++) {
        int32_t sum = 0;
        for (ptrdiff_t k = 0; k < depth; k++) sum += rows[r * depth + k];
        excess[r] = 128 * sum;
    }
    const uint8_t *next = weights.packed.data();
    for (ptrdiff_t j = 0; j < width; j += PANEL) {
        __m512i sums[ROWS][4];
        UNROLL
        for (int r = 0; r < ROWS; r++) sums[r][0] = sums[r][1] = sums[r][2] = sums[r][3] = _mm512_set1_epi32(-excess[r]);
        for (ptrdiff_t k = 0; k < depth; k += 4, next += 4 * PANEL) {
            __m512i block[4];
            UNROLL
            for (int v = 0; v < 4; v++) block[v] = _mm512_load_si512(next + 64 * v);
            UNROLL
            for (int r = 0; r < ROWS; r++) {
                int32_t four;
                memcpy(&four, rows + r * depth + k, 4);
                __m512i inputs = _mm512_set1_epi32(four);
                UNROLL /* With the intrinsic, GCC copies every sum to another register and back. */
                for (int v = 0; v < 4; v++) asm("vpdpbusd %2, %1, %0" : "+v"(sums[r][v]) : "v"(block[v]), "v"(inputs));
            }
        }
        UNROLL
        for (int r = 0; r < ROWS; r++) {
            UNROLL
            for (int v = 0; v < 4; v++) _mm512_store_si512(out + r * width + j + 16 * v, sums[r][v]);
        }
    }
}
#endif

/* Up to TILE 8-bit rows, and their exact products with the weights. */
struct Tile {
    const IntegerWeights &weights;
    Aligned<int8_t> inputs;
    Aligned<int16_t> widened;
    Aligned<int32_t> sums;

    explicit Tile(const IntegerWeights &weights)
        : weights(weights), inputs(TILE * weights.depth), widened(TILE * weights.depth),
          sums(TILE * weights.width) {}
    int8_t *row(int r) { return inputs.data() + r * weights.depth; }
    const int32_t *products(int r) const { return sums.data() + r * weights.width; }

    NOINLINE void multiply(int n_rows) {
#ifdef X86_LEVELS
        if (LEVEL == VNNI)
            return (n_rows > 2 ? multiply_packed<TILE> : multiply_packed<2>)(weights, row(0), sums.data());
#endif
        widest([&](auto) {
            const ptrdiff_t depth = weights.depth, width = weights.width;
            std::copy_n(row(0), TILE * depth, widened.data());
            for (ptrdiff_t j = 0; j < width; j += 4)
                for (int r = 0; r < n_rows; r += 2) {
                    const int16_t *x = widened.data() + r * depth, *w = weights.plain.data() + j * depth;
                    int32_t totals[2][4] = {};
                    for (ptrdiff_t k = 0; k < depth / 32 * 32; k++) {
                        UNROLL
                        for (int i = 0; i < 8; i++) totals[i / 4][i % 4] += x[i / 4 * depth + k] * w[i % 4 * depth + k];
                    }
                    for (int i = 0; i < 8; i++) sums.data()[(r + i / 4) * width + j + i % 4] = totals[i / 4][i % 4];
                }
        });
    }

    /* Two loops, so that no processor fuses the last product with the sum. */
    INLINE void scale(float *out, int r, float row_scale, const float *bias) const {
        const int32_t *own = products(r);
        const float *scales = weights.scales.data();
        SIMD
        for (ptrdiff_t j = 0; j < weights.n_outputs; j++) out[j] = float(own[j]) * row_scale * scales[j];
        SIMD
        for (ptrdiff_t j = 0; j < weights.n_outputs; j++) out[j] += bias[j];
    }
};

static void apply_integer(const IntegerWeights &weights, const float *bias, const int8_t *rows,
                          const float *scales, ptrdiff_t n, float *out, int threads) {
    share_rows(n, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Tile tile(weights);
        widest([&](auto) {
            for (ptrdiff_t i = first; i < last; i += TILE) {
                int size = std::min<ptrdiff_t>(TILE, last - i);
                for (int r = 0; r < size; r++) memcpy(tile.row(r), rows + (i + r) * weights.n_inputs, weights.n_inputs);
                tile.multiply(size);
                for (int r = 0; r < size; r++) tile.scale(out + (i + r) * weights.n_outputs, r, scales[i + r], bias);
            }
        });
    });
}

/* The first half of a row times the SiLU of the second. `out` may be the row itself. */
static INLINE void gate_row(float *out, const float *row, ptrdiff_t half) {
    SIMD
    for (ptrdiff_t j = 0; j < half; j++)
        out[j] = row[j] * float(row[half + j] / (1 + vector_exp(-row[half + j])));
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
                for (int r = 0; r < size; r++) memcpy(mix.row(r), rows + (i + r) * inputs, inputs);
                mix.multiply(size);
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

    /* One panel of outputs for TILE rows. */
    template <int BYTES> INLINE void multiply(const float *rows, ptrdiff_t j, float *out) const {
        constexpr int W = BYTES / 4, SIZE = panel(BYTES), N = SIZE / W;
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
            for (int w = 0; w < W; w++) out[v * W + w] = sums[v][w];
        }
    }
};

static void apply_float(const FloatWeights &weights, const std::vector<Part> &parts, ptrdiff_t n,
                        float *out, int threads) {
    const ptrdiff_t inputs = weights.n_inputs, outputs = weights.n_outputs;
    share_rows(n, threads, [&](ptrdiff_t first, ptrdiff_t last) {
        Aligned<float> joined(round_up(last - first, TILE) * inputs);
        widest([&](auto bytes) {
            constexpr int BYTES = decltype(bytes)::value, SIZE = FloatWeights::panel(BYTES);
            float *row = joined.data(), sums[TILE * SIZE];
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
            for (ptrdiff_t j = 0; j < outputs; j += SIZE)
                for (ptrdiff_t i = first; i < last; i += TILE) {
                    weights.multiply<BYTES>(joined.data() + (i - first) * inputs, j, sums);
                    for (int r = 0; r < std::min<ptrdiff_t>(TILE, last - i); r++)
                        std::copy_n(sums + r * SIZE, std::min<ptrdiff_t>(SIZE, outputs - j), out + (i + r) * outputs + j);
                }
        });
    });
}
