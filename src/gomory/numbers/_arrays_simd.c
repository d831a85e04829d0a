#include "numbers/_arrays_simd.h"

#include "base/machine.h"

EACH_VECTOR_WIDTH
void note_differences(int64_t *restrict seen, const int64_t *line, const int64_t *first,
                      size_t width) {
    for (size_t j = 0; j < width; j++) seen[j] |= line[j] ^ first[j];
}

EACH_VECTOR_WIDTH
int divide_line(double *restrict out, const int64_t *tops, double bottom, const double *scales,
                size_t width) {
    /* An integer below 2^51 in size, added to the bits of this float, is added to its value. */
    const union { double value; uint64_t bits; } base = {0x1.8p52};
    uint64_t beyond = 0;
    for (size_t j = 0; j < width; j++) {
        const union { uint64_t bits; double value; } sum = {base.bits + (uint64_t)tops[j]};
        beyond |= (sum.bits ^ base.bits) >> 52;
        out[j] = (sum.value - base.value) / (bottom * scales[j]);
    }
    return !beyond;
}
