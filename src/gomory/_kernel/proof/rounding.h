/* The error model. Every proof in floats allows for rounding through `rounding_error`.
 *
 * 1. One operation. Doubles round to nearest: machine.h and float_mode.h see to that. So unless it
 *    overflows or underflows, each +, -, *, / or conversion gives its true result times 1 + d,
 *    where |d| <= u = 2^-53. A fused multiply-add only rounds less often.
 *
 * 2. A sum of products. Follow one term from its inputs to the total, and count the roundings that
 *    it meets: those already in its factors, one for each product or quotient, and one for each
 *    addition, in whatever order they are made. If no term meets more than n, each is off by a
 *    factor within (1 + u)^n. So the total is off by at most ((1 + u)^n - 1) S, where S is the sum
 *    of the terms' sizes. For any n below 2^40, that is less than 1.001 n u S.
 *
 * 3. The allowance is 2 n u S. Its second half pays for three things. S is itself a rounded sum,
 *    and may be short by the same share. The allowance is a rounded product. And adding it to the
 *    total is one more rounding, of at most 1.001 u S. For n >= 2, these are less than 0.6 n u S.
 *    So total + allowance is no less than the true sum, and total - allowance no more, as computed.
 *    For example, a row of k entries, each rounded once, has n = k + 1 for its activity.
 *
 * 4. Range. Each input is zero, or lies in the safe range from 1e-60 to 1e60. No proof multiplies
 *    more than four, so nothing overflows or underflows. A number outside that range is never
 *    clamped: a limit is loosened, a multiplier is left out, and a model goes to exact arithmetic.
 *    A quotient of exact numbers can be smaller still. Whoever rounds one adds UNDERFLOW too.
 *
 * 5. A missing bound is an infinity. Each comparison is written so that a NaN proves nothing.
 *
 * 6. Sums and products of integers are exact while they stay below 2^53. */
#pragma once

#include "base/machine.h"

#define SMALLEST_SAFE 1e-60
#define LARGEST_SAFE 1e60
#define UNDERFLOW 1e-150

/* For terms whose sizes add up to `size`, none of which meets more than `roundings`. */
ALWAYS_INLINE double rounding_error(double size, double roundings) {
    return roundings * 0x1p-52 * size;
}
