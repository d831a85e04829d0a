/* Scans of the simplex method's vectors, in which nearly every entry is passed over. */
#pragma once

#include "base/machine.h"

/* List in order the places whose size is above `tiny`, and return how many they are. */
int list_nonzeros(const double *values, int count, double tiny, int *places);

/* The first row whose value is furthest outside its bounds, by square over weight; or -1. */
int worst_row(const double *values, const double *lower, const double *upper, const double *weights,
              int count);

/* List the variables whose bounds differ from those that were placed, and return how many. */
int list_changes(const double *lower, const double *upper, double *const *placed, int count,
                 int *places);

double sum_of_products(const double *first, const double *second, int count);
