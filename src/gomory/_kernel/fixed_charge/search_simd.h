#pragma once

#include <stddef.h>

#include "base/machine.h"

enum { MOST_SETTINGS = 16 };

/* A unit is an amount with its switch, and the hull of its values is a triangle with these corners.
 * A column without a switch is always on, and a switch alone has an amount of 0. */
enum { CORNER_OFF, CORNER_LOW, CORNER_HIGH, NO_CORNER };

/* Maximise over units that share a few rows. Each row's activity is one more unit, so that the row
 * adds up to 0. A line has one number for each unit, and a double line has two: the amounts' and
 * then the switches'. */
typedef struct {
    int rows;
    int count;     /* Of the units, padded to whole vectors. */
    int first_row; /* The unit that is the first activity. */
    int levels;
    size_t node_size; /* In doubles. */
    double *matrix;   /* A double line for each row. */
    int whole_objective;
    /* These are set for each point. */
    double *costs;      /* A double line. */
    double *low, *high; /* Of each amount while it is on. They are finite. */
    double *off, *on;   /* 0 where that is allowed, and otherwise minus infinity. */
    double *scales;     /* By row: its largest term. */
    double *row_errors, cost_error;
    double least_cost; /* The guide takes no reduced cost for less. */
    /* Each unit's nearest equal one on either side, or -1. Earlier ones are switched on first. */
    int *earlier, *later;
    double cutoff;     /* The least objective that is wanted. It rises with each solution. */
    double dual_bound; /* The root's. */
    /* The settings of all the switches that may be best: `count` flags each, and a dual bound. */
    char *settings;
    double bounds[MOST_SETTINGS];
    int setting_count;
    int64_t work_left;
    /* For the known-optimum check. */
    const char *known;      /* NULL, or a setting. */
    double known_objective; /* Rounded down. */
    const char *bad_step;   /* The first that lost it, or NULL. */
    /* Working space. */
    double *nodes, *scratch;
    int depth;
} Units;

enum { UNITS_CLOSED, UNITS_OPEN, UNITS_FAILED };

size_t units_node_size(int rows, int count);
size_t units_scratch_size(int rows, int count);

/* Solve the root from nothing, and set `dual_bound`. CLOSED means that it is infeasible. */
int units_root(Units *units);

/* After that: the corner at which a unit rests, or NO_CORNER if its amount is basic. One that is
 * off is given as LOW or HIGH too, by the way that its amount would like to go. */
int units_corner(const Units *units, int unit);

/* Search below the root, or go on if `depth` is not 0. It is OPEN when the work runs out, and
 * CLOSED when nothing wanted is left outside the settings. */
int units_search(Units *units);
