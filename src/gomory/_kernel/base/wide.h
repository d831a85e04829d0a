/* The wide numbers of integers.pxd. None of this needs the GIL.
 *
 * A wide number is a handle: its sign times (2^62 + address / 4) of a block that holds its size in
 * 64-bit limbs. A block never changes, and counts its owners. Each function that returns a number
 * leaves it in the thread's pool, and returns WIDE_FAILED if there is no memory for it. */
#pragma once

#include <stddef.h>

#include "base/machine.h"

#define WIDE_FAILED INT64_MIN
#define WIDE_LIMIT ((int64_t)1 << 62)

typedef struct {
    int64_t owners;
    int length;
    uint64_t limbs[]; /* Lowest first. The last is not zero. */
} Block;

extern int64_t wide_from_size; /* WIDE_LIMIT, unless a test has forced wide numbers. */

ptrdiff_t wide_pool_size(void);
int64_t wide_release(ptrdiff_t mark); /* Returns the work that those results took. */
int wide_replace(int64_t *slot, int64_t value);
void wide_drop(int64_t handle);

/* To and from `length` words in two's complement. */
int64_t wide_read(const uint64_t *words, int length);
void wide_write(uint64_t *words, int length, int64_t value);

/* start + the sum of left[k] * right[index[k]], or of left[k] * right[k] if `index` is NULL. */
int64_t wide_sum(int64_t start, const int64_t *left, const int64_t *right, const int *index,
                 int count);
int64_t wide_divide(int64_t a, int64_t b, int64_t *remainder); /* The floor, for b > 0. */
int64_t wide_residue(int64_t a, int64_t b);                    /* For a narrow b > 0. */
int64_t wide_gcd(int64_t a, int64_t b);
int wide_compare(int64_t a, int64_t b);
int64_t wide_bits(int64_t a);
double wide_mantissa(int64_t a, int *exponent); /* a / 2^exponent, to the nearest double. */
