#pragma once

#include <stddef.h>

#include "base/machine.h"

#define BLOCK 256    /* The most points in one call. */
#define MOST_ROWS 16 /* The most rows for which several regions are tested at once. */

/* A factor of the group. form[0] includes a multiple of the order that keeps the sum positive. */
typedef struct {
    uint64_t order;
    uint64_t reciprocal; /* floor((2^64 - 1) / order) */
    const int64_t *form;
} Digit;

/* A phi table. Its values are the objective and then the basic variables, an activity less its b.
 * A residue's record has their constants, and then in 32 bits each column's steps from where it
 * rests. After the last column comes -1 if it has no solution within the bounds, or else 0.
 *
 * With D = 2^shift * odd, a whole value is an exact multiple of `odd`. So terms and constants
 * are stored times the inverse of `odd` modulo 2^64, and their wrapping sum is the value times
 * 2^shift. Where every |b_i| is below `reach`, that is below 2^61 in size. */
typedef struct {
    Digit digit;       /* The group's largest factor, */
    Digit *more;       /* and any others. */
    int more_count;
    int shift;
    int rows;
    int columns;
    int width;         /* More than the columns, and a multiple of 4. */
    int record_size;   /* In words. */
    int facet_count;
    int64_t reach;
    int64_t small_reach;    /* Below this the residue is one digit whose sum is below 2^30. */
    int32_t small_constant; /* That digit's form[0], without the multiple. */
    uint64_t *terms;   /* By value: each b_i's factor; the least and most allowed; its column. */
    int64_t *resting;  /* By column. */
    uint64_t *records; /* By residue. */
    int64_t *costs;    /* D times phi, by residue. */
    float *facets;      /* Each is the rows + 1 terms of a function that is >= 0 in the region. */
} Table;

ALWAYS_INLINE uint64_t digit_at(const Digit *digit, int rows, const int64_t *b) {
    uint64_t sum = (uint64_t)digit->form[0];
    for (int i = 0; i < rows; i++) sum += (uint64_t)digit->form[i + 1] * (uint64_t)b[i];
    sum -= (uint64_t)((uint128)sum * digit->reciprocal >> 64) * digit->order;
    return sum >= digit->order ? sum - digit->order : sum;
}

/* It is in range for any b, and right for one within reach. */
ALWAYS_INLINE uint64_t residue_at(const Table *table, int rows, const int64_t *b) {
    uint64_t residue = digit_at(&table->digit, rows, b);
    for (int k = 0; __builtin_expect(k < table->more_count, 0); k++) {
        residue = residue * table->more[k].order + digit_at(&table->more[k], rows, b);
    }
    return residue;
}

/* Answer up to BLOCK points from the tables. List the others in `missed`, leave their answers
 * zero, and return how many they are. `x` may be NULL. `scratch` holds a table's width. */
int look_up(const Table *const *tables, int table_count, const int64_t *b, int count,
            int64_t *objective, int64_t *x, int *missed, int64_t *scratch);
