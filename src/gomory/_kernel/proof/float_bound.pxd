# The bounds of the variables, which may move with the point. Index 0 has the lower ones, and 1 the
# upper. Each is a constant, plus one of the point's numbers if it has a term.
#
# So what is found from them is a "form": a constant, followed by one slope for each term from 1.
cdef struct Limits:
    num *constants[2]  # NO_BOUND with a sign if there is no bound.
    double *rough[2]  # The same as floats, for those who need them.
    int *terms[2]  # 0 for none. They are NULL if nothing moves.


@cython.final
cdef class FloatBound(Owner):
    cdef Matrix matrix
    cdef double least_multiplier  # A smaller one is taken for noise.
    # After `combine`, by column: the true reduced cost is within `error` of `reduced`.
    cdef double *reduced
    cdef double *error
    cdef double row_part  # No more than the rows' terms add up to.

    cdef int combine(
        self, const double *costs, const double *multipliers, int sign, Budget budget
    ) except -1 nogil
    cdef double dual_bound(self, const double *lower, const double *upper) noexcept nogil
    cdef double add_slopes(
        self, double *form, const double *multipliers, const Limits *limits, const double *reach
    ) noexcept nogil
