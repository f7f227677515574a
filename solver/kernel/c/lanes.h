/* Eight trial surfaces at a time: one in each lane of a vector of single-precision numbers.
 *
 * A lane is what a column is in the Python solver. Arithmetic on `Lanes` is written as on one
 * number (the vector extension of GCC and Clang), and a comparison gives a `Mask`. The AVX2 forms
 * give the same bits as the plain ones, so every build finds the same surfaces.
 */
#ifndef LANES_H
#define LANES_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#ifdef __AVX2__
#include <immintrin.h>
#endif

enum { LANES = 8 };
typedef float Lanes __attribute__((vector_size(32)));
typedef int32_t Mask __attribute__((vector_size(32))); /* -1 where true, or any whole numbers */
typedef float Quad __attribute__((vector_size(16), aligned(4)));

/* The same value in every lane. */
static inline Lanes all(float value) {
    return (Lanes){value, value, value, value, value, value, value, value};
}

static inline Lanes absolute(Lanes values) { return (Lanes)((Mask)values & 0x7fffffff); }

/* The values where the mask is true, and 0 elsewhere. */
static inline Lanes only(Mask mask, Lanes values) { return (Lanes)(mask & (Mask)values); }

static inline Mask where_whole(Mask mask, int32_t chosen, Mask other) {
    return (mask & chosen) | (~mask & other);
}

#ifdef __AVX2__
static inline Lanes where(Mask mask, Lanes chosen, Lanes other) {
    return _mm256_blendv_ps(other, chosen, (Lanes)mask);
}
static inline Lanes minimum(Lanes a, Lanes b) { return _mm256_min_ps(a, b); }
static inline Lanes maximum(Lanes a, Lanes b) { return _mm256_max_ps(a, b); }
static inline Lanes square_root(Lanes values) { return _mm256_sqrt_ps(values); }
static inline bool any(Mask mask) { return _mm256_movemask_ps((Lanes)mask) != 0; }

/* From four values for each lane to four `Lanes`. */
static inline void transpose(const Quad quads[LANES], Lanes result[4]) {
    Lanes pairs[4];
    for (int i = 0; i < 4; i++) pairs[i] = _mm256_set_m128(quads[i + 4], quads[i]);
    Lanes low_first = _mm256_unpacklo_ps(pairs[0], pairs[1]);
    Lanes high_first = _mm256_unpackhi_ps(pairs[0], pairs[1]);
    Lanes low_second = _mm256_unpacklo_ps(pairs[2], pairs[3]);
    Lanes high_second = _mm256_unpackhi_ps(pairs[2], pairs[3]);
    result[0] = _mm256_shuffle_ps(low_first, low_second, 0x44);
    result[1] = _mm256_shuffle_ps(low_first, low_second, 0xee);
    result[2] = _mm256_shuffle_ps(high_first, high_second, 0x44);
    result[3] = _mm256_shuffle_ps(high_first, high_second, 0xee);
}
#else
static inline Lanes where(Mask mask, Lanes chosen, Lanes other) {
    return (Lanes)((mask & (Mask)chosen) | (~mask & (Mask)other));
}
/* Both give `b` where either is NaN. */
static inline Lanes minimum(Lanes a, Lanes b) { return where(a < b, a, b); }
static inline Lanes maximum(Lanes a, Lanes b) { return where(a > b, a, b); }

static inline Lanes square_root(Lanes values) {
    for (int lane = 0; lane < LANES; lane++) values[lane] = sqrtf(values[lane]);
    return values;
}

static inline bool any(Mask mask) {
    int32_t joined = 0;
    for (int lane = 0; lane < LANES; lane++) joined |= mask[lane];
    return joined != 0;
}

static inline void transpose(const Quad quads[LANES], Lanes result[4]) {
    for (int i = 0; i < 4; i++)
        result[i] = (Lanes){quads[0][i], quads[1][i], quads[2][i], quads[3][i],
                            quads[4][i], quads[5][i], quads[6][i], quads[7][i]};
}
#endif

static inline Lanes positive_part(Lanes values) { return maximum(values, all(0)); }

/* NaN becomes `low`. */
static inline Lanes clip(Lanes values, Lanes low, Lanes high) {
    return minimum(maximum(values, low), high);
}

static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }
static inline double clipped(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

#endif
