cimport cython
from libc.stdint cimport int64_t

from gomory._kernel.budget cimport Budget
from gomory._kernel.job cimport Job
from gomory._kernel.router cimport ROUTES, Router


@cython.final
cdef class Worker:
    cdef Router router
    cdef int64_t routes[ROUTES]
    # The block in hand starts at `first`. Its unanswered points are in the look-up's `missed`.
    cdef int64_t first
    cdef int size
    cdef int misses
    cdef int taken
    cdef bint backwards
    cdef int64_t block_work
    cdef int64_t current  # The point being searched, or -1.

    cdef int run(self, Job job, Budget budget) except -1
    cdef object answer_plain(self, object b, Budget budget)
