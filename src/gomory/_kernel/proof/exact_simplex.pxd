@cython.final
cdef class ExactSimplex(Owner):
    cdef Program program
    cdef int count  # Of the variables.
    cdef ExactBasis basis
    cdef Limits limits  # Its owner stores in these slots.
    cdef signed char *side  # By variable: 1 if it rests at its lower limit, and -1 at its upper.
    cdef num *kept  # A solution or reduced costs, while the basis finds a direction or a row.

    cdef bint finds_point(self, Budget budget) except -1 nogil
    cdef bint finds_bound(self, Budget budget) except -1 nogil
    cdef bint proves_infeasible(self, int variable, Budget budget) except -1 nogil
    cdef int solve(self, Budget budget) except -1 nogil
