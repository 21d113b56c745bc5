/* Exact products of 8-bit rows and weights, in the best way that each processor has. */
#pragma once
#include "vector.h"
#ifdef X86_LEVELS
#include <immintrin.h>
#endif

constexpr int TILE = 6;    /* Rows that are multiplied at once. */
constexpr int PANEL = 64;  /* Outputs are padded to this. */
constexpr int NARROW = 16; /* A panel's outputs with 32-byte vectors. */

/* 8-bit weights with a scale for each output. */
struct IntegerWeights {
    ptrdiff_t n_outputs = 0, n_inputs = 0, width = 0, depth = 0;
    std::vector<float> scales;
    Aligned<uint8_t> bytes;  /* With either VNNI: [panel][depth / 4][outputs][4], each plus 128. */
    Aligned<int16_t> shorts; /* With AVX2: [panel][depth / 2][outputs][2]. Otherwise [width][depth]. */

    void assign(const int8_t *values, const float *row_scales, ptrdiff_t outputs, ptrdiff_t inputs) {
        n_outputs = outputs, n_inputs = inputs;
        width = round_up(outputs, LEVEL == VNNI ? PANEL : NARROW), depth = round_up(inputs, 32);
        scales.assign(row_scales, row_scales + outputs);
        if (LEVEL == VNNI) pack<PANEL, 4>(bytes, values, 128);
        else if (LEVEL == AVX_VNNI) pack<NARROW, 4>(bytes, values, 128);
        else if (LEVEL == AVX2) pack<NARROW, 2>(shorts, values, 0);
        else pack<1, 1>(shorts, values, 0);
    }

    template <int OUTPUTS, int GROUP, class T> void pack(Aligned<T> &packed, const int8_t *values, int offset) {
        packed = Aligned<T>(width * depth);
        for (size_t j = 0, n = n_inputs; j < size_t(n_outputs); j++) {
            T *column = packed.data() + j / OUTPUTS * OUTPUTS * depth + j % OUTPUTS * GROUP;
            for (size_t k = 0; k < n; k++) column[k / GROUP * GROUP * OUTPUTS + k % GROUP] = values[j * n + k] + offset;
        }
    }
};

#ifdef X86_LEVELS
/* What the 128 on every weight adds to a row's products. */
static INLINE int32_t excess_of(const int8_t *row, ptrdiff_t depth) {
    int32_t sum = 0;
    for (ptrdiff_t k = 0; k < depth; k++) sum += row[k];
    return 128 * sum;
}

template <int ROWS>
FOR_VNNI static void multiply_wide(const IntegerWeights &weights, const int8_t *rows, int32_t *out) {
    const ptrdiff_t depth = weights.depth, width = weights.width;
    int32_t excess[ROWS];
    for (int r = 0; r < ROWS; r++) excess[r] = excess_of(rows + r * depth, depth);
    const uint8_t *next = weights.bytes.data();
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

/* `T` is int8_t for AVX-VNNI, and int16_t for AVX2. The sums, two vectors of weights, the inputs
   and a product fill all 16 registers. */
template <int ROWS, class T>
FOR_AVX2 static void multiply_narrow(const IntegerWeights &weights, const T *rows, int32_t *out) {
    constexpr bool BYTES = sizeof(T) == 1;
    const ptrdiff_t depth = weights.depth, width = weights.width;
    int32_t excess[ROWS] = {};
    if constexpr (BYTES)
        for (int r = 0; r < ROWS; r++) excess[r] = excess_of(rows + r * depth, depth);
    auto next = static_cast<const __m256i *>(BYTES ? (const void *)weights.bytes.data() : weights.shorts.data());
    for (ptrdiff_t j = 0; j < width; j += NARROW) {
        __m256i sums[ROWS][2];
        UNROLL
        for (int r = 0; r < ROWS; r++) sums[r][0] = sums[r][1] = _mm256_set1_epi32(-excess[r]);
        for (ptrdiff_t k = 0; k < depth; k += 4 / sizeof(T), next += 2) {
            const __m256i block[2] = {next[0], next[1]};
            UNROLL
            for (int r = 0; r < ROWS; r++) {
                int32_t group;
                memcpy(&group, rows + r * depth + k, 4);
                __m256i inputs = _mm256_set1_epi32(group), product;
                if constexpr (BYTES)
                    asm("%{vex%} vpdpbusd %4, %2, %0; %{vex%} vpdpbusd %4, %3, %1"
                        : "+&x"(sums[r][0]), "+x"(sums[r][1]) : "x"(block[0]), "x"(block[1]), "x"(inputs));
                else
                    asm("vpmaddwd %3, %4, %2; vpaddd %2, %0, %0; vpmaddwd %3, %5, %2; vpaddd %2, %1, %1"
                        : "+&x"(sums[r][0]), "+x"(sums[r][1]), "=&x"(product)
                        : "x"(inputs), "x"(block[0]), "x"(block[1]));
            }
        }
        UNROLL
        for (int r = 0; r < ROWS; r++) {
            _mm256_store_si256(reinterpret_cast<__m256i *>(out + r * width + j), sums[r][0]);
            _mm256_store_si256(reinterpret_cast<__m256i *>(out + r * width + j + 8), sums[r][1]);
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
            return (n_rows > 2 ? multiply_wide<TILE> : multiply_wide<2>)(weights, row(0), sums.data());
#ifdef WITH_AVX_VNNI
        if (LEVEL == AVX_VNNI) return narrow(row(0), n_rows);
#endif
#endif
        widest([&](auto) { std::copy_n(row(0), TILE * weights.depth, widened.data()); });
#ifdef X86_LEVELS
        if (LEVEL == AVX2) return narrow(widened.data(), n_rows);
#endif
        widest([&](auto) {
            const ptrdiff_t depth = weights.depth, width = weights.width;
            for (ptrdiff_t j = 0; j < width; j += 4)
                for (int r = 0; r < n_rows; r += 2) {
                    const int16_t *x = widened.data() + r * depth, *w = weights.shorts.data() + j * depth;
                    int32_t totals[2][4] = {};
                    for (ptrdiff_t k = 0; k < depth / 32 * 32; k++) {
                        UNROLL
                        for (int i = 0; i < 8; i++) totals[i / 4][i % 4] += x[i / 4 * depth + k] * w[i % 4 * depth + k];
                    }
                    for (int i = 0; i < 8; i++) sums.data()[(r + i / 4) * width + j + i % 4] = totals[i / 4][i % 4];
                }
        });
    }

#ifdef X86_LEVELS
    template <class T> void narrow(const T *rows, int n_rows) {
        auto kernel = n_rows > 4 ? multiply_narrow<TILE, T> : n_rows > 2 ? multiply_narrow<4, T> : multiply_narrow<2, T>;
        kernel(weights, rows, sums.data());
    }
#endif

    /* Multiplies `n_rows` rows that stand end to end. */
    INLINE void multiply(const int8_t *rows, int n_rows) {
        for (int r = 0; r < n_rows; r++) memcpy(row(r), rows + r * weights.n_inputs, weights.n_inputs);
        multiply(n_rows);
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
