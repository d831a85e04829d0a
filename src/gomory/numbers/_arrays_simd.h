#include <stddef.h>
#include <stdint.h>

/* Set in `seen` the bits in which a line differs from the first. */
void note_differences(int64_t *seen, const int64_t *line, const int64_t *first, size_t width);

/* out = tops / (bottom * scales), where those products are exact. Returns 0, and `out` is then of
 * no use, if one of `tops` is too large for this. */
int divide_line(double *out, const int64_t *tops, double bottom, const double *scales,
                size_t width);
