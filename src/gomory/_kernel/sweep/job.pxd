cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from gomory._kernel.base.integers cimport num
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.tree.box cimport Survey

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
    cdef int rows
    cdef int columns
    cdef int width  # How many rows `b` has values for,
    cdef int *varying  # and which.
    cdef num *fixed  # By row: the value of each of the others.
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
    cdef readonly list long_answers
    cdef readonly dict limits

    cdef int show(self, Survey survey) except -1
