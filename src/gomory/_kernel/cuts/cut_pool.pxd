@cython.final
cdef class CandidatePool(Owner):
    cdef Subproblem problem
    # Each one's `low` is how far it is violated, its `unit` its length, and its `idle` its way.
    cdef Matrix cuts
    cdef Matrix shelf  # Cuts that have been slack. One comes back when it is violated.
    cdef char *kept
    cdef int *ways  # Of the cuts that were added last.
    cdef int added
    cdef Ranked *order
    cdef int room
    cdef double *dense

    cdef bint offer(self, Span cut, double limit, int way, Mechanisms family) except -1 nogil
    cdef int select(self, int most, Budget budget) except -1 nogil
    cdef int add_best(self, int most, Budget budget) except -1 nogil
    cdef int search_shelf(self, Budget budget) except -1 nogil
    cdef int shelve_slack_cuts(self, int patience) except -1 nogil
