#include <stdint.h>

/* total = sum of weights[i] * rows[i], over 64-byte aligned arrays padded to `stride`.
 * The caller has checked that no sum can overflow. */
void combine_rows(int64_t *total, const int64_t *weights, int64_t *const *rows, int count,
                  int stride);
