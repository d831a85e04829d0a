#include "groups/cone_search_simd.h"

#include <stddef.h>
#include <string.h>

typedef uint32_t Lanes __attribute__((vector_size(32), aligned(4), may_alias));
typedef int32_t Signed __attribute__((vector_size(32), aligned(4), may_alias));
typedef uint16_t Fractions __attribute__((vector_size(16), aligned(2), may_alias));
typedef int16_t Centred __attribute__((vector_size(16)));
typedef uint64_t Words __attribute__((vector_size(16)));

#define LANES(source) (*(const Lanes *)(source).lanes)
#define SIGNED(source) (*(const Signed *)(source))
#define FRACTIONS(cone, number) (((const Fractions *)(cone)->fractions)[number])
#define FRACTION ((1 << FRACTION_BITS) - 1)
#define SHORT_SHIFT (FRACTION_BITS - 16)
#define ERROR (5 << SHORT_SHIFT) /* A group solution's, the point's, and that of the sifting. */
#define BATCH 32 /* Group solutions that are sifted as if they all cost as little as the first. */

/* Whether any 32 bits are negative. */
ALWAYS_INLINE int any_sign(Words words) {
#ifdef __SSE__
    typedef float Floats __attribute__((vector_size(16)));
    return __builtin_ia32_movmskps((Floats)words);
#else
    return ((words[0] | words[1]) & 0x8000000080000000u) != 0;
#endif
}

ALWAYS_INLINE int any_negative(const Lanes *lanes) {
    Words halves[2];
    memcpy(halves, lanes, sizeof halves);
    return any_sign(halves[0] | halves[1]);
}

/* List the group solutions that leave every coordinate a whole value. The fraction of its highest
 * is then at most its width. Both have their top bit turned, so as to be compared with signs. */
ALWAYS_INLINE int sift(const Cone *cone, const ConePoint *point, int first, int last, int *sifted) {
    const int32_t rest = point->allowance - cone->costs[first];
    const Signed rises = SIGNED(cone->rises) * rest + ERROR;
    const Signed widths = (rises + SIGNED(cone->falls) * rest + ERROR) >> SHORT_SHIFT;
    const Fractions highs = __builtin_convertvector(
        (SIGNED(point->middle) + rises) >> SHORT_SHIFT ^ 0x8000, Fractions);
    const Centred limits =
        (Centred)__builtin_convertvector((widths | (widths > 0xFFFF)) ^ 0x8000, Fractions);
    int kept = 0;
#pragma GCC unroll 4
    for (int solution = first; solution < last; solution++) {
        const Words beyond = (Words)((Centred)(FRACTIONS(cone, solution) + highs) > limits);
        sifted[kept] = solution;
        kept += !any_sign(beyond | beyond << 16);
    }
    return kept;
}

/* Go through a group solution's box of whole points, last coordinate outermost. `reach` is the most
 * that the coordinates before each can add, so a lane that is negative with it stays so. */
ALWAYS_INLINE int scan_box(const Cone *cone, ConePoint *point, int solution, ConeVisit visit,
                           void *context) {
    const int32_t rest = point->allowance - cone->costs[solution];
    const Signed moved = __builtin_convertvector(FRACTIONS(cone, solution), Signed);
    const Signed middle = SIGNED(point->middle) + (moved << SHORT_SHIFT);
    const Signed firsts = (middle - SIGNED(cone->falls) * rest - ERROR + FRACTION) >> FRACTION_BITS;
    const Signed widths = ((middle + SIGNED(cone->rises) * rest + ERROR) >> FRACTION_BITS) - firsts;
    Lanes here = LANES(point->origin) + LANES(cone->offsets[solution]);
    Lanes reach[CONE_LANES], steps[CONE_LANES], kept[CONE_LANES], total = {0};
    int32_t spans[CONE_LANES], left[CONE_LANES];
    int depth = 0, work = 10 + 4 * cone->size;
    if (any_negative((const Lanes *)&widths)) return 0;
    for (int i = 0; i < cone->size; i++) {
        const Lanes step = LANES(cone->steps[i]);
        here += (uint32_t)firsts[i] * step;
        spans[depth] = widths[i];
        reach[depth] = total;
        steps[depth] = step;
        total += (uint32_t)widths[i] * (step & (Lanes)((Signed)step > 0));
        depth += widths[i] > 0;
    }
    reach[depth] = total;
    left[depth] = 0;
    for (int level = depth;;) {
        const Lanes most = here + reach[level];
        work += 6;
        if (!any_negative(&most)) {
            if (level) {
                kept[level--] = here;
                left[level] = spans[level];
                continue;
            }
            ConeLanes found;
            memcpy(&found, &here, sizeof found);
            if (visit(context, solution, &found)) return -1;
        }
        while (level < depth && !left[level]) here = kept[++level];
        if (level == depth || work >= point->work_left) break;
        left[level]--;
        here += steps[level];
    }
    point->work_left -= work;
    return 0;
}

EACH_VECTOR_WIDTH
int scan_cone(const Cone *cone, ConePoint *point, ConeVisit visit, void *context) {
    int sifted[BATCH];
    for (int first = 0; first < cone->count; first += BATCH) {
        if (cone->costs[first] > point->allowance || point->work_left <= 0) break;
        const int last = first + BATCH < cone->count ? first + BATCH : cone->count;
        const int kept = sift(cone, point, first, last, sifted);
        point->work_left -= 2 * BATCH;
        for (int k = 0; k < kept; k++) __builtin_prefetch(cone->offsets + sifted[k]);
        for (int k = 0; k < kept && cone->costs[sifted[k]] <= point->allowance; k++) {
            if (scan_box(cone, point, sifted[k], visit, context)) return -1;
        }
    }
    return 0;
}
