# What an answer proves. The codes are those of gomory.Status.
cdef enum Status:
    OPTIMAL = 0
    LIMIT = 1  # Only its dual bound, if it has one.
    INFEASIBLE = 2
    UNBOUNDED = 3
    WITHIN_GAP = 5
    CUT_OFF = 6  # No solution beats the cutoff that was given.


# The slots of a fraction whose denominator is positive.
cdef struct Ratio:
    num numerator
    num denominator


@cython.final
cdef class Incumbent(Owner):
    cdef Margin before
    cdef Program program
    cdef bint found
    cdef num *x  # Over the denominator of `value`.
    cdef Ratio *value
    # Only a solution that beats the cutoff is wanted. That is the value itself, unless the question
    # `is_relaxed` by a cutoff that is given, or by a gap.
    cdef bint has_cutoff
    cdef Ratio *cutoff
    cdef bint is_relaxed
    cdef Ratio *given  # Its denominator is 0 if there is none.
    cdef Ratio *gap  # A share of the size of the value plus
    cdef Ratio *offset
    cdef bint has_bound
    cdef Ratio *dual_bound  # No solution is better than both this and the cutoff.
    cdef long improvements  # Counts the changes to the cutoff.
    cdef KnownOptimum known  # None, except in the known-optimum check.
    cdef Margin after

    cdef int relax(self, cutoff, gap, offset) except -1
    cdef int clear(self) except -1 nogil
    cdef int take(self, const num *x, num objective, num denominator) except -1 nogil
    cdef bint offer(self, const num *x, num denominator) except -1 nogil
    cdef int tighten_bound(self, num numerator, num denominator, const char *step) except -1 nogil
    cdef bint is_settled(self) except -1 nogil
    cdef bint excludes(self, num numerator, num denominator) except -1 nogil
    cdef int conclude(self, bint is_exact) except -1 nogil
    cdef bint is_short_of_known(self) except -1 nogil


cdef int compare_ratio(const Ratio *ratio, num numerator, num denominator) except -2 nogil
cdef int set_ratio(Ratio *ratio, num numerator, num denominator) except -1 nogil


cdef inline int check_answer(Incumbent incumbent, const char *step) except -1 nogil:
    """In the known-optimum check, after a step that claims to have settled the point."""
    if incumbent.known is not None and incumbent.is_short_of_known():
        report_loss(step)
    return 0
