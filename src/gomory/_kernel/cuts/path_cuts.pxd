# A variable's distance from one of its bounds, as a source that helps to meet the demands.
cdef struct Source:
    int variable
    int side  # 1 if it is measured from the lower bound, and -1 from the upper.
    double weight  # The largest that it has in any sum.
    double reach  # The steps in demand of the sums that have it, added up.


@cython.final
cdef class PathCut(Owner):
    cdef Knapsack knapsack
    cdef int room  # In variables.
    cdef Source *sources
    cdef int *places  # By variable and side: its source, counted from 1, or 0.
    cdef int count
    cdef int steps
    cdef double demand  # Of the last sum.

    cdef int clear(self) except -1 nogil
    cdef bint take_sum(self, int sign) noexcept nogil
    cdef double form(self) noexcept nogil
