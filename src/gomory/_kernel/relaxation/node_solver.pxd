cdef extern from *:
    const double LARGEST_WHOLE "1e9"  # Beyond this a float cannot tell whether a value is whole.
    const double PERTURBATION "1e-8"  # Of the costs in a search, against degeneracy.


@cython.final
cdef class NodeSolver:
    cdef Arbiter arbiter
    cdef Subproblem problem
    cdef Mechanisms mechanisms
    cdef bint is_proof  # Otherwise it only looks for solutions, and closes nodes on a guess.
    # After a node is found open.
    cdef double dual_bound  # No solution in it costs less, by the prices last combined.
    cdef double cost  # Of the linear program's solution.
    cdef int fractional  # How many integer columns are.

    cdef int evaluate(self, Split *split, Budget budget) except -1 nogil
    cdef bint propagate(self, Budget budget) except -1 nogil
    cdef double lp_cutoff(self) noexcept nogil
    cdef bint is_closed_by(self, int status, Budget budget) except -1 nogil
    cdef double safe_bound(self, Budget budget) except? -1 nogil
    cdef void measure(self) noexcept nogil
    cdef bint fix_by_costs(self, bint all_kinds) except -1 nogil


cdef inline bint is_fractional(double value) noexcept nogil:
    return fabs(value - rint(value)) > 1e-6
