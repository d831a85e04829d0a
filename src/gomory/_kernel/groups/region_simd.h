#pragma once

#include <stddef.h>

#include "base/machine.h"

/* A tableau's first column as a function of b. Lane 0 is D times the objective, and lane r is D
 * times the variable of row r, less its own b if it is an activity. Where no |b_i| exceeds
 * `reach`, every partial sum is below 2^60 in size. */
typedef struct {
    int rows;
    int lanes;        /* rows + 1, padded to a multiple of 4 */
    int64_t reach;    /* -1 if the tableau is too large for this */
    int64_t *terms;   /* The constant lanes, then the lanes to multiply by each b_i. */
    int64_t *least;   /* D times each bound, cut off at 2^62 in size. */
    int64_t *most;
    double *steepness; /* One over each row's length. */
} BasicValues;

/* Set `sum` to four lanes at b. `rows` and `lanes` repeat the map's, so as to be constants. */
ALWAYS_INLINE void four_values(FourIntegers *sum, const BasicValues *map, int rows, int lanes,
                               int lane, const int64_t *b) {
    *sum = *(const FourIntegers *)(map->terms + lane);
    for (int i = 0; i < rows; i++) {
        *sum += b[i] * *(const FourIntegers *)(map->terms + (size_t)(i + 1) * lanes + lane);
    }
}

/* Fill `values`, and return the steepest way out of the region: 2 r if row r is too low,
 * 2 r + 1 if it is too high, or 0 if b is inside. */
int way_out(const BasicValues *map, const int64_t *b, int64_t *values);
