#include "lp/float_tableau_simd.h"

#include <math.h>

typedef FourDoubles Four;

#define NEGLIGIBLE 1e-13
#define SMALLEST_PIVOT 1e-9
#define COST_TOLERANCE 1e-11

#define FOUR(array, index) (*(const Four *)((array) + (index)))
#define ALL(value) ((Four){value, value, value, value})
#define LEAST(a, b) ((a) < (b) ? (a) : (b))

EACH_VECTOR_WIDTH
int exchange(double *entries, int rows, int stride, int row, int column) {
    double *solved = entries + (size_t)row * stride;
    const double inverse = 1 / solved[column];
    int changed = 1;
    for (int j = 0; j < stride; j += 8) *(EightDoubles *)(solved + j) *= -inverse;
    for (int i = 0; i <= rows; i++) {
        double *other = entries + (size_t)i * stride;
        const double factor = other[column];
        if (i == row) continue;
        if (fabs(factor) < NEGLIGIBLE) {
            other[column] = 0;
            continue;
        }
        for (int j = 0; j < stride; j += 8) {
            *(EightDoubles *)(other + j) += factor * *(EightDoubles *)(solved + j);
        }
        other[column] = factor * inverse;
        changed++;
    }
    solved[column] = inverse;
    return changed;
}

EACH_VECTOR_WIDTH
double movable_norm(const double *row, const double *direction, int stride) {
    Four even = ALL(0), odd = ALL(0);
    for (int j = 0; j < stride; j += 8) {
        const Four first = FOUR(row, j) * FOUR(direction, j);
        const Four second = FOUR(row, j + 4) * FOUR(direction, j + 4);
        even += first * first;
        odd += second * second;
    }
    even += odd;
    return (even[0] + even[1]) + (even[2] + even[3]);
}

EACH_VECTOR_WIDTH
int cheapest_column(const double *row, const double *costs, const double *direction, double sign,
                    int stride) {
    Four least = ALL(INFINITY), chosen = ALL(-1), index = {0, 1, 2, 3};
    for (int j = 0; j < stride; j += 4, index += 4) {
        const Four rate = sign * FOUR(row, j) * FOUR(direction, j);
        const Four cost = -FOUR(costs, j) * FOUR(direction, j);
        const Four ratio = (PICK(cost > 0, cost, ALL(0)) + COST_TOLERANCE) / rate;
        const FourIntegers better = (rate > SMALLEST_PIVOT) & (ratio < least);
        least = PICK(better, ratio, least);
        chosen = PICK(better, index, chosen);
    }
    const int low = least[1] < least[0], high = 2 + (least[3] < least[2]);
    return (int)chosen[least[high] < least[low] ? high : low];
}

EACH_VECTOR_WIDTH
void unit_penalties(const double *row, const double *costs, const double *direction, int stride,
                    double *down_and_up) {
    Four down = ALL(INFINITY), up = ALL(INFINITY);
    for (int j = 0; j < stride; j += 4) {
        const Four rate = FOUR(row, j) * FOUR(direction, j);
        const Four ratio = FOUR(costs, j) / FOUR(row, j);
        down = PICK((rate < -SMALLEST_PIVOT) & (ratio < down), ratio, down);
        up = PICK((rate > SMALLEST_PIVOT) & (-ratio < up), -ratio, up);
    }
    down_and_up[0] = LEAST(LEAST(down[0], down[1]), LEAST(down[2], down[3]));
    down_and_up[1] = LEAST(LEAST(up[0], up[1]), LEAST(up[2], up[3]));
}

EACH_VECTOR_WIDTH
double largest_cost(const double *costs, const double *direction, int stride) {
    Four least = ALL(0);
    for (int j = 0; j < stride; j += 4) {
        const Four gain = FOUR(costs, j) * FOUR(direction, j);
        least = PICK(gain < least, gain, least);
    }
    return -LEAST(LEAST(least[0], least[1]), LEAST(least[2], least[3]));
}
