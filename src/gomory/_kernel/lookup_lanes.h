#ifndef GOMORY_LOOKUP_LANES_H
#define GOMORY_LOOKUP_LANES_H

#include "chamber_lanes.h"

#define BLOCK 256     /* The most points in one call. */
#define MOST_ROWS 32  /* The most rows for which several chambers are tested at once. */

/* A factor of the group. form[0] includes a multiple of the order that keeps the sum positive. */
typedef struct {
    uint64_t order;
    uint64_t reciprocal; /* floor((2^64 - 1) / order) */
    const int64_t *form;
} Digit;

/* A phi table. A record is the lanes to subtract from the basic values, then as int32 what to add
 * to each column's resting value. A record that cannot be used has a lane that breaks any bound. */
typedef struct {
    BasicValues values; /* With a reach within which the residue sums fit too. */
    int columns;
    int digit_count;
    int shift;        /* D is 2^shift times an odd number, */
    uint64_t inverse; /* and this is that number's inverse modulo 2^64. */
    Digit *digits;
    char *records;
    size_t record_size;
    int64_t *resting; /* By column of the program. */
    int basic_count;
    int *basic_lane;  /* For each basic column of the program: its lane, and which column it is. */
    int *basic_column;
    int face_count;
    float *faces;     /* Each is rows + 1 coefficients of a function that is >= 0 in the chamber. */
} Table;

ALWAYS_INLINE const int64_t *record_at(const Table *table, int rows, const int64_t *b) {
    uint64_t index = 0;
    for (int k = 0; k < table->digit_count; k++) {
        const Digit *digit = &table->digits[k];
        uint64_t sum = (uint64_t)digit->form[0];
        for (int i = 0; i < rows; i++) sum += (uint64_t)digit->form[i + 1] * (uint64_t)b[i];
        sum -= (uint64_t)((uint128)sum * digit->reciprocal >> 64) * digit->order;
        index = index * digit->order + (sum >= digit->order ? sum - digit->order : sum);
    }
    return (const int64_t *)(table->records + index * table->record_size);
}

/* Answer up to BLOCK points from the tables, list the others in `missed`, and return how many
 * those are. `x` may be NULL. `scratch` is 32-byte aligned and holds one table's lanes. */
int look_up(const Table *const *tables, int table_count, const int64_t *b, int count,
            int64_t *objective, int64_t *x, int *missed, int64_t *scratch);

#endif
