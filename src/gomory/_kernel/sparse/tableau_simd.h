/* The numbers of a marked tableau, as the vector loops see them. */
#pragma once

#include <stddef.h>

#include "base/machine.h"

enum { TABLEAU_BLOCK = 8 }; /* Entries, which have one byte of marks. */

/* An entry that is not zero has a mark in its row's set and in its column's. Zeros may too. */
typedef struct {
    double *entries;
    uint64_t *row_marks;
    uint64_t *column_marks;
    double *weights; /* By row: 1 plus the sum of its squares. */
    int stride;      /* A multiple of the block. */
    int row_words;   /* Of one row's marks, */
    int column_words;
    int *places; /* The columns of the row that was read last, in order, */
    double *values;
    int length;
} Cells;

/* Take `factors[i]` times a row from each listed row i. The row has been read, and divided by its
 * entry in `column`, which was 1 / `inverse`. `offsets` has room for a row's blocks. */
int eliminate(Cells *cells, int row, int column, double inverse, const int *listed, int count,
              const double *factors, int *offsets);

/* Each row's product with a vector, negated, and its weight afresh. Returns the work. */
int64_t multiply_rows(Cells *cells, int rows, const double *vector, double *products);

/* Add a multiple of a row to a vector. Returns how many blocks that took. */
int add_marked_row(const Cells *cells, int row, double factor, double *vector);
