# One column falls by 1 and another rises by 1. Either may be -1, for none.
cdef struct Move:
    int falls
    int rises


cdef struct Tally:
    double activity
    double low
    double high
    double weight  # Of each unit by which it is broken.
    double first_weight
    int chosen  # In a choice: the column that is on, or -1.


@cython.final
cdef class Exchanger:
    cdef Storage storage
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef int rows  # The model's. The cost is one more.
    cdef Tally *tallies
    cdef Span costs
    cdef double *x
    cdef int *choice  # By column: its row that lets only one be on, or -1.
    cdef int *broken
    cdef int broken_count
    cdef uint64_t draw
    cdef int64_t work

    cdef bint search(self, int64_t work, Budget budget) except -1 nogil
