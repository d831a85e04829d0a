#include "groups/residue_search_simd.h"

#include <string.h>

#include "base/machine.h"

EACH_VECTOR_WIDTH
void rough_sums(uint8_t *restrict sums, const int64_t *keys, const uint8_t *heads,
                const uint8_t *buckets, int64_t residue, int64_t modulus, uint64_t hash,
                int shift) {
    uint64_t places[BATCH];
    for (int i = 0; i < BATCH; i++) {
        const int64_t wanted = residue - keys[i];
        places[i] = (uint64_t)(wanted + (modulus & wanted >> 63)) * hash >> shift;
    }
#pragma GCC unroll 8
    for (int i = 0; i < BATCH; i++) {
        __asm__("");  /* Keeps this loop scalar: bytes cannot be gathered. */
        sums[i] = buckets[places[i]];
    }
    for (int i = 0; i < BATCH; i++) {
        const uint8_t room = 255 - heads[i];
        sums[i] = (sums[i] < room ? sums[i] : room) + heads[i];
    }
}

EACH_VECTOR_WIDTH
uint64_t sums_within(const uint8_t *sums, uint8_t most) {
    uint8_t flags[BATCH];
    uint64_t bits = 0;
    for (int i = 0; i < BATCH; i++) flags[i] = sums[i] <= most;
    for (int i = 0; i < BATCH; i += 8) {
        uint64_t eight;
        memcpy(&eight, flags + i, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        eight = __builtin_bswap64(eight);
#endif
        bits |= (eight * 0x0102040810204080u >> 56) << i; /* Packs the low bit of each byte. */
    }
    return bits;
}
