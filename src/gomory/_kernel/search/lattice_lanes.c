#include "search/lattice_lanes.h"

#include "base/machine.h"

typedef double Eight __attribute__((vector_size(64)));

EACH_VECTOR_WIDTH
double dot(const double *first, const double *second, int stride) {
    Eight sum = {0};
    for (int j = 0; j < stride; j += 8) {
        sum += *(const Eight *)(first + j) * *(const Eight *)(second + j);
    }
    return ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
}

EACH_VECTOR_WIDTH
void subtract_multiple(double *target, double factor, const double *source, int stride) {
    for (int j = 0; j < stride; j += 8) {
        *(Eight *)(target + j) -= factor * *(const Eight *)(source + j);
    }
}
