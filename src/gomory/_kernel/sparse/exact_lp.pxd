cdef enum Finding:
    BEST  # `values` is an optimum.
    EMPTY
    ENDLESS


@cython.final
cdef class ExactLp:
    cdef Storage storage
    cdef ScaledProgram scaled
    cdef int columns
    cdef int count
    cdef list entries  # The program's coefficients, as ints.
    cdef list costs  # By variable, to be maximised.
    cdef list lower  # By variable; None for no bound.
    cdef list upper
    cdef char *is_basic
    cdef signed char *side
    cdef int *places  # By variable: its unknown in the latest system, or -1.
    cdef list values  # By variable, over
    cdef object denominator
    cdef list reduced  # By variable, over
    cdef object reduced_denominator

    cdef int take_bounds(self, const num *lower, const num *upper) except -1
    cdef void take_basis(self, DualSimplex lp) noexcept
    cdef bint finds_point(self, Budget budget) except -1
    cdef object find_bound(self, Budget budget)
    cdef bint proves_empty(self, int variable, Budget budget) except -1
    cdef int solve(self, Budget budget) except -1
    cdef list rates_of(self, int variable, Budget budget)
    cdef list direction_of(self, int variable, Budget budget)
