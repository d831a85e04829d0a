# How a solve ended, by any of the simplex methods. In floats it is only a guess.
cdef enum LpStatus:
    LP_OPTIMAL
    LP_CUT_OFF  # The objective cannot reach the cutoff.
    LP_INFEASIBLE
    LP_DUAL_INFEASIBLE  # It is unbounded, if it is feasible.
    LP_UNFINISHED


cdef void anchor_priority(ExactTableau tableau) noexcept nogil
cdef int entering_column(ExactTableau tableau, int row, int side) except -1 nogil
cdef bint lexicographic_simplex(ExactTableau tableau, Budget budget) except -1 nogil
cdef bint dual_simplex(ExactTableau tableau, Budget budget) except -1 nogil
cdef bint make_dual_feasible(ExactTableau tableau, Budget budget) except -1 nogil
cdef int settle_basis(ExactTableau tableau, Budget budget) except -1 nogil
