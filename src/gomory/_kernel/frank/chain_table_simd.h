/* Loops over one block of points, with each quantity in its own array of LANES numbers.
 * They check nothing: the caller has shown that every sum is below LANE_LIMIT in size. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define LANES 128
#define LANE_LIMIT ((int64_t)1 << 50)

/* Read every stride-th number. Returns at least the size of the largest, capped at LANE_LIMIT. */
int64_t lanes_read(int64_t *target, const int64_t *source, ptrdiff_t stride);

/* Write every stride-th number. */
void lanes_write(int64_t *target, ptrdiff_t stride, const int64_t *source);

/* target = factor * source + constant. */
void lanes_scale(int64_t *target, int64_t factor, const int64_t *source, int64_t constant);

/* target += factor * source. */
void lanes_add(int64_t *target, int64_t factor, const int64_t *source);

/* Divide rounding down, and leave the remainder in place of the dividend. */
void lanes_divide(int64_t *quotient, int64_t *dividend, int64_t divisor);

/* Clear `within` where a value is outside [low, high]. */
void lanes_check(uint8_t *within, const int64_t *values, int64_t low, int64_t high);
