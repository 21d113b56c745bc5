/* The scans of lexicon.pyx, whose strings have under 64 bytes. */
#pragma once
#include "vector.h"

constexpr int MASK_BLOCK = 32; /* So many masks may be read past the last. */

static INLINE int lowest_bit(uint64_t bits) {
#if defined(__GNUC__)
    return __builtin_ctzll(bits);
#else
    int place = 0;
    for (; !(bits & 1); bits >>= 1) place++;
    return place;
#endif
}

template <int STEPS>
static INLINE int scan_masks(int *out, const uint64_t *masks, int first, int last, uint64_t mask,
                             int lacking, int extra) {
    int n = 0;
    for (int i = first; i < last; i += MASK_BLOCK) {
        uint64_t close = 0;
        for (uint64_t k = 0; k < MASK_BLOCK; k++) {
            uint64_t lost = mask & ~masks[i + k], gained = masks[i + k] & ~mask;
            UNROLL
            for (int t = 0; t < STEPS; t++) {
                lost &= lost - (t < lacking);
                gained &= gained - (t < extra);
            }
            close |= uint64_t((lost | gained) == 0) << k;
        }
        for (; close; close &= close - 1)
            if (int found = i + lowest_bit(close); found < last) out[n++] = found;
    }
    return n;
}

/* The indices in [first, last) whose mask lacks at most `lacking` of `mask`'s bits, and has at
   most `extra` others. Bits are counted by clearing the lowest, as any vectors can, up to 4;
   past that, every index passes. */
static int close_masks(int *out, const uint64_t *masks, int first, int last, uint64_t mask,
                       int lacking, int extra) {
    int n = 0;
    widest([&](auto) {
        switch (std::max(lacking, extra)) {
#define SCAN(STEPS) case STEPS: n = scan_masks<STEPS>(out, masks, first, last, mask, lacking, extra); break
            SCAN(0); SCAN(1); SCAN(2); SCAN(3); SCAN(4);
#undef SCAN
        default:
            while (first < last) out[n++] = first++;
        }
    });
    return n;
}

/* The edit distance from a query of `length` bytes to `n` strings, numbered by `rows`, of a table
   whose row `first` starts at `strings`. All have `size` bytes, so several run side by side.
   `places` has, for each byte, a bit wherever the query holds it. */
static void distances(int *out, const uint64_t *places, int length, const char *strings, int size,
                      int first, const int *rows, int n) {
    constexpr int LANES = 8;
    widest([&](auto) {
        for (int start = 0; start < n; start += LANES) {
            const int running = std::min(LANES, n - start);
            uint64_t up[LANES], down[LANES] = {}, zero[LANES] = {}, edits[LANES];
            uint64_t matches[65][LANES]; /* Row 0 stands before the first byte. */
            for (int k = 0; k < LANES; k++) {
                const char *own = strings + size_t(rows[start + std::min(k, running - 1)] - first) * size;
                up[k] = ~uint64_t(0), edits[k] = length, matches[0][k] = 0;
                for (int i = 0; i < size; i++) matches[i + 1][k] = places[uint8_t(own[i])];
            }
            for (int i = 0; i < size; i++) {
                SIMD
                for (int k = 0; k < LANES; k++) {
                    uint64_t match = matches[i + 1][k], swap = ((~zero[k] & match) << 1) & matches[i][k];
                    zero[k] = swap | (((match & up[k]) + up[k]) ^ up[k]) | match | down[k];
                    uint64_t right = down[k] | ~(zero[k] | up[k]), left = zero[k] & up[k];
                    edits[k] += (right >> (length - 1) & 1) - (left >> (length - 1) & 1);
                    right = right << 1 | 1;
                    up[k] = left << 1 | ~(zero[k] | right);
                    down[k] = right & zero[k];
                }
            }
            std::copy_n(edits, running, out + start);
        }
    });
}
