cimport cython
from libc.stdint cimport int64_t, uint8_t

from gomory._kernel.base.budget cimport Budget
from gomory._kernel.base.storage cimport Storage
from gomory._kernel.groups.chamber cimport Chamber
from gomory._kernel.groups.correction_lists cimport CorrectionLists
from gomory._kernel.lp.incumbent cimport Incumbent


@cython.final
cdef class ResidueSearch:
    cdef Storage storage
    cdef Incumbent incumbent
    cdef int lanes
    cdef int64_t *start  # The lanes before any move.
    cdef int64_t *values
    cdef const int64_t *least
    cdef const int64_t *most
    cdef int64_t *x
    cdef int64_t denominator
    cdef int64_t relaxed  # D times the relaxation's optimum.
    cdef int64_t cleared  # Every solution that costs less has been seen.
    cdef int64_t affordable  # The most that a wanted solution can cost, in this pass.
    cdef int64_t work
    cdef uint8_t *sums  # By head, up to `summed`: at most the rough cost with its next tail.
    cdef int summed
    cdef int capacity

    cdef bint search(
        self,
        Chamber chamber,
        CorrectionLists lists,
        const int64_t *b,
        const int64_t *values,
        double gap,
        int64_t work,
        Budget budget,
    ) except -1 nogil
