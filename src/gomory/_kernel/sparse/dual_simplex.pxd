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


cdef struct Snapshot:
    char *bytes
    Py_ssize_t capacity
    int64_t builds  # Of the factors, at the time.
    int updates
    int64_t update_work
    double objective


@cython.final
cdef class DualSimplex(Owner):
    cdef Matrix matrix
    cdef Factor factor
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
    cdef bint is_factored
    cdef bint is_priced  # The reduced costs belong to the costs in use.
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
    cdef double *rates  # By variable: the leaving row.
    cdef int *listed  # The variables that have an entry there.
    cdef int listed_count
    cdef Candidate *candidates
    cdef double *entering  # By row.
    cdef int *nonzeros  # The rows of its entries, or of the ray's.
    cdef double *spare
    cdef double *true_lower  # While phase one has its own.
    cdef double *true_upper

    cdef int resize(self) except -1 nogil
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
