# The slots of a fraction whose denominator is positive.
cdef struct Ratio:
    num numerator
    num denominator


@cython.final
cdef class Incumbent:
    cdef Margin before
    cdef Storage storage
    cdef Program program
    cdef bint found
    cdef num *x  # Over the denominator of `value`.
    cdef Ratio *value
    cdef bint bounded
    cdef Ratio *ceiling  # No solution is better than both this and the incumbent.
    cdef long improvements
    cdef KnownOptimum known  # None, except in the known-optimum check.
    cdef Margin after

    cdef void clear(self) noexcept nogil
    cdef bint offer(self, const num *x, num denominator) except -1 nogil
    cdef int lower_ceiling(self, num numerator, num denominator, const char *step) except -1 nogil
    cdef bint is_optimal(self) except -1 nogil
    cdef bint is_short_of_known(self) except -1 nogil


cdef int compare_ratio(const Ratio *ratio, num numerator, num denominator) except -2 nogil
cdef int set_ratio(Ratio *ratio, num numerator, num denominator) except -1 nogil


cdef inline int check_answer(Incumbent incumbent, const char *step) except -1 nogil:
    """In the known-optimum check, after a step that claims to have settled the point."""
    if incumbent.known is not None and incumbent.is_short_of_known():
        report_loss(step)
    return 0
