# Declarations for machine.h.


cdef extern from "base/machine.h" nogil:
    ctypedef long long int128
    ctypedef unsigned long long uint128

    bint add_overflows "__builtin_add_overflow"(int64_t a, int64_t b, int64_t *total)
    bint mul_overflows "__builtin_mul_overflow"(int64_t a, int64_t b, int64_t *product)
    int trailing_zeros "__builtin_ctzll"(uint64_t value)
    int leading_zeros "__builtin_clzll"(uint64_t value)
    void prefetch "__builtin_prefetch"(const void *address)

    void publish(void **slot, void *value)
    void *published(void **slot)
    int64_t published_count "published"(int64_t *slot)
    void publish_count "publish"(int64_t *slot, int64_t value)
    bint publish_first(void **slot, void *value)  # Unless the slot is already set.
    bint claim_flag(int *flag)
    void release_flag "publish"(int *flag, int value)
    void publish_double(double *slot, double value)
    double published_double(double *slot)
    void add_bits(int64_t *slot, int64_t bits)
    int64_t fetch_add(int64_t *slot, int64_t amount)


# Python puts small objects side by side. One that a thread writes to at every point starts and ends
# with this, so that it shares no cache line with another thread's.
cdef struct Margin:
    char unused[128]
