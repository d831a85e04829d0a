cimport cython
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base.storage cimport Storage
from gomory._kernel.lp.incumbent cimport Incumbent

# The codes of gomory.Status.
cdef enum:
    OPTIMAL = 0
    LIMIT = 1
    INFEASIBLE = 2


@cython.final
cdef class Job:
    cdef Storage storage
    cdef tuple arrays
    cdef readonly int64_t count
    cdef int columns
    cdef const int64_t *b
    cdef bint tagged  # b holds nums. Otherwise it holds any int64.
    cdef const uint8_t *pinched
    cdef uint8_t *status
    cdef int64_t *objective
    cdef int64_t *denominator
    cdef int64_t *x
    cdef double point_seconds
    cdef public int threads
    cdef readonly int64_t claimed
    cdef readonly int64_t done
    cdef readonly dict large
    cdef readonly dict limits

    cdef int write(self, int64_t index, Incumbent incumbent) except -1 nogil
    cdef int write_limit(self, int64_t index, Incumbent incumbent) except -1


cdef tuple solution_of(Incumbent incumbent)
