#pragma once

#include <stddef.h>

#include "base/machine.h"

enum { MOST_LEAVES = 24 };

/* A node that only exact arithmetic can close: its solution is whole, or ties with one that is. */
typedef struct {
    double dual_bound; /* Its proven bound. */
    int is_whole;
    double *lower, *upper;
    double *values; /* Those of integer and non-basic variables are integers. */
    char *is_basic;
} Leaf;

/* The variables are the columns, padded to whole vectors, and then the rows' activities, padded
 * too. Each line below has one number for each, and all bounds are finite. Maximise.
 *
 * The rows and bounds are integers, which doubles hold exactly. In a pure program with short costs
 * so are those, `cutoff` and `best`. Any other has `leaves` instead of `best`. */
typedef struct {
    int columns, rows;
    int first_row; /* The variable that is the first activity. */
    int width;
    int levels;
    size_t node_size;     /* In doubles. */
    double *costs;  /* A line. */
    double *matrix; /* For each row, `first_row` coefficients. */
    double *units;  /* A line: how much a unit of each variable counts for in the guide. */
    double *whole;  /* A line: 1 for an integer variable, and 0 for a continuous one. */
    double least_cost;    /* The guide takes no reduced cost for less. */
    int whole_objective;
    /* These are set for each point. */
    double *lower, *upper;
    double *row_errors; /* What rounding can add to a bound, for each unit of a row's multiplier, */
    double cost_error;  /* and besides. */
    double cutoff;        /* The least objective that is wanted. It rises with each solution. */
    double bound;       /* The root's, at the costs that it leaves in `reduced`. */
    double dual_bound;     /* No solution is better. */
    double *best;
    int found;
    double tie;   /* A node whose objective is below this may hold nothing better than is found. */
    Leaf *leaves; /* Or NULL. */
    int leaf_count;
    int64_t work_left;
    /* For the known-optimum check. */
    const double *known;    /* NULL, or a line that has the integer variables' values. */
    double known_objective; /* Rounded down. */
    const char *bad_step;   /* The first that lost it, or NULL. */
    /* Working space. */
    double *nodes, *reduced, *inverse, *weights;
    int64_t pivots; /* At the root, since it was last made afresh. */
} Light;

enum { LIGHT_CLOSED, LIGHT_OPEN, LIGHT_FAILED };

size_t light_node_size(int rows, int width);

/* Put the root at the basis of activities. */
void light_reset(Light *light);

/* Give the root's basis the present costs. */
void light_reprice(Light *light);

/* Solve the root from its last basis, and set `dual_bound`. CLOSED means it is infeasible. */
int light_root(Light *light);

/* Search below the root. CLOSED means that nothing wanted is left outside the `leaves`. */
int light_search(Light *light);
