/* The scan of lexicon.pyx. */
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
