#include "search/flips_simd.h"

#include <string.h>

typedef int32_t Eight __attribute__((vector_size(32), aligned(4), may_alias));

#define AT(line, lane) (*(Eight *)((line) + (lane)))

void list_tails(FlipSets *sets) {
    for (int lane = 0; lane < sets->lanes; lane++) {
        int32_t *tails = sets->tails[lane];
        for (int column = 0; column < TAIL_COLUMNS; column++) {
            const int32_t use = column < sets->count ? sets->uses[column][lane] : 0;
            for (int k = 0; k < 1 << column; k++) tails[(1 << column) + k] = tails[k] + use;
        }
    }
}

/* Whether any tail fits in the room. */
ALWAYS_INLINE int any_fits(const FlipSets *sets, int lanes, const int32_t *room) {
    Eight short_of[TAILS / 8] = {{0}};
    for (int lane = 0; lane < lanes; lane++) {
        for (int k = 0; k < TAILS / 8; k++) {
            short_of[k] |= room[lane] - AT(sets->tails[lane], 8 * k);
        }
    }
    for (int k = 1; k < TAILS / 8; k++) short_of[0] &= short_of[k];
    uint64_t words[4];
    memcpy(words, short_of, sizeof words);
    return (~(words[0] & words[1] & words[2] & words[3]) & 0x8000000080000000u) != 0;
}

/* Keep the best tail that fits, and return by how much more the objective must now rise. */
static int32_t take_best(FlipSets *sets, const int32_t *room, uint64_t flipped) {
    int32_t spare = -1;
    for (int k = 0; k < TAILS; k++) {
        int32_t short_of = 0;
        for (int lane = 1; lane < sets->lanes; lane++) {
            short_of |= room[lane] - sets->tails[lane][k];
        }
        if (short_of >= 0 && room[0] - sets->tails[0][k] > spare) {
            spare = room[0] - sets->tails[0][k];
            sets->best = flipped | (uint64_t)k;
        }
    }
    sets->found = 1;
    sets->budget -= spare + 1;
    sets->room[0] -= spare + 1;
    return spare + 1;
}

/* Each set is its parent and one dearer flip. */
ALWAYS_INLINE int try_shape(FlipSets *sets, int lanes) {
    int32_t rooms[FLIP_COLUMNS + 1][FLIP_LANES];
    double spent[FLIP_COLUMNS + 1] = {0};
    int last[FLIP_COLUMNS + 1];
    int depth = 0, next = sets->count < TAIL_COLUMNS ? sets->count : TAIL_COLUMNS;
    memcpy(rooms[0], sets->room, sizeof sets->room);
    for (int64_t left = sets->left; left; left--) {
        if (any_fits(sets, lanes, rooms[depth])) {
            uint64_t flipped = 0;
            for (int k = 0; k < depth; k++) flipped |= (uint64_t)1 << last[k];
            const int32_t rise = take_best(sets, rooms[depth], flipped);
            for (int k = 0; k <= depth; k++) rooms[k][0] -= rise;
        }
        while (spent[depth] + sets->costs[next] > sets->budget) {
            if (!depth) {
                sets->left = left;
                return 1;
            }
            next = last[--depth] + 1;
        }
        for (int lane = 0; lane < lanes; lane += 8) {
            AT(rooms[depth + 1], lane) = AT(rooms[depth], lane) - AT(sets->uses[next], lane);
        }
        spent[depth + 1] = spent[depth] + sets->costs[next];
        last[depth++] = next++;
    }
    sets->left = 0;
    return 0;
}

EACH_VECTOR_WIDTH
int try_sets(FlipSets *sets) {
    switch (sets->lanes) { /* Constants let the compiler unroll the loops over them. */
    case 2:
    case 3:
    case 4: return try_shape(sets, 4);
    case 5:
    case 6: return try_shape(sets, 6);
    default: return try_shape(sets, sets->lanes);
    }
}
