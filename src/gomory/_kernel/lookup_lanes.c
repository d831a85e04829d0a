/* The look-up loop. Floating point guesses each point's chamber. The guess needs no check of its
 * own: under any dual feasible basis, a corrected point that is within its bounds is optimal. */
#include "lookup_lanes.h"

#include <math.h>
#include <string.h>

typedef uint64_t Eight __attribute__((vector_size(64)));
typedef int64_t EightSigned __attribute__((vector_size(64)));
typedef int64_t EightAnywhere __attribute__((vector_size(64), aligned(8), may_alias));

#define GROUP 16 /* Points whose bounds are checked together, as they nearly always hold. */

/* For each point, the table in whose chamber it lies deepest. */
ALWAYS_INLINE void guess_tables(const Table *const *tables, int table_count, int rows,
                                const int64_t *b, int count, int32_t *restrict guesses) {
    float point[MOST_ROWS][BLOCK], depth[BLOCK], deepest[BLOCK];
    for (int p = 0; p < count; p++) {
        for (int i = 0; i < rows; i++) point[i][p] = (float)b[p * rows + i];
        deepest[p] = -INFINITY;
        depth[p] = INFINITY;
    }
    for (int t = 0; t < table_count; t++) {
        const float *face = tables[t]->faces;
        for (int f = 0; f < tables[t]->face_count; f++, face += rows + 1) {
            for (int p = 0; p < count; p++) {
                float value = face[0];
                for (int i = 0; i < rows; i++) value += face[i + 1] * point[i][p];
                depth[p] = value < depth[p] ? value : depth[p];
            }
        }
        for (int p = 0; p < count; p++) {
            guesses[p] = depth[p] > deepest[p] ? t : guesses[p];
            deepest[p] = depth[p] > deepest[p] ? depth[p] : deepest[p];
            depth[p] = INFINITY;
        }
    }
}

/* At least as large as every |value|, less 1 for a negative one. */
ALWAYS_INLINE int64_t size_of(const int64_t *values, size_t count) {
    int64_t bits = 0;
    for (size_t i = 0; i < count; i++) bits |= values[i] ^ (values[i] >> 63);
    return bits;
}

ALWAYS_INLINE int any_negative(const Eight *lanes) {
    const Eight v = *lanes;
    return (int64_t)(((v[0] | v[1]) | (v[2] | v[3])) | ((v[4] | v[5]) | (v[6] | v[7]))) < 0;
}

/* Write all the lanes of the corrected point, and set a sign in `outside` if one breaks a bound. */
ALWAYS_INLINE void correct(const Table *table, int rows, int lanes, const uint64_t *record,
                           const int64_t *b, int64_t *out, Eight *outside) {
    const uint64_t *terms = table->terms;
    const int shift = table->shift;
    for (int lane = 0; lane < lanes; lane += 8) {
        Eight value = *(const Eight *)(record + lane);
        for (int i = 0; i < rows; i++) {
            value += (uint64_t)b[i] * *(const Eight *)(terms + (size_t)i * lanes + lane);
        }
        const uint64_t *least = terms + (size_t)rows * lanes + lane;
        *outside |= (value - *(const Eight *)least) | (*(const Eight *)(least + lanes) - value);
        *(EightAnywhere *)(out + lane) = (EightSigned)value >> shift;
    }
}

ALWAYS_INLINE int look_up_shape(const Table *const *tables, int table_count, int rows, int lanes,
                                const int64_t *b, int count, int64_t *objective, int64_t *x,
                                int *missed, int64_t *scratch) {
    int32_t guesses[BLOCK];
    const Table *chosen[BLOCK];
    const uint64_t *records[BLOCK];
    const int columns = tables[0]->columns;
    int64_t reach = INT64_MAX;
    int misses = 0;

    memset(guesses, 0, count * sizeof *guesses);
    if (table_count > 1 && rows <= MOST_ROWS) {
        guess_tables(tables, table_count, rows, b, count, guesses);
    }
    for (int p = 0; p < count; p++) {
        chosen[p] = tables[guesses[p]];
        records[p] = chosen[p]->records + residue_at(chosen[p], rows, b + (size_t)p * rows) * lanes;
        __builtin_prefetch(records[p]);
    }
    for (int t = 0; t < table_count; t++) reach = tables[t]->reach < reach ? tables[t]->reach : reach;

    /* A point's lanes spill over the next points' rows of x, which are written after it. Points
     * that would spill out of the block, and groups with a miss, go one at a time by `scratch`. */
    const int spilling = !x ? count : columns ? count - (lanes + columns - 1) / columns : 0;
    const int quick = size_of(b, (size_t)count * rows) < reach ? spilling : 0;
    const size_t step = x ? (size_t)columns : 0;
    for (int first = 0; first < count; first += GROUP) {
        const int last = first + GROUP < count ? first + GROUP : count;
        const int middle = last < quick ? last : first > quick ? first : quick;
        int64_t *out = x ? x + first * step : scratch;
        Eight outside = {0};
        for (int p = first; p < middle; p++, out += step) {
            __builtin_prefetch((const char *)((uintptr_t)(b + (size_t)p * rows) + 8u * BLOCK * rows));
            correct(chosen[p], rows, lanes, records[p], b + (size_t)p * rows, out, &outside);
            objective[p] = out[columns];
        }
        for (int p = any_negative(&outside) ? first : middle; p < last; p++) {
            const int64_t *point = b + (size_t)p * rows;
            Eight own = {0};
            correct(chosen[p], rows, lanes, records[p], point, scratch, &own);
            if (any_negative(&own) || size_of(point, (size_t)rows) >= chosen[p]->reach) {
                memset(scratch, 0, (columns + 1) * sizeof *scratch);
                missed[misses++] = p;
            }
            objective[p] = scratch[columns];
            if (x) memcpy(x + p * step, scratch, step * sizeof *x);
        }
    }
    return misses;
}

#define WITH_SHAPE(rows, lanes) \
    look_up_shape(tables, table_count, rows, lanes, b, count, objective, x, missed, scratch)
#define WITH_ROWS(rows) (lanes == 8 ? WITH_SHAPE(rows, 8) : WITH_SHAPE(rows, lanes))

EACH_VECTOR_WIDTH
int look_up(const Table *const *tables, int table_count, const int64_t *b, int count,
            int64_t *objective, int64_t *x, int *missed, int64_t *scratch) {
    const int lanes = tables[0]->lanes;
    switch (tables[0]->rows) { /* Constants let the compiler unroll the loops over them. */
    case 1: return WITH_ROWS(1);
    case 2: return WITH_ROWS(2);
    case 3: return WITH_ROWS(3);
    case 4: return WITH_SHAPE(4, lanes);
    default: return WITH_SHAPE(tables[0]->rows, lanes);
    }
}
