cdef struct Step:
    num *cut  # eta[0], ..., eta[n], then the denominator.
    int64_t *terms  # By column from 0: its variable's identity plus 1, times its side.
    int column  # The pivot.
    bint moves  # It is not just a test of divisibility.


@cython.final
cdef class CutLog(Owner):
    cdef int columns
    cdef int originals
    cdef int64_t first  # Cuts that were made before the log began.
    cdef int64_t capacity
    cdef Step *steps

    cdef int pivot(self, CutSystem system, Budget budget) except -1 nogil
    cdef bint distances(self, int64_t count, num *bounds, num *constants, num *t) except -1 nogil
    cdef int64_t slack_pivots(self, int64_t count) noexcept nogil
    cdef tuple impute(self, CutSystem system, Budget budget)
