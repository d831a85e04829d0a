@cython.final
cdef class SafeBound:
    cdef Storage storage
    cdef DualSimplex lp
    # After a proof, by column: the true reduced cost is within `error` of `reduced`.
    cdef double *reduced
    cdef double *error
    cdef double row_part  # No more than the rows' terms add up to.

    cdef int combine(self, bint ray, Budget budget) except -1 nogil
    cdef double least(self, const double *lower, const double *upper) noexcept nogil


cdef inline bint is_used(double multiplier) noexcept nogil:
    """The others are left out of a proof, so that nothing in it underflows or overflows."""
    return 1e-13 < fabs(multiplier) < LARGEST_SAFE
