cdef extern from "groups/lookup_simd.h" nogil:
    ctypedef struct Digit:
        uint64_t order
        uint64_t reciprocal
        const int64_t *form

    ctypedef struct Table:
        Digit digit
        Digit *more
        int more_count
        int shift
        int rows
        int columns
        int width
        int record_size
        int face_count
        int64_t reach
        int64_t small_reach
        int small_constant
        uint64_t *terms
        int64_t *resting
        uint64_t *records
        int64_t *costs
        float *faces

    uint64_t residue_at(const Table *table, int rows, const int64_t *b)


cdef extern from *:
    const int64_t UNREACHED "((int64_t)3 << 61)"  # The cost of a residue with no correction.


@cython.final
cdef class PhiTable:
    cdef Storage storage
    cdef Table table


cdef double table_work(Chamber chamber) noexcept nogil
cdef int build_table(Chamber chamber, Budget budget) except -1 nogil
