/* The sum of float_bound.pxi for a small dense program, which is maximised, in vector lanes.
 *
 * Its rows and bounds are integers that doubles hold exactly, its costs are rounded at most once,
 * and all are finite. So the errors can be bounded beforehand. A line has the columns and then the
 * rows' activities, each padded to whole vectors. `first` is the first activity, and `width` the
 * length of a line. */
#pragma once

#include <math.h>
#include <stddef.h>

#include "proof/rounding.h"

/* For a row or the costs, whose terms' sizes add up to at most `size` within the bounds: what
 * rounding can add to a bound for each unit of its multiplier. A row counts twice, as it stands
 * both in its own activity and in the reduced costs. */
ALWAYS_INLINE double dense_error(double size, int rows, int width, int is_row) {
    return (1 + is_row) * rounding_error(size, width + rows + 8) + UNDERFLOW;
}

/* `reduced` comes with the costs and then the multipliers, and ends with the reduced costs in place
 * of the costs. `error` is that of the costs. `used` counts the rows that are added. */
ALWAYS_INLINE double dense_dual_bound(double *reduced, const double *matrix, int rows, int first,
                                      int width, const double *lower, const double *upper,
                                      const double *row_errors, double error, int *used) {
    FourDoubles *const lanes = (FourDoubles *)reduced, total = {0};
    for (int row = 0; row < rows; row++) {
        const double multiplier = reduced[first + row];
        if (multiplier == 0) continue;
        const FourDoubles *coefficients = (const FourDoubles *)(matrix + (size_t)row * first);
        for (int k = 0; k < first / 4; k++) lanes[k] -= multiplier * coefficients[k];
        error += fabs(multiplier) * row_errors[row];
        ++*used;
    }
    for (int k = 0; k < width / 4; k++) {
        const FourDoubles low = lanes[k] * ((const FourDoubles *)lower)[k];
        const FourDoubles high = lanes[k] * ((const FourDoubles *)upper)[k];
        total += PICK(low > high, low, high);
    }
    return (total[0] + total[1]) + (total[2] + total[3]) + error;
}

/* The same for a program in which every row adds up to 0, and each of `count` amounts has a switch.
 * An amount is 0 if its switch is off, and from `low` to `high` if that is on. `off` and `on` are 0
 * where that is allowed, and otherwise minus infinity.
 *
 * A line has the amounts and then the switches. `reduced` comes with the costs, and `gains` gets
 * what each switch adds to the bound by being on. Here the rows may be rounded once too, so
 * `row_errors` and `error` are those of `switched_error`. */
ALWAYS_INLINE double switched_dual_bound(double *reduced, const double *matrix, int rows, int count,
                                         const double *multipliers, const double *low,
                                         const double *high, const double *off, const double *on,
                                         const double *row_errors, double error, double *gains) {
    FourDoubles *const lanes = (FourDoubles *)reduced, total = {0};
    for (int row = 0; row < rows; row++) {
        if (!(fabs(multipliers[row]) > SMALLEST_SAFE)) continue;
        if (!(fabs(multipliers[row]) < LARGEST_SAFE)) return INFINITY;
        const FourDoubles *entries = (const FourDoubles *)(matrix + (size_t)2 * row * count);
        for (int k = 0; k < count / 2; k++) lanes[k] -= multipliers[row] * entries[k];
        error += fabs(multipliers[row]) * row_errors[row];
    }
    for (int k = 0; k < count / 4; k++) {
        const FourDoubles least = lanes[k] * ((const FourDoubles *)low)[k];
        const FourDoubles most = lanes[k] * ((const FourDoubles *)high)[k];
        const FourDoubles gain = lanes[count / 4 + k] + PICK(least > most, least, most);
        const FourDoubles if_on = gain + ((const FourDoubles *)on)[k];
        const FourDoubles if_off = ((const FourDoubles *)off)[k];
        ((FourDoubles *)gains)[k] = gain;
        total += PICK(if_on > if_off, if_on, if_off);
    }
    return (total[0] + total[1]) + (total[2] + total[3]) + error;
}

/* For a row or the costs, whose terms' sizes add up to at most `size` with every switch on. It also
 * covers taking one gain from the bound. */
ALWAYS_INLINE double switched_error(double size, int rows, int count) {
    return rounding_error(size, count + 2 * rows + 12) + UNDERFLOW;
}
