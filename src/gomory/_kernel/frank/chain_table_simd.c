#include "frank/chain_table_simd.h"

#include "base/machine.h"

#define EACH_LANE for (int lane = 0; lane < LANES; lane++)

EACH_VECTOR_WIDTH
int64_t lanes_read(int64_t *restrict target, const int64_t *restrict source, ptrdiff_t stride) {
    uint64_t bits = 0;
    EACH_LANE {
        __builtin_prefetch((const void *)((uintptr_t)source + 8 * (LANES + lane) * stride));
        target[lane] = source[lane * stride];
    }
    EACH_LANE bits |= (uint64_t)(target[lane] ^ (target[lane] >> 63));
    return bits < LANE_LIMIT ? (int64_t)bits + 1 : LANE_LIMIT;
}

void lanes_write(int64_t *restrict target, ptrdiff_t stride, const int64_t *restrict source) {
#pragma GCC unroll 8
    EACH_LANE target[lane * stride] = source[lane];
}

EACH_VECTOR_WIDTH
void lanes_scale(int64_t *restrict target, int64_t factor, const int64_t *restrict source,
                 int64_t constant) {
    EACH_LANE target[lane] = factor * source[lane] + constant;
}

EACH_VECTOR_WIDTH
void lanes_add(int64_t *restrict target, int64_t factor, const int64_t *restrict source) {
    EACH_LANE target[lane] += factor * source[lane];
}

/* Below 2^50 a double holds the dividend exactly and misses the true quotient by less than
 * 1 / divisor. So the guess is within 1 of the floor, and the exact remainder settles it. */
EACH_VECTOR_WIDTH
void lanes_divide(int64_t *restrict quotient, int64_t *restrict dividend, int64_t divisor) {
    double inverse = 1.0 / (double)divisor;
    EACH_LANE {
        int64_t guess = (int64_t)((double)dividend[lane] * inverse);
        int64_t rest = dividend[lane] - guess * divisor;
        int64_t over = rest >> 63, under = (divisor - 1 - rest) >> 63;
        quotient[lane] = guess + over - under;
        dividend[lane] = rest + (over & divisor) - (under & divisor);
    }
}

EACH_VECTOR_WIDTH
void lanes_check(uint8_t *restrict within, const int64_t *restrict values, int64_t low,
                 int64_t high) {
    EACH_LANE within[lane] &= (values[lane] >= low) & (values[lane] <= high);
}
