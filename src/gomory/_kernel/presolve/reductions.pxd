cdef bint presolve(
    Subproblem problem, double cutoff, bint by_dominance, Mechanisms mechanisms, Budget budget
) except -1 nogil
cdef double shrink_coefficients(
    Ranges ranges, Span span, int sign, double limit, double unit
) noexcept nogil
