@cython.final
cdef class NodeLp:
    cdef Margin before
    cdef Storage storage
    cdef Box box
    cdef Domain domain  # Only for the units of the rows.
    cdef Brancher brancher
    cdef FloatTableau start
    cdef FloatTableau tableau
    cdef int age  # Solves since the tableau was last a copy of `start`.
    cdef Limits limits  # Those of the node.
    cdef int crossed  # A column whose limits there leave it no value at the point, or -1.
    cdef ExactBasis basis
    cdef double *scales  # By variable: its value in the tableau over its true one.
    cdef double objective_scale
    cdef double *scratch
    cdef Margin after

    cdef int solve_at(
        self, const Node *node, const Coordinates *point, bint afresh, Budget budget
    ) except -1 nogil
    cdef void give_basis(self) noexcept nogil
    cdef bint is_whole(self) noexcept nogil
    cdef bint choose_split(self, Branch *branch, double cutoff, Budget budget) except -1 nogil


cdef inline double objective_of(NodeLp lp) noexcept nogil:
    return lp.tableau.objective / lp.objective_scale
