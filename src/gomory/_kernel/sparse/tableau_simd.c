#include "sparse/tableau_simd.h"

#include <math.h>

#define CANCELLED 1e-10 /* Of an entry. */

#define EACH_LANE _Pragma("GCC unroll 1") for (int lane = 0; lane < TABLEAU_BLOCK; lane++)

/* Run the body with `offset` at each block of a row that has a mark. */
#define EACH_BLOCK(cells, row, body)                                                    \
    for (int word = 0; word < (cells)->row_words; word++) {                             \
        uint64_t marks = (cells)->row_marks[(size_t)(row) * (cells)->row_words + word]; \
        while (marks) {                                                                 \
            const int bit = __builtin_ctzll(marks) & -TABLEAU_BLOCK;                    \
            const int offset = 64 * word + bit;                                         \
            marks &= ~((uint64_t)255 << bit);                                           \
            body                                                                        \
        }                                                                               \
    }

ALWAYS_INLINE double total_of(FourDoubles sums) {
    return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

ALWAYS_INLINE void add_products(FourDoubles *sums, const double *first, const double *second) {
    const FourDoubles *left = (const FourDoubles *)first, *right = (const FourDoubles *)second;
    *sums += left[0] * right[0] + left[1] * right[1];
}

/* What is left of an entry that cancels is only rounding, so it is cleared before it can spread. */
ALWAYS_INLINE void add_block(double *restrict target, double factor,
                             const double *restrict source) {
    EACH_LANE {
        const double sum = target[lane] + factor * source[lane];
        target[lane] = fabs(sum) > CANCELLED * fabs(target[lane]) ? sum : 0;
    }
}

ALWAYS_INLINE void add_marks(uint64_t *target, const uint64_t *source, size_t words) {
    for (size_t word = 0; word < words; word += 4) {
        *(FourIntegers *)(target + word) |= *(const FourIntegers *)(source + word);
    }
}

EACH_VECTOR_WIDTH
int eliminate(Cells *cells, int row, int column, double inverse, const int *listed, int count,
              const double *factors, int *offsets) {
    const Cells own = *cells;
    const size_t stride = own.stride, row_words = own.row_words, column_words = own.column_words;
    const double *solved = own.entries + row * stride, norm = own.weights[row];
    int blocks = 0;
    for (int k = 0, last = -1; k < own.length; k++) {
        const int offset = offsets[blocks] = own.places[k] & -TABLEAU_BLOCK;
        blocks += offset != last;
        last = offset;
        add_marks(own.column_marks + own.places[k] * column_words,
                  own.column_marks + column * column_words, column_words);
    }
    for (int k = 0; k < count; k++) {
        const int other = listed[k];
        if (other == row) continue;
        const double factor = factors[other];
        double *entries = own.entries + other * stride;
        FourDoubles products = {0};
        for (int block = 0; block < blocks; block++) {
            add_products(&products, entries + offsets[block], solved + offsets[block]);
            add_block(entries + offsets[block], -factor, solved + offsets[block]);
        }
        entries[column] = -factor * inverse;
        /* Forrest and Goldfarb's formula. */
        const double weight =
            own.weights[other] + factor * (factor * norm - 2 * total_of(products));
        own.weights[other] = weight > 1 ? weight : 1;
        add_marks(own.row_marks + other * row_words, own.row_marks + row * row_words, row_words);
    }
    return blocks;
}

EACH_VECTOR_WIDTH
int64_t multiply_rows(Cells *cells, int rows, const double *vector, double *products) {
    int64_t blocks = 0;
    for (int row = 0; row < rows; row++) {
        const double *entries = cells->entries + (size_t)row * cells->stride;
        FourDoubles sums = {0}, squares = {0};
        EACH_BLOCK(cells, row, {
            add_products(&sums, entries + offset, vector + offset);
            add_products(&squares, entries + offset, entries + offset);
            blocks++;
        })
        products[row] = -total_of(sums);
        cells->weights[row] = 1 + total_of(squares);
    }
    return blocks + (int64_t)rows * (8 + cells->row_words);
}

EACH_VECTOR_WIDTH
int add_marked_row(const Cells *cells, int row, double factor, double *vector) {
    const double *entries = cells->entries + (size_t)row * cells->stride;
    int blocks = 0;
    EACH_BLOCK(cells, row, {
        add_block(vector + offset, factor, entries + offset);
        blocks++;
    })
    return blocks;
}
