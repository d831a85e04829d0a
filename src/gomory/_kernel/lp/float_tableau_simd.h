/* The vector loops of the float tableau. Arrays are 64-byte aligned and padded to `stride`. */
#pragma once

#include <stddef.h>

#include "base/machine.h"

/* Exchange a row (0 is the objective) with a column. Returns how many rows changed. */
int exchange(double *entries, int rows, int stride, int row, int column);

/* target += factor * source. Other modules use these two, so each has its own copy. */
EACH_VECTOR_WIDTH __attribute__((unused))
static void add_row_multiple(double *target, double factor, const double *source, int stride) {
    for (int j = 0; j < stride; j += 8) {
        *(EightDoubles *)(target + j) += factor * *(const EightDoubles *)(source + j);
    }
}

EACH_VECTOR_WIDTH __attribute__((unused))
static double dot_product(const double *row, const double *values, int stride) {
    FourDoubles even = {0}, odd = {0};
    for (int j = 0; j < stride; j += 8) {
        even += *(const FourDoubles *)(row + j) * *(const FourDoubles *)(values + j);
        odd += *(const FourDoubles *)(row + j + 4) * *(const FourDoubles *)(values + j + 4);
    }
    even += odd;
    return (even[0] + even[1]) + (even[2] + even[3]);
}

/* The squared length of a row over the columns that can move. */
double movable_norm(const double *row, const double *direction, int stride);

/* The column that moves `row` by `sign` at the least cost, or -1. Near ties go to large pivots. */
int cheapest_column(const double *row, const double *costs, const double *direction, double sign,
                    int stride);

/* The least cost of moving `row` one unit down, and one unit up; infinite if it cannot move. */
void unit_penalties(const double *row, const double *costs, const double *direction, int stride,
                    double *down_and_up);

/* The largest cost of moving one column by one unit. */
double largest_cost(const double *costs, const double *direction, int stride);
