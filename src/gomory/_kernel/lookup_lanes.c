/* The look-up loop. Floating point guesses each point's chamber. The guess needs no check of its
 * own: under any dual feasible basis, a corrected point that is within its bounds is optimal. */
#include "lookup_lanes.h"

#include <math.h>

typedef float Floats __attribute__((vector_size(32)));
typedef int32_t Indices __attribute__((vector_size(32)));
typedef uint64_t FourUnsigned __attribute__((vector_size(32)));

#define SELECT(mask, yes, no) (((mask) & (Indices)(yes)) | (~(mask) & (Indices)(no)))
#define GROUPS 4 /* Vectors of 8 points that share each loaded coefficient. */

/* For each point, the table in whose chamber it lies deepest. */
ALWAYS_INLINE void guess_tables(const Table *const *tables, int table_count, int rows,
                                const int64_t *b, int count, int32_t *guesses) {
    for (int start = 0; start < count; start += 8 * GROUPS) {
        Floats point[MOST_ROWS][GROUPS], deepest[GROUPS];
        Indices chosen[GROUPS] = {{0}};
        for (int p = 0; p < 8 * GROUPS; p++) {
            const int64_t *source = b + (size_t)(start + p < count ? start + p : start) * rows;
            for (int i = 0; i < rows; i++) ((float *)point[i])[p] = (float)source[i];
        }
        for (int g = 0; g < GROUPS; g++) deepest[g] = (Floats){0} - INFINITY;
        for (int t = 0; t < table_count; t++) {
            const float *face = tables[t]->faces;
            Floats depth[GROUPS];
            for (int g = 0; g < GROUPS; g++) depth[g] = (Floats){0} + INFINITY;
            for (int f = 0; f < tables[t]->face_count; f++, face += rows + 1) {
                for (int g = 0; g < GROUPS; g++) {
                    Floats value = face[0] + face[1] * point[0][g];
                    for (int i = 1; i < rows; i++) value += face[i + 1] * point[i][g];
                    depth[g] = (Floats)SELECT(value < depth[g], value, depth[g]);
                }
            }
            for (int g = 0; g < GROUPS; g++) {
                const Indices deeper = depth[g] > deepest[g];
                deepest[g] = (Floats)SELECT(deeper, depth[g], deepest[g]);
                chosen[g] = SELECT(deeper, (Indices){0} + t, chosen[g]);
            }
        }
        for (int g = 0; g < GROUPS; g++) *(Indices *)(guesses + start + 8 * g) = chosen[g];
    }
}

/* At least as large as every |value|, less 1 for a negative one. */
ALWAYS_INLINE int64_t size_of(const int64_t *values, size_t count) {
    int64_t bits = 0;
    for (size_t i = 0; i < count; i++) bits |= values[i] ^ (values[i] >> 63);
    return bits;
}

ALWAYS_INLINE int correct(const Table *table, int rows, const int64_t *record, const int64_t *b,
                          int64_t *restrict objective, int64_t *restrict x,
                          int64_t *restrict whole) {
    const BasicValues *map = &table->values;
    const int lanes = (rows + 4) / 4 * 4;
    FourIntegers outside = {0};
    for (int lane = 0; lane < lanes; lane += 4) {
        FourIntegers value;
        four_values(&value, map, rows, lanes, lane, b);
        value -= *(const FourIntegers *)(record + lane);
        outside |= (value < *(const FourIntegers *)(map->least + lane))
                 | (value > *(const FourIntegers *)(map->most + lane));
        *(FourUnsigned *)(whole + lane) = (FourUnsigned)(value >> table->shift) * table->inverse;
    }
    if (outside[0] | outside[1] | outside[2] | outside[3]) return 0;
    *objective = whole[0];
    if (x) {
        const int32_t *steps = (const int32_t *)(record + lanes);
        const int columns = table->columns;
#pragma GCC unroll 1
        for (int j = 0; j < columns; j++) {
            __asm__("");  /* Keeps the loop scalar: setting up vectors costs more than it saves. */
            x[j] = table->resting[j] + steps[j];
        }
        for (int k = 0; k < table->basic_count; k++) {
            x[table->basic_column[k]] = whole[table->basic_lane[k]];
        }
    }
    return 1;
}

ALWAYS_INLINE int look_up_rows(const Table *const *tables, int table_count, int rows,
                               const int64_t *b, int count, int64_t *objective, int64_t *x,
                               int *missed, int64_t *scratch) {
    int32_t guesses[BLOCK] __attribute__((aligned(32)));
    const int64_t *records[BLOCK];
    const int64_t size = size_of(b, (size_t)count * rows);
    const size_t columns = (size_t)tables[0]->columns;
    int misses = 0;
    if (table_count > 1) {
        guess_tables(tables, table_count, rows, b, count, guesses);
    } else {
        for (int p = 0; p < count; p++) guesses[p] = 0;
    }
    for (int p = 0; p < count; p++) {
        records[p] = record_at(tables[guesses[p]], rows, b + (size_t)p * rows);
        __builtin_prefetch(records[p]);
    }
    for (int p = 0; p < count; p++) {
        const Table *table = tables[guesses[p]];
        const int64_t *point = b + (size_t)p * rows;
        const int64_t reach = table->values.reach;
        if (!((size < reach || size_of(point, (size_t)rows) < reach) &&
              correct(table, rows, records[p], point, objective + p, x ? x + p * columns : NULL,
                      scratch))) {
            missed[misses++] = p;
        }
    }
    return misses;
}

#define WITH_ROWS(rows) \
    look_up_rows(tables, table_count, rows, b, count, objective, x, missed, scratch)

EACH_VECTOR_WIDTH
int look_up(const Table *const *tables, int table_count, const int64_t *b, int count,
            int64_t *objective, int64_t *x, int *missed, int64_t *scratch) {
    switch (tables[0]->values.rows) { /* A constant lets the compiler unroll the loops over rows. */
    case 1: return WITH_ROWS(1);
    case 2: return WITH_ROWS(2);
    case 3: return WITH_ROWS(3);
    case 4: return WITH_ROWS(4);
    case 5: return WITH_ROWS(5);
    case 6: return WITH_ROWS(6);
    default: return WITH_ROWS(tables[0]->values.rows);
    }
}
