# A simplex tableau of integers over one denominator D = |det B|, laid out as in Frank's paper.
#
# Variables are numbered: first the columns x of the model, then one for each row, which stands for
# that row's activity (A x)_i. A right-hand side is just a bound on an activity.
#
# Column k >= 1 belongs to a non-basic variable, which rests at one of its bounds. The column's
# unknown t_k >= 0 is the distance from that bound: `side[k]` is 1 at a lower bound and -1 at an
# upper. So t_k is the paper's slack when the variable is the activity of a `<=` row.
# Row 0 is the objective z, which is maximised, and row i >= 1 is the variable `basic[i]`:
#
#     D * variable = row[0] - row[1] t_1 - ... - row[n] t_n
#
# Row 0 holds the reduced costs. The tableau is dual feasible when none is negative, apart from
# those of fixed variables, which never enter. For max x with 2 x <= 5 and x >= 0, one pivot takes
# the activity r = 2 x to its upper bound:
#
#     D = 1    1   -x          D = 2    1   -(5 - r)
#         z    0   -1              z    5    1
#         r    0   -2              x    5    1


@cython.final
cdef class ExactTableau(Owner):
    cdef int rows  # Not counting the objective.
    cdef int columns  # Not counting the constants.
    cdef int capacity  # Rows that there is room for.
    cdef num *denominator
    cdef num *entries
    cdef num *lower  # By variable; -NO_BOUND if there is none.
    cdef num *upper
    cdef num *resting  # By column: the value of its variable.
    cdef int *side
    cdef int *basic
    cdef int *nonbasic
    cdef int *place  # By variable: its row, or minus its column.
    # The lexicographic order: after z, minimise priority_side[0] * variable priority[0], and so on.
    cdef int *priority
    cdef int *priority_side

    cdef int reserve(self, int rows) except -1 nogil
    cdef int load(self, ExactTableau source) except -1 nogil
    cdef int set_objective(self, const num *coefficients) except -1 nogil
    cdef int add_row(self, const num *coefficients, num lower, num upper) except -1 nogil
    cdef int add_tableau_row(self, const num *row, num lower, num upper) except -1 nogil
    cdef int remove_row(self, int row) except -1 nogil
    cdef int set_bounds(self, int variable, num lower, num upper) except -1 nogil
    cdef int flip(self, int column) except -1 nogil
    cdef int move(self, int column, num value) except -1 nogil
    cdef int pivot(self, int row, int column, int side, Budget budget) except -1 nogil
    cdef num value(self, int variable) except? -1 nogil
    cdef int express(self, num *target, const num *coefficients) except -1 nogil


cdef inline num *row_of(ExactTableau tableau, int row) noexcept nogil:
    return tableau.entries + <Py_ssize_t>row * (tableau.columns + 1)


cdef inline bint is_fixed(ExactTableau tableau, int variable) except -1 nogil:
    cdef num lower = tableau.lower[variable]
    cdef num upper = tableau.upper[variable]
    return lower == upper or (is_handle(lower) and compare(lower, upper) == 0)


cdef inline bint is_free(ExactTableau tableau, int variable) noexcept nogil:
    return tableau.lower[variable] == -NO_BOUND and tableau.upper[variable] == NO_BOUND
