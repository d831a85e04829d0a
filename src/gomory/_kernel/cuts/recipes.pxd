# How each cut was made, so that it can be made again at another point.
#
# A recipe holds only choices: the rows and their weights, the bound that each variable was measured
# from, and the divisor. Following it is a separation with nothing to search for, and allows for its
# own rounding. So the cut is true whatever the recipe says, and at worst of no use.


cdef struct Recipe:
    Mechanisms family
    int sign
    int row_count  # They follow it in memory, and then come the choices.
    int choice_count
    int divisor  # The variable whose weight, times the scale of a rounding, is the `ratio`.
    double ratio


@cython.final
cdef class Recipes(Owner):
    cdef Subproblem problem
    cdef Knapsack knapsack
    cdef Coverer coverer
    cdef PathCut path_cut
    cdef char *bytes[2]  # A cut's `label` is the offset of its recipe in the first.
    cdef Py_ssize_t capacity[2]
    cdef Py_ssize_t used
    cdef const Choice **choices  # By variable, and NULL between uses.

    cdef int write(self, Mechanisms family) except -2 nogil
    cdef void clear(self) noexcept nogil
    cdef int renew_cuts(self, Budget budget) except -1 nogil
