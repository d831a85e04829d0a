# The known-optimum check, a debug mode. The solver is given an optimum of the point in hand, and
# each step that narrows the search is checked against it, so that a bad one is named at once.
#
# A step is checked if the optimum was within the node before it. One that uses a cutoff is checked
# only while the optimum is still wanted. A few steps may rightly remove one optimum for another:
# dominance and implied integers `exchange` it, and the proximity boxes say so where they are set.


@cython.final
cdef class KnownOptimum:
    cdef Program program
    cdef list lower  # By variable, at the point. An infinity is no bound.
    cdef list upper
    cdef list x  # Fractions, by column.
    cdef list values  # The same, followed by the rows' activities.
    cdef object objective

    cdef int compare(self, num numerator, num denominator) except -2 nogil
    cdef bint is_within(self, Domain domain, int rows) except -1 nogil
    cdef bint reaches(self, const num *coefficients, num lower) except -1 nogil
    cdef int check_solution(self, const num *x, num denominator) except -1 nogil
    cdef int exchange(self, int column, object value, str step) except -1


cdef KnownOptimum known_optimum(Point point, list x)
cdef int report_loss(const char *step) except -1 nogil
