#ifndef GOMORY_LIGHT_SEARCH_LANES_H
#define GOMORY_LIGHT_SEARCH_LANES_H

#include <stddef.h>

#include "base/machine.h"

/* The variables are the columns, padded to whole vectors, and then the rows' activities, padded
 * too. Each line below has one number for each, and all bounds are finite. Maximise.
 *
 * The program, its bounds, `need` and `best` are integers, which doubles hold exactly. */
typedef struct {
    int columns, rows;
    int first_row; /* The variable that is the first activity. */
    int width;
    int levels;
    size_t node_size;     /* In doubles. */
    double *costs;  /* A line. */
    double *matrix; /* For each row, `first_row` coefficients. */
    double *units;  /* A line: how much a unit of each variable counts for in the guide. */
    double least_cost;    /* The guide takes no reduced cost for less. */
    /* These are set for each point. */
    double *lower, *upper;
    double *row_errors; /* What rounding can add to a bound, for each unit of a row's multiplier, */
    double cost_error;  /* and besides. */
    double need;        /* The least objective that is wanted. It rises with each solution. */
    double bound;       /* The root's, at the costs that it leaves in `reduced`. */
    double ceiling;     /* No solution is better. */
    double *best;
    int found;
    int64_t work_left;
    /* Working space. */
    double *nodes, *reduced, *inverse, *weights;
    int64_t pivots; /* At the root, since it was last made afresh. */
} Light;

enum { LIGHT_CLOSED, LIGHT_OPEN, LIGHT_FAILED };

size_t light_node_size(int rows, int width);

/* Put the root at the basis of activities. */
void light_reset(Light *light);

/* Solve the root from its last basis, and set `ceiling`. CLOSED means that nothing is feasible. */
int light_root(Light *light);

/* Search below the root. CLOSED means that nothing wanted is left. */
int light_search(Light *light);

#endif
