# A relaxation of the program at one point, less the columns that are fixed and the rows that cannot
# bind. Every solution that is still wanted, or one as good, lies in it. Its rows are the model's
# and then cuts. Nothing is ever read back from it but values and bounds of the integer columns.


@cython.final
cdef class Subproblem(Owner):
    cdef ScaledProgram scaled
    cdef Point point  # With its exact bounds.
    cdef Matrix model  # All the program's rows, with their limits at the point.
    cdef Matrix matrix
    cdef DualSimplex lp  # It follows the ranges of whole columns, and keeps the root's of others.
    cdef FloatBound safe
    cdef Ranges ranges  # Its `rows` are the model's.
    cdef int *origin  # By column: the program's.
    cdef double *held  # By the program's columns: the value of one that is left out.
    cdef double offset  # No more than those cost.
    cdef int *wholes  # The columns that are integer.
    cdef int whole_count
    cdef int *locks  # For column j, how many rows may object to a fall (at 2 j) or a rise.
    cdef int *spare_index  # Room for one row, and twice that in values.
    cdef double *spare_value
    cdef ScaledOptimum known  # None, except in the known-optimum check.

    cdef int load(self, Subproblem source) except -1 nogil
    cdef int take_entries(self) except -1 nogil
    cdef void allow(self, Mechanisms mechanisms) noexcept
    cdef void survey(self) noexcept nogil
    cdef void follow_ranges(self) noexcept nogil
    cdef double dual_bound(self) noexcept nogil
    cdef bint restrict_cost(self, double cutoff) except -1 nogil
    cdef bint propagate(self, bint everything, Budget budget) except -1 nogil


cdef inline int combine_prices(Subproblem problem, Budget budget) except -1 nogil:
    """Give `safe` the multipliers of the last solve."""
    cdef const double *slack_costs = problem.lp.state.reduced + problem.lp.columns
    return problem.safe.combine(problem.lp.cost, slack_costs, -1, budget)


cdef inline bint holds_optimum(Subproblem problem) except -1 nogil:
    """Whether there is a known optimum, and it lies in the problem at its present ranges."""
    return problem.known is not None and problem.known.is_within(
        problem.ranges, problem.origin, problem.held, problem.matrix.rows
    )


cdef inline bint holds_optimum_but_for_cuts(Subproblem problem) except -1 nogil:
    return problem.known is not None and problem.known.is_within(
        problem.ranges, problem.origin, problem.held, problem.ranges.rows
    )


cdef inline bint wants_optimum(Subproblem problem, double cutoff) except -1 nogil:
    """The same, for a step that rightly removes whatever costs more than the cutoff."""
    return holds_optimum(problem) and problem.known.costs_at_most(cutoff)


cdef inline bint check_step(
    Subproblem problem, bint held, const char *step, bint feasible
) except -1 nogil:
    """After a step: the optimum must still be there if it was `held` before. Returns `feasible`."""
    if held and not (feasible and holds_optimum(problem)):
        report_loss(step)
    return feasible


cdef inline int check_bound(Subproblem problem, double bound, const char *step) except -1 nogil:
    if holds_optimum(problem) and not problem.known.costs_at_least(bound):
        report_loss(step)
    return 0
