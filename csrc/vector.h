/* Vector instructions chosen at run time, and the arithmetic that compilers can vectorise.

`widest(body)` calls `body(Bytes<N>())` in a copy compiled for this processor, whose vector
registers hold N bytes. Bodies are plain loops, so every compiler can build them.
*/
#pragma once
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <algorithm>
#include <limits>
#include <type_traits>
#include <vector>

#if defined(__GNUC__)
#define PRAGMA(text) _Pragma(#text)
#define INLINE inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PRAGMA(text)
#define INLINE inline
#define NOINLINE
#define PREFETCH(address)
#endif
#define SIMD PRAGMA(omp simd)
#define UNROLL PRAGMA(GCC unroll 24)

template <int N> using Bytes = std::integral_constant<int, N>;

/* AVX_VNNI is AVX2 with 8-bit products, as on Intel's laptops since 2021. VNNI is AVX-512 with them. */
enum Level { BASELINE, AVX2, AVX_VNNI, AVX512, VNNI };

#if defined(__x86_64__) && defined(__GNUC__)
#define X86_LEVELS
#define FOR_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt"), flatten))
#define AVX512_SET "avx2,fma,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl"
#define FOR_AVX512 __attribute__((target(AVX512_SET), flatten))
#define FOR_VNNI __attribute__((target(AVX512_SET ",avx512vnni")))

/* The highest, but for what `has_avx_vnni` says. */
static Level supported_level() {
#define HAS __builtin_cpu_supports
    __builtin_cpu_init();
    if (!(HAS("avx2") && HAS("fma") && HAS("bmi") && HAS("bmi2"))) return BASELINE;
    if (!(HAS("avx512f") && HAS("avx512bw") && HAS("avx512dq") && HAS("avx512vl"))) return AVX_VNNI;
    return HAS("avx512vnni") ? VNNI : AVX512;
#undef HAS
}

template <class Body> FOR_AVX2 static void with_avx2(const Body &body) { body(Bytes<32>()); }
template <class Body> FOR_AVX512 static void with_avx512(const Body &body) { body(Bytes<64>()); }
#else
static Level supported_level() { return BASELINE; }
#endif

#if defined(X86_LEVELS) && __GNUC__ >= 11 /* Older tools do not know the instruction. */
#define WITH_AVX_VNNI
static bool has_avx_vnni() { return __builtin_cpu_supports("avxvnni"); }
#else
static bool has_avx_vnni() { return false; }
#endif

/* GECNN_VECTORS may name a lower level, so that one machine can test them all. */
static Level chosen_level() {
    const char *names[] = {"baseline", "avx2", "avxvnni", "avx512"}, *asked = getenv("GECNN_VECTORS");
    Level level = VNNI;
    for (int i = 0; asked && i < VNNI; i++)
        if (!strcmp(asked, names[i])) level = Level(i);
    level = std::min(level, supported_level());
    return level == AVX_VNNI && !has_avx_vnni() ? AVX2 : level;
}

static const Level LEVEL = chosen_level();

template <class Body> static void widest(const Body &body) {
#ifdef X86_LEVELS
    if (LEVEL >= AVX512) return with_avx512(body);
    if (LEVEL >= AVX2) return with_avx2(body);
#endif
    body(Bytes<16>());
}

static INLINE ptrdiff_t round_up(ptrdiff_t n, ptrdiff_t unit) {
    return (n + unit - 1) / unit * unit;
}

/* Zeros that start on a cache line. */
template <class T> class Aligned {
    struct alignas(64) Line { char bytes[64]; };
    std::vector<Line> lines;

  public:
    explicit Aligned(size_t n = 0) : lines(n * sizeof(T) / 64 + 1) {}
    T *data() { return reinterpret_cast<T *>(lines.data()); }
    const T *data() const { return reinterpret_cast<const T *>(lines.data()); }
};

template <class To, class From> static INLINE To same_bits(From from) {
    To to;
    memcpy(&to, &from, sizeof to);
    return to;
}

template <class T> static INLINE T larger(T a, T b) { return a > b ? a : b; }

template <class T> static INLINE T largest(const T *values, ptrdiff_t n) {
    /* As integers in the same order, since compilers will not reorder a maximum of floats. */
    using Key = std::conditional_t<sizeof(T) == 4, int32_t, int64_t>;
    auto ordered = [](Key bits) { return bits < 0 ? bits ^ std::numeric_limits<Key>::max() : bits; };
    Key top = ordered(same_bits<Key>(T(-INFINITY)));
    for (ptrdiff_t k = 0; k < n; k++) top = larger(top, ordered(same_bits<Key>(values[k])));
    return same_bits<T>(ordered(top));
}

constexpr double LN2_HIGH = 0x1.62e42feep-1, LN2_LOW = 0x1.a39ef35793c76p-33;

/* exp within a few last places, and 0 below -708. The C library's is not vectorised. */
static INLINE double vector_exp(double x) {
    double within = x < 709 ? x : 709;
    double shifted = within * 1.4426950408889634 + 0x1.8p52; /* Its last bits hold the power of 2. */
    double power = shifted - 0x1.8p52, r = within - power * LN2_HIGH - power * LN2_LOW;
    double r2 = r * r, r4 = r2 * r2;
    double low = (1. / 2 + r * (1. / 6)) + r2 * (1. / 24 + r * (1. / 120));
    double middle = (1. / 720 + r * (1. / 5040)) + r2 * (1. / 40320 + r * (1. / 362880));
    double high = (1. / 3628800 + r * (1. / 39916800)) + r2 * (1. / 479001600);
    double series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));
    double result = series * same_bits<double>((same_bits<uint64_t>(shifted) + 1023) << 52);
    return x > -708 ? result : 0;
}

/* The same in float32, and 0 below -87. */
static INLINE float vector_exp(float x) {
    float within = x < 88 ? x : 88;
    float shifted = within * 1.44269504f + 0x1.8p23f, power = shifted - 0x1.8p23f;
    float r = within - power * 0x1.62e4p-1f - power * 0x1.7f7d1cp-20f, r2 = r * r;
    float high = (1.f / 24 + r * (1.f / 120)) + r2 * (1.f / 720 + r * (1.f / 5040));
    float series = 1 + (r + r2 * ((1.f / 2 + r * (1.f / 6)) + r2 * high));
    float result = series * same_bits<float>((same_bits<uint32_t>(shifted) + 127) << 23);
    return x > -87 ? result : 0;
}

/* log within a few last places, of a positive normal number. */
static INLINE double vector_log(double x) {
    const uint64_t root_half = 0x3fe6a09e667f3bcd, one = 0x3ff0000000000000;
    uint64_t bits = same_bits<uint64_t>(x) + (one - root_half);
    double power = same_bits<double>(bits >> 52 | 0x4330000000000000) - (0x1p52 + 1023);
    double m = same_bits<double>((bits & 0x000fffffffffffff) + root_half);
    double s = (m - 1) / (m + 1), z = s * s, z2 = z * z, z4 = z2 * z2;
    double low = (2. / 3 + z * (2. / 5)) + z2 * (2. / 7 + z * (2. / 9));
    double high = (2. / 11 + z * (2. / 13)) + z2 * (2. / 15 + z * (2. / 17));
    double series = low + z4 * (high + z4 * (2. / 19));
    return power * LN2_HIGH + (2 * s + (s * z * series + power * LN2_LOW));
}
