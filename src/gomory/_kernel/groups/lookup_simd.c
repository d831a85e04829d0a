/* The look-up loop. Floating point guesses each point's region. The guess needs no check of its
 * own: under any dual feasible basis, a whole point that is within its bounds is optimal. */
#include "groups/lookup_simd.h"

#include <math.h>
#include <string.h>

typedef int32_t FourSteps __attribute__((vector_size(16), aligned(8), may_alias));
typedef int64_t FourValues __attribute__((vector_size(32), aligned(8), may_alias));

#define GROUP 16 /* Points whose bounds are checked together, as they nearly always hold. */
#define RUN 32   /* Points whose regions are guessed together, in registers. It divides BLOCK. */
#define FEW_ROWS 4 /* Up to so many, the loops over them are unrolled. */
#define LEAST(a, b) ((a) < (b) ? (a) : (b))
#define PREFETCH(place, bytes_on) \
    __builtin_prefetch((const void *)((uintptr_t)(place) + (bytes_on)))

/* For each point, the table in whose region it lies deepest. The last point fills a short run. */
ALWAYS_INLINE void guess_tables(const Table *const *tables, int table_count, int rows,
                                const int64_t *b, int count, int32_t *restrict guesses) {
    for (int first = 0; first < count; first += RUN, guesses += RUN) {
        float point[MOST_ROWS][RUN], deepest[RUN];
        for (int p = 0; p < RUN; p++) {
            const int64_t *sides = b + LEAST(first + p, count - 1) * rows;
            for (int i = 0; i < rows; i++) point[i][p] = (float)sides[i];
            deepest[p] = -INFINITY;
        }
        for (int t = 0; t < table_count; t++) {
            const float *facet = tables[t]->facets;
            float depth[RUN], value[RUN];
            for (int p = 0; p < RUN; p++) depth[p] = INFINITY;
            for (int f = 0; f < tables[t]->facet_count; f++, facet += rows + 1) {
                for (int p = 0; p < RUN; p++) value[p] = facet[0];
                for (int i = 0; i < rows; i++) {
                    for (int p = 0; p < RUN; p++) value[p] += facet[i + 1] * point[i][p];
                }
                for (int p = 0; p < RUN; p++) depth[p] = LEAST(value[p], depth[p]);
            }
            for (int p = 0; p < RUN; p++) {
                guesses[p] = depth[p] > deepest[p] ? t : guesses[p];
                deepest[p] = depth[p] > deepest[p] ? depth[p] : deepest[p];
            }
        }
    }
}

/* The residues of points below `small_reach`, in 32-bit lanes. The float quotient is at most 1 off,
 * and whatever it is the remainder is congruent, so it is exact once it is in range. */
ALWAYS_INLINE int small_residues(const Table *const *tables, int table_count, int rows,
                                 const int64_t *b, int count, const int32_t *guesses,
                                 int32_t *restrict residues) {
    int32_t point[FEW_ROWS][BLOCK], orders[BLOCK], stray = 0;
    for (int p = 0; p < count; p++) {
        for (int i = 0; i < rows; i++) point[i][p] = (int32_t)b[p * rows + i];
        residues[p] = orders[p] = 1;
    }
    for (int t = 0; t < table_count; t++) {
        const int32_t order = (int32_t)tables[t]->digit.order;
        int32_t form[FEW_ROWS + 1] = {tables[t]->small_constant};
        for (int i = 1; i <= rows; i++) form[i] = (int32_t)tables[t]->digit.form[i];
        for (int p = 0; p < count; p++) {
            int32_t sum = form[0];
            for (int i = 0; i < rows; i++) sum += form[i + 1] * point[i][p];
            const int32_t mine = -(guesses[p] == t);
            residues[p] = (sum & mine) | (residues[p] & ~mine);
            orders[p] = (order & mine) | (orders[p] & ~mine);
        }
    }
    for (int p = 0; p < count; p++) {
        int32_t rest = residues[p] - (int32_t)((float)residues[p] / (float)orders[p]) * orders[p];
        rest += rest < 0 ? orders[p] : 0;
        rest -= rest >= orders[p] ? orders[p] : 0;
        stray |= rest | (orders[p] - 1 - rest);
        residues[p] = rest;
    }
    return stray >= 0;
}

/* At least as large as every |value|, less 1 for a negative one. */
ALWAYS_INLINE int64_t size_of(const int64_t *values, size_t count) {
    int64_t bits = 0;
    for (size_t i = 0; i < count; i++) bits |= values[i] ^ (values[i] >> 63);
    return bits;
}

