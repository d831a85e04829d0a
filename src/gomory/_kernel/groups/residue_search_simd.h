#include <stdint.h>

#define BATCH 64 /* Heads that are sifted together. Their arrays are padded to a multiple of it. */

/* For a batch of heads, set each sum to the head's rough cost plus that of the cheapest tail in the
 * bucket that completes it, or to 255 if that is less. `hash` is the multiplier of `hashed`. */
void rough_sums(uint8_t *sums, const int64_t *keys, const uint8_t *heads, const uint8_t *buckets,
                int64_t residue, int64_t modulus, uint64_t hash, int shift);

/* Bit i is set if sums[i] <= most. */
uint64_t sums_within(const uint8_t *sums, uint8_t most);
