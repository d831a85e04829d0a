#include "proof/integer_bound_simd.h"

#include "base/machine.h"

typedef int64_t Eight __attribute__((vector_size(64)));

EACH_VECTOR_WIDTH
void combine_rows(int64_t *total, const int64_t *weights, int64_t *const *rows, int count,
                  int stride) {
    for (int j = 0; j < stride; j += 8) {
        Eight sum = {0};
        for (int i = 0; i < count; i++) sum += weights[i] * *(const Eight *)(rows[i] + j);
        *(Eight *)(total + j) = sum;
    }
}
