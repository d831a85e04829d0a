cdef extern from "groups/lookup_simd.h":
    enum:
        BLOCK


cdef enum:
    MOST_TABLES = 96


@cython.final
cdef class Lookup:
    cdef Storage storage
    cdef int64_t *scratch
    cdef const Table *tables[MOST_TABLES]
    cdef int table_count
    cdef int load  # Multiplications a point to test all their chambers.
    cdef int resting_blocks
    cdef int missed[BLOCK]

    cdef int answer_block(
        self, const int64_t *b, int count, int64_t *objective, int64_t *x
    ) noexcept nogil
    cdef bint answer(
        self, const Table *table, const int64_t *b, int64_t *objective, int64_t *x
    ) noexcept nogil
    cdef void remember(self, const Table *table) noexcept nogil
