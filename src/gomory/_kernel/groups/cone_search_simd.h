#pragma once

#include "base/machine.h"

#define CONE_LANES 8     /* The objective, and then the slack of each binding row. */
#define FRACTION_BITS 20 /* Coordinates are in fixed point. */

/* Lanes are sums that wrap. Each one that matters is below 2^31 in size, and so is exact. */
typedef struct {
    uint32_t lanes[CONE_LANES];
} ConeLanes;

/* Costs here are rough: shifted right until the radius is below 1,024. Each group solution includes
 * a whole step back in any coordinate that it would move by 1 or more. */
typedef struct {
    int size;  /* The number of coordinates, which is that of the binding rows. */
    int count; /* Of group solutions. */
    ConeLanes steps[CONE_LANES]; /* What 1 more of each coordinate adds. */
    int32_t falls[CONE_LANES];   /* How far a unit of cost on slacks can lower each coordinate, */
    int32_t rises[CONE_LANES];   /* and raise it. */
    int32_t *costs;      /* By group solution, ascending. */
    ConeLanes *offsets;  /* What each adds. */
    uint16_t *fractions; /* How each moves the coordinates, in units of 2^-16, to within 3. */
} Cone;

/* Coordinates are measured from a whole point, at which the lanes are `origin`. */
typedef struct {
    ConeLanes origin;           /* Its objective is less the least that is wanted. */
    int32_t middle[CONE_LANES]; /* The relaxation, to within 2. */
    int32_t allowance;          /* No less than any cost that is wanted. */
    int64_t work_left;
} ConePoint;

/* Gets a group solution, and lanes that are all >= 0. It may change the point. -1 is an error. */
typedef int (*ConeVisit)(void *context, int solution, const ConeLanes *lanes);

/* Visit every whole point that has no negative lane, as far as the work lasts. Returns 0 or -1. */
int scan_cone(const Cone *cone, ConePoint *point, ConeVisit visit, void *context);
