/* The vector loops of the float tableau. Arrays are 64-byte aligned and padded to `stride`. */
#include <stddef.h>

/* Exchange a row (0 is the objective) with a column. Returns how many rows changed. */
int exchange(double *entries, int rows, int stride, int row, int column);

/* target += factor * source */
void add_multiple(double *target, double factor, const double *source, int stride);

double dot(const double *row, const double *values, int stride);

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
