/* Scans of the simplex method's vectors, in which nearly every entry is passed over. */
#pragma once

#include "base/machine.h"

/* List in order the places whose size is above `tiny`, and return how many they are. */
int list_nonzeros(const double *values, int count, double tiny, int *places);

/* The square of a value's excess over its bounds, for its weight. Any excess scores above 0. */
ALWAYS_INLINE float row_score(double value, double lower, double upper, double weight) {
    const double below = lower - value, above = value - upper;
    const double excess = below > above ? below : above;
    const double score = excess * excess / weight, modest = score < 1e37 ? score : 1e37;
    return excess > 0 ? (float)(modest + 1e-37) : 0;
}

/* Those of all rows. There must be room for 32 more. */
void score_rows(float *scores, const double *values, const double *lower, const double *upper,
                const double *weights, int count);

/* The first row with the highest score, or -1 if that is 0. */
int worst_row(const float *scores, int count);

/* List the variables whose bounds differ from those that were placed, and return how many. */
int list_changes(const double *lower, const double *upper, double *const *placed, int count,
                 int *places);

double sum_of_products(const double *first, const double *second, int count);

/* A row of the tableau with a rate for every variable, and what its ratio test reads. */
typedef struct {
    const double *rates;
    const double *reduced;
    const double *lower;
    const double *upper;
    const signed char *move; /* The way that each can go: 1, -1, 0, or 2 for either. */
    double *ratios;          /* Room for the count, and 32 more. */
    double tolerance;
    int count;
} DenseRow;

/* List the variables that the ratio test can reach, since no dearer one that could alone remove
 * the excess is needed. It may list others too. */
int list_breakpoints(const DenseRow *row, double side, double excess, int *places);

/* Take a multiple of such a row from the reduced costs of the non-basic variables. */
void take_row(double *reduced, double step, const double *rates, const char *is_basic, int count);
