#include "tree/nodes_simd.h"

#include <math.h>

typedef double Four __attribute__((vector_size(32)));

/* A NaN, which is a ray at zero, is passed over. */
#define LESSER(value, least) ((value) < (least) ? (value) : (least))

ALWAYS_INLINE void evaluate(Four *values, const Sheet *sheet, const double *point, int width) {
    const Four *lines = (const Four *)sheet_lines(sheet);
    Four even = lines[1], odd = {0};
    __atomic_thread_fence(__ATOMIC_ACQUIRE);
    int term = 1;
    for (; term + 1 < width; term += 2) {
        odd += point[term] * lines[term + 1];
        even += point[term + 1] * lines[term + 2];
    }
    if (term < width) odd += point[term] * lines[term + 1];
    *values = (even + odd) * lines[0];
}

ALWAYS_INLINE double least_on(const Sheet *sheet, const double *point, int width, double least) {
    Four values;
    evaluate(&values, sheet, point, width);
    for (int lane = 0; lane < SHEET_LANES; lane++) least = LESSER(values[lane], least);
    return least;
}

EACH_VECTOR_WIDTH
double least_value(const Sheet *sheet, Sieve *sieve, double enough) {
    double least = INFINITY;
    for (; sheet && least >= enough; sheet = published(&sheet->next), sieve->sheets++) {
        least = least_on(sheet, sieve->point, sieve->width, least);
    }
    return least;
}

EACH_VECTOR_WIDTH
double all_values(const Sheet *sheet, Sieve *sieve, int most, double *values, int *count) {
    double least[SHEET_LANES] = {INFINITY, INFINITY, INFINITY, INFINITY};
    int read = 0;
    for (; sheet && read < most; sheet = published(&sheet->next), read++, values += SHEET_LANES) {
        evaluate((Four *)values, sheet, sieve->point, sieve->width);
        for (int lane = 0; lane < SHEET_LANES; lane++) {
            least[lane] = LESSER(values[lane], least[lane]);
        }
    }
    sieve->sheets += read;
    *count = read * SHEET_LANES;
    return LESSER(LESSER(least[0], least[1]), LESSER(least[2], least[3]));
}

/* Breadth first, so that the nodes in hand do not wait for one another, and with few branches. */
ALWAYS_INLINE int sift_width(Sieve *sieve, int count, int room, int width) {
    const double *point = sieve->point, cutoff = sieve->cutoff, near = sieve->near;
    const Node *settled = sieve->settled;
    OpenNode *queue = sieve->queue, *open = sieve->open;
    int listed = 0, further = 0;
    for (int head = 0; head < count; head++) {
        Node *node = queue[head].node, *children = published(&node->children);
        const Sheet *sheet = first_sheet(node);
        double value = least_on(sheet, point, width, queue[head].value);
        value = node == settled ? -INFINITY : value;
        for (int left = children ? INNER_SHEETS - 1 : -1; left; left--, further++) {
            sheet = published(&sheet->next);
            if (!((sheet != NULL) & (value >= cutoff))) break;
            value = least_on(sheet, point, width, value);
        }
        const int enter = (children != NULL) & (value >= near) & (count + 2 <= room);
        open[listed] = (OpenNode){value, node};
        listed += (value >= cutoff) & !enter;
        queue[count] = (OpenNode){value, children};
        queue[count + 1] =
            (OpenNode){value, (Node *)((uintptr_t)children + sizeof(Node) + sheet_size(width))};
        count += 2 * enter;
    }
    sieve->sheets += count + further;
    sieve->queued = count;
    return listed;
}

EACH_VECTOR_WIDTH
int sift(Sieve *sieve, int count, int room) {
    switch (sieve->width) { /* Constants let the compiler keep the point in registers. */
    case 2: return sift_width(sieve, count, room, 2);
    case 3: return sift_width(sieve, count, room, 3);
    case 4: return sift_width(sieve, count, room, 4);
    case 5: return sift_width(sieve, count, room, 5);
    default: return sift_width(sieve, count, room, sieve->width);
    }
}
