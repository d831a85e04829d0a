# A correction and perhaps one more step. It is needed once solutions can cost `priority`.
cdef struct Head:
    int64_t priority
    int64_t cost
    int64_t key
    int origin
    int extra_move  # Or -1.


@cython.final
cdef class CorrectionLists(Moves):
    cdef int64_t modulus
    cdef int head_count
    cdef Head *heads  # By priority.
    cdef int64_t *head_keys
    cdef Origin *head_origins
    cdef int tail_count
    cdef Correction *tails
    cdef Origin *tail_origins
    # The tails of bucket h are those from first[h] up to first[h + 1]. The bucket is the hashed
    # residue, shifted right.
    cdef int shift
    cdef int buckets
    cdef int *first
    # Costs in a byte, shifted right, which rule out nearly every head without reading a tail.
    cdef int rough_shift
    cdef uint8_t *rough_heads
    cdef uint8_t *rough_buckets  # Of the cheapest tail; 255 if there is none.


cdef bint build_lists(Chamber chamber, double gap, Budget budget) except -1 nogil


cdef inline uint64_t hashed(int64_t residue) noexcept nogil:
    return <uint64_t>residue * 0x9E3779B97F4A7C15ULL