/* Write the whole point, and more up to the width. Returns a negative if it breaks a bound. */
ALWAYS_INLINE int64_t correct(const Table *table, int rows, int width, size_t residue,
                              const int64_t *b, int64_t *restrict out, int64_t *objective) {
    const uint64_t *record = table->records + residue * table->record_size;
    const int32_t *steps = (const int32_t *)(record + rows + 1);
    const uint64_t *terms = table->terms;
    const int shift = table->shift;
    uint64_t outside = (uint64_t)(int64_t)steps[table->columns];
    for (int j = 0; j < width; j += 4) {
        const FourValues moved =
            __builtin_convertvector(*(const FourSteps *)(steps + j), FourValues);
        *(FourValues *)(out + j) = *(const FourValues *)(table->resting + j) + moved;
    }
    for (int row = 0; row <= rows; row++, terms += rows + 3) {
        uint64_t value = record[row];
        for (int i = 0; i < rows; i++) value += (uint64_t)b[i] * terms[i];
        *(row ? out + terms[rows + 2] : objective) = (int64_t)value >> shift;
        outside |= row ? (value - terms[rows]) | (terms[rows + 1] - value) : 0;
    }
    return (int64_t)outside;
}

/* Find each point's table and its residue there. Returns whether all are within reach. */
ALWAYS_INLINE int place(const Table *const *tables, int table_count, int rows, const int64_t *b,
                        int count, int32_t *restrict guesses, int32_t *restrict residues) {
    const int64_t size = size_of(b, (size_t)count * rows);
    int64_t reach = INT64_MAX, small_reach = rows <= FEW_ROWS && count > GROUP ? INT64_MAX : 0;

    for (int t = 0; t < table_count; t++) {
        reach = LEAST(reach, tables[t]->reach);
        small_reach = LEAST(small_reach, tables[t]->small_reach);
    }
    memset(guesses, 0, (count + RUN - 1) / RUN * RUN * sizeof *guesses);
    if (table_count > 1 && rows <= MOST_ROWS) {
        guess_tables(tables, table_count, rows, b, count, guesses);
    }
    if (size >= small_reach ||
        !small_residues(tables, table_count, rows, b, count, guesses, residues)) {
        for (int p = 0; p < count; p++) {
            const Table *table = tables[guesses[p]];
            residues[p] = (int32_t)residue_at(table, rows, b + (size_t)p * rows);
        }
    }
    return size < reach;
}

ALWAYS_INLINE int correct_all(const Table *const *tables, int rows, int width, const int64_t *b,
                              int count, int within_reach, const int32_t *guesses,
                              const int32_t *residues, int64_t *objective, int64_t *x, int *missed,
                              int64_t *scratch) {
    const int columns = tables[0]->columns;
    int misses = 0;
    for (int p = 0; p < count && width > 4; p++) {
        const Table *table = tables[guesses[p]];
        const uint64_t *record = table->records + (size_t)residues[p] * table->record_size;
        __builtin_prefetch(record);
        __builtin_prefetch(record + table->record_size - 1);
    }

    /* A point spills over the next points' rows of x, which are written after it. Points
     * that would spill out of the block, and groups with a miss, go one at a time by `scratch`. */
    const int spilling = !x ? count : columns ? count - (width + columns - 1) / columns : 0;
    const int quick = within_reach ? spilling : 0;
    const size_t step = x ? (size_t)columns : 0;
    for (int first = 0; first < count; first += GROUP) {
        const int last = first + GROUP < count ? first + GROUP : count;
        const int middle = last < quick ? last : first > quick ? first : quick;
        int64_t *out = x ? x + first * step : scratch;
        int64_t outside = 0;
        for (int p = first; p < middle; p++, out += step) {
            PREFETCH(b + (size_t)p * rows, 8u * BLOCK * rows);
            PREFETCH(out, 2048);
            PREFETCH(objective + p, 1024);
            outside |= correct(tables[guesses[p]], rows, width, residues[p], b + (size_t)p * rows,
                               out, objective + p);
        }
        for (int p = outside < 0 ? first : middle; p < last; p++) {
            const int64_t *point = b + (size_t)p * rows;
            const Table *table = tables[guesses[p]];
            if (correct(table, rows, width, residues[p], point, scratch, objective + p) < 0 ||
                size_of(point, (size_t)rows) >= table->reach) {
                memset(scratch, 0, columns * sizeof *scratch);
                objective[p] = 0;
                missed[misses++] = p;
            }
            if (x) memcpy(x + p * step, scratch, step * sizeof *x);
        }
    }
    return misses;
}

#define WITH_SHAPE(rows, width)                                                                \
    correct_all(tables, rows, width, b, count, within_reach, guesses, residues, objective, x, \
                missed, scratch)
#define WITH_ROWS(rows, is_narrow)                                                   \
    (within_reach = place(tables, table_count, rows, b, count, guesses, residues), \
     is_narrow ? WITH_SHAPE(rows, 4) : WITH_SHAPE(rows, width))

EACH_VECTOR_WIDTH
int look_up(const Table *const *tables, int table_count, const int64_t *b, int count,
            int64_t *objective, int64_t *x, int *missed, int64_t *scratch) {
    const int width = tables[0]->width;
    int32_t guesses[BLOCK], residues[BLOCK], within_reach;
    switch (tables[0]->rows) { /* Constants let the compiler unroll the loops over them. */
    case 1: return WITH_ROWS(1, width == 4);
    case 2: return WITH_ROWS(2, width == 4);
    case 3: return WITH_ROWS(3, width == 4);
    case 4: return WITH_ROWS(4, 0);
    default: return WITH_ROWS(tables[0]->rows, 0);
    }
}
