#include "sparse/scans_simd.h"

#include <math.h>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

enum { STRETCH = 32 }; /* Entries whose flags are found at once. */

/* Gather flags of 0 or -1 into the bits of a word. */
ALWAYS_INLINE uint32_t bits_of(const signed char *flags) {
#if defined(__SSE2__)
    const __m128i *halves = (const __m128i *)flags;
    return (uint32_t)_mm_movemask_epi8(_mm_loadu_si128(halves)) |
           (uint32_t)_mm_movemask_epi8(_mm_loadu_si128(halves + 1)) << 16;
#else
    uint32_t bits = 0;
    for (int k = 0; k < STRETCH; k++) bits |= (uint32_t)(flags[k] & 1) << k;
    return bits;
#endif
}

EACH_VECTOR_WIDTH
int list_nonzeros(const double *values, int count, double tiny, int *places) {
    int listed = 0, first = 0;
    for (signed char flags[STRETCH]; first + STRETCH <= count; first += STRETCH) {
        for (int k = 0; k < STRETCH; k++) flags[k] = -(fabs(values[first + k]) > tiny);
        for (uint32_t bits = bits_of(flags); bits; bits &= bits - 1) {
            places[listed++] = first + __builtin_ctz(bits);
        }
    }
    for (; first < count; first++) {
        places[listed] = first;
        listed += fabs(values[first]) > tiny;
    }
    return listed;
}

EACH_VECTOR_WIDTH
int worst_row(const double *values, const double *lower, const double *upper, const double *weights,
              int count) {
    double best = 0;
    int chosen = -1;
    for (int first = 0; first < count; first += STRETCH) {
        signed char flags[STRETCH] = {0};
        const int length = count - first < STRETCH ? count - first : STRETCH;
        if (length == STRETCH) {
            for (int k = 0, row = first; k < STRETCH; k++, row++) {
                flags[k] = -((values[row] < lower[row]) | (values[row] > upper[row]));
            }
        } else {
            for (int k = 0, row = first; k < length; k++, row++) {
                flags[k] = -((values[row] < lower[row]) | (values[row] > upper[row]));
            }
        }
        for (uint32_t bits = bits_of(flags); bits; bits &= bits - 1) {
            const int row = first + __builtin_ctz(bits);
            const double below = lower[row] - values[row], above = values[row] - upper[row];
            const double excess = below > above ? below : above;
            if (excess * excess > best * weights[row]) {
                best = excess * excess / weights[row];
                chosen = row;
            }
        }
    }
    return chosen;
}

EACH_VECTOR_WIDTH
int list_changes(const double *lower, const double *upper, double *const *placed, int count,
                 int *places) {
    const double *low = placed[0], *high = placed[1];
    int listed = 0, first = 0;
    for (signed char flags[STRETCH]; first + STRETCH <= count; first += STRETCH) {
        for (int k = 0, j = first; k < STRETCH; k++, j++) {
            flags[k] = -((lower[j] != low[j]) | (upper[j] != high[j]));
        }
        for (uint32_t bits = bits_of(flags); bits; bits &= bits - 1) {
            places[listed++] = first + __builtin_ctz(bits);
        }
    }
    for (; first < count; first++) {
        places[listed] = first;
        listed += (lower[first] != low[first]) | (upper[first] != high[first]);
    }
    return listed;
}

EACH_VECTOR_WIDTH
double sum_of_products(const double *first, const double *second, int count) {
    double sums[8] = {0}, total = 0;
    int k = 0;
    for (; k + 8 <= count; k += 8) {
        for (int lane = 0; lane < 8; lane++) sums[lane] += first[k + lane] * second[k + lane];
    }
    for (; k < count; k++) total += first[k] * second[k];
    for (int lane = 0; lane < 8; lane++) total += sums[lane];
    return total;
}
