# Closing the node of an optimum.
#
# Cuts are rounded, so they cannot close a tie, and the arbiter has none. But suppose that a whole
# solution stays optimal when each integer column is paid a little to leave its bound. Then the true
# reduced costs are too large for any to move, and the arbiter is left with a linear program.

cdef double TILT = 1e-7  # Of the cost.
cdef int TILTS = 4


cdef bint solve_tilted(Subproblem problem, double tilt, Budget budget) except -1 nogil:
    """From a whole solution. False if that finds no optimum. The costs must be set again."""
    cdef int _
    tilt_costs(problem, tilt)
    for _ in range(TILTS):
        if problem.lp.solve(INFINITY, pivot_limit(problem.lp), budget) != LP_OPTIMAL:
            return False
        if not level_moved_columns(problem):
            break
    return True


cdef void tilt_costs(Subproblem problem, double tilt) noexcept nogil:
    cdef int index, column
    cdef double *costs = problem.lp.state.shifted
    cdef double value
    problem.lp.perturb(0)
    problem.lp.is_priced = False
    for index in range(problem.whole_count):
        column = problem.wholes[index]
        value = rint(problem.lp.state.value[column])
        if value == problem.ranges.upper[column]:
            costs[column] += tilt
        elif value == problem.ranges.lower[column]:
            costs[column] -= tilt


cdef bint level_moved_columns(Subproblem problem) noexcept nogil:
    """Those that have left their bounds are truly tied, and cannot be fixed. False if none has."""
    cdef double *costs = problem.lp.state.shifted
    cdef double tilt, bound
    cdef int index, column
    for index in range(problem.whole_count):
        column = problem.wholes[index]
        tilt = costs[column] - problem.lp.cost[column]
        bound = (problem.ranges.upper if tilt > 0 else problem.ranges.lower)[column]
        if tilt and fabs(problem.lp.state.value[column] - bound) > 1e-6:
            costs[column], problem.lp.is_priced = problem.lp.cost[column], False
    return not problem.lp.is_priced
