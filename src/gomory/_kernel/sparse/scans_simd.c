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
void score_rows(float *restrict scores, const double *values, const double *lower,
                const double *upper, const double *weights, int count) {
    for (int row = 0; row < count; row++) {
        scores[row] = row_score(values[row], lower[row], upper[row], weights[row]);
    }
    for (int row = count; row % STRETCH; row++) scores[row] = 0;
}

EACH_VECTOR_WIDTH
int worst_row(const float *scores, int count) {
    typedef int32_t __attribute__((may_alias)) Bits; /* They are in the same order as the scores. */
    const Bits *bits = (const Bits *)scores;
    int32_t best = 0;
    count = (count + STRETCH - 1) & -STRETCH;
    for (int row = 0; row < count; row++) best = bits[row] > best ? bits[row] : best;
    for (int first = 0; best; first += STRETCH) {
        signed char flags[STRETCH];
        for (int k = 0; k < STRETCH; k++) flags[k] = -(bits[first + k] == best);
        if (bits_of(flags)) return first + __builtin_ctz(bits_of(flags));
    }
    return -1;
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

EACH_VECTOR_WIDTH
int list_breakpoints(const DenseRow *row, double side, double excess, int *places) {
    const double *rates = row->rates, *reduced = row->reduced, *lower = row->lower;
    const double *upper = row->upper;
    const signed char *move = row->move;
    double *restrict ratios = row->ratios, least[STRETCH], limit = INFINITY;
    const int count = row->count;
    /* A ratio is made negative where the variable cannot be passed. */
    for (int j = 0; j < count; j++) {
        const double way = move[j], rate = -side * way * rates[j], cost = way * reduced[j];
        const double ratio = ((cost > 0 ? cost : 0) + row->tolerance) / rate;
        const double own = rate * (upper[j] - lower[j]) > excess && rate > 1e-7 ? -ratio : ratio;
        ratios[j] = way > 1 ? (rates[j] ? 0 : INFINITY) : rate > 0 ? own : INFINITY;
    }
    for (int j = count; j % STRETCH; j++) ratios[j] = INFINITY;
    for (int k = 0; k < STRETCH; k++) least[k] = DBL_MAX / 2;
    for (int first = 0; first < count; first += STRETCH) {
        for (int k = 0; k < STRETCH; k++) {
            const double ratio = -ratios[first + k];
            least[k] = (ratio > 0) & (ratio < least[k]) ? ratio : least[k];
        }
    }
    for (int k = 0; k < STRETCH; k++) limit = least[k] < limit ? least[k] : limit;
    int listed = 0;
    for (int first = 0; first < count; first += STRETCH) {
        signed char flags[STRETCH];
        for (int k = 0; k < STRETCH; k++) flags[k] = -(fabs(ratios[first + k]) <= 1.5 * limit);
        for (uint32_t bits = bits_of(flags); bits; bits &= bits - 1) {
            places[listed++] = first + __builtin_ctz(bits);
        }
    }
    return listed;
}

EACH_VECTOR_WIDTH
void take_row(double *restrict reduced, double step, const double *restrict rates,
              const char *restrict is_basic, int count) {
    for (int j = 0; j < count; j++) reduced[j] -= is_basic[j] ? 0 : step * rates[j];
}
