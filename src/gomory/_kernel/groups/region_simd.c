#include "groups/region_simd.h"

EACH_VECTOR_WIDTH
int way_out(const BasicValues *map, const int64_t *b, int64_t *values) {
    int way = 0;
    double steepest = 0;
    for (int lane = 0; lane < map->lanes; lane += 4) {
        FourIntegers sum;
        four_values(&sum, map, map->rows, map->lanes, lane, b);
        *(FourIntegers *)(values + lane) = sum;
    }
    for (int row = 1; row <= map->rows; row++) {
        const int64_t below = map->least[row] - values[row], above = values[row] - map->most[row];
        const double excess = (double)(below > above ? below : above) * map->steepness[row];
        way = excess > steepest ? 2 * row + (above > 0) : way;
        steepest = excess > steepest ? excess : steepest;
    }
    return way;
}
