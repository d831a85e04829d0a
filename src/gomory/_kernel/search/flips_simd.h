#pragma once

#include "base/machine.h"

#define FLIP_LANES 16   /* The objective and the rows' limits, at most. */
#define FLIP_COLUMNS 64 /* At most. */
#define TAIL_COLUMNS 5
#define TAILS (1 << TAIL_COLUMNS)

/* A point is wanted if no lane's room is negative. No sum can pass 2^30 in size. */
typedef struct {
    int32_t room[FLIP_LANES];                /* With no column flipped. */
    int32_t uses[FLIP_COLUMNS][FLIP_LANES];  /* What each flip takes from that, cheapest first. */
    int32_t tails[FLIP_LANES][TAILS];        /* The same for each set of the first few. */
    double costs[FLIP_COLUMNS + 1];          /* Each flip's least cost, and then infinity. */
    int lanes;
    int count;
    double budget; /* What flips may cost in all. It falls with each solution, as does room[0]. */
    uint64_t best; /* A bit for each flip. */
    int found;
    int64_t left;  /* Sets of flips that may still be tried. */
} FlipSets;

void list_tails(FlipSets *sets);

/* Try every set within the budget. False if too many. */
int try_sets(FlipSets *sets);
