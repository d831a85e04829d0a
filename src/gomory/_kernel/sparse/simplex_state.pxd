# The dual simplex method in floating point, which minimises `cost . x` over [A I] (x, s) = 0.
#
# So a row's slack is the negative of its activity. The owner sets `lower` and `upper` of the
# columns at will between solves. A solve only suggests: the proofs are in proof/.


# All that a pivot changes, in one block of `size` bytes that starts at `value`.
cdef struct State:
    double *value  # By variable. Those of basic ones are set when a solve ends.
    double *reduced
    double *shifted  # The costs in use: perturbed, and shifted to keep the basis dual feasible.
    double *weight  # Dual steepest-edge weights.
    int *basic  # By row.
    char *is_basic
    signed char *side  # 1 at the lower bound, and -1 at the upper.
    Py_ssize_t size


# The work of recent pivots.
cdef struct Pace:
    double expected  # Of one, by a formula.
    double foreseen  # Of those that were made in this way, by the formula
    double spent  # and in fact.


cdef struct Snapshot:
    char *bytes
    Py_ssize_t capacity
    int64_t builds  # Of the factors, at the time.
    bint has_solution
    int updates
    int64_t update_work
    double objective


@cython.final
cdef class DualSimplex(Owner):
    cdef Matrix matrix
    cdef Mechanisms mechanisms  # Its owner sets these.
    cdef Factor factor
    cdef MarkedTableau tableau
    cdef bint has_tableau  # That is in use, and the factors are not.
    cdef Pace paces[2]  # With factors, and with the tableau.
    cdef int64_t switched_at  # The pivots when it last went from one to the other,
    cdef int64_t loaded_at  # and when the tableau was last made afresh.
    cdef int64_t work  # That it has spent,
    cdef int64_t measured_work  # and had at the last pivot.
    cdef int most_columns
    cdef int capacity  # In variables.
    cdef int columns
    cdef int count  # Of the variables.
    cdef double *cost
    cdef double *lower
    cdef double *upper
    cdef State state
    cdef double objective
    cdef double *ray  # By row: the multipliers that form the leaving variable's row.
    cdef int leaving  # That variable, after LP_INFEASIBLE.
    cdef bint is_factored  # The factors or the tableau belong to the basis.
    cdef bint is_priced  # The reduced costs belong to the costs in use.
    cdef bint has_solution  # The values satisfy the rows, whatever basis they came from.
    cdef bint is_placed  # They belong to the reduced costs, and to the bounds that were `placed`.
    cdef bint is_perturbed
    cdef bint rests_at_zero  # A column that is at 0 stays there, between its bounds, at no cost.
    cdef bint is_trial  # The factors are kept if at all possible, as a snapshot needs them.
    cdef int64_t builds
    cdef int64_t pivots
    cdef unsigned draw
    # While solving.
    cdef signed char *move  # By variable: the side if it can move from there, 0 if not, or EITHER.
    cdef double *basic_value  # By row.
    cdef double *basic_lower
    cdef double *basic_upper
    cdef double *basic_weight
    cdef float *scores  # Of how far each is outside its bounds.
    cdef int *rows  # By variable, while it is basic.
    cdef double *placed[2]  # By variable: its lower and upper bound in the last solve.
    cdef int *listed  # The non-basic variables that have an entry in the leaving row,
    cdef double *rates  # and those entries.
    cdef int listed_count
    cdef double *sums  # By variable: those of a row that `is_dense`. Otherwise they are zero.
    cdef bint is_dense  # It is not listed, until its ratio test lists a few.
    cdef int row_length  # About.
    cdef double ray_norm
    cdef Candidate *candidates
    cdef double *entering  # By row.
    cdef int *nonzeros  # The rows of its entries.
    cdef int nonzero_count
    cdef double *spare
    cdef double *true_lower  # While phase one has its own.
    cdef double *true_upper

    cdef int resize(self) except -1 nogil
    cdef int take_solve(self, DualSimplex source) except -1 nogil
    cdef void take_limits(self, int first_row) noexcept nogil
    cdef int take_new_rows(self) except -1 nogil
    cdef void keep_rows(self, const char *kept) noexcept nogil
    cdef void perturb(self, double share) noexcept nogil
    cdef int prepare(self, Budget budget) except -1 nogil
    cdef int solve(self, double cutoff, int64_t pivots, Budget budget) except -1 nogil
    cdef void tableau_row(self, int row, double *multipliers) noexcept nogil
    cdef int save(self, Snapshot *snapshot) except -1 nogil
    cdef void restore(self, const Snapshot *snapshot) noexcept nogil


cdef inline int64_t pivot_limit(DualSimplex lp) noexcept nogil:
    """Far more than a solve needs, unless rounding has sent it in circles."""
    return 1000 + 20 * <int64_t>lp.count


cdef inline void suggest_basis(DualSimplex lp, ExactSimplex exact) noexcept nogil:
    cdef int variable
    for variable in range(lp.count):
        exact.basis.is_basic[variable] = lp.state.is_basic[variable]
        exact.side[variable] = lp.state.side[variable] * (1 if variable < lp.columns else -1)
