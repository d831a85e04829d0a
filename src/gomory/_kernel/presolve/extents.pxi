# Bounds for the columns that have none, without which a rounding error could not be bounded.
#
# The linear program is solved with each such column made a little more attractive. At those prices
# its true reduced cost is strictly positive, so only so much of it fits below the cutoff. The
# bounds are far from tight, but they only ever multiply errors.

cdef double FIRST_SHARE = 1e-3
cdef double LAST_SHARE = 1e-7
cdef double SAFETY = 1.001  # Far more than the rounding in these few steps.
cdef int PASSES = 4


cdef bint has_open_ranges(Subproblem problem) noexcept nogil:
    cdef int column
    for column in range(problem.matrix.columns):
        if problem.ranges.upper[column] - problem.ranges.lower[column] == INFINITY:
            return True
    return False


cdef bint bound_columns(Subproblem problem, double cutoff, Budget budget) except -1 nogil:
    """False if nothing below the cutoff is left. The linear program's costs must be set again."""
    if not (problem.restrict_cost(cutoff) and problem.propagate(False, budget)):
        return False
    return not has_open_ranges(problem) or find_extents(problem, cutoff, budget)


cdef bint find_extents(Subproblem problem, double cutoff, Budget budget) except -1 nogil:
    cdef double share = FIRST_SHARE
    cdef int status = LP_DUAL_INFEASIBLE
    while status == LP_DUAL_INFEASIBLE and share > LAST_SHARE / 2:
        problem.lp.perturb(share)
        status, share = problem.lp.solve(INFINITY, pivot_limit(problem.lp), budget), share / 100
    if status != LP_OPTIMAL:
        return True
    combine_prices(problem, budget)
    spend(budget, 3 * entry_count(problem.matrix))
    cdef bint held = wants_optimum(problem, cutoff)
    cdef bint feasible = check_step(problem, held, "bounding the columns", confine(problem, cutoff))
    return feasible and problem.propagate(False, budget)


cdef inline bint is_free(Subproblem problem, int column) noexcept nogil:
    return problem.ranges.lower[column] == -INFINITY and problem.ranges.upper[column] == INFINITY


cdef inline int open_side(Subproblem problem, int column) noexcept nogil:
    """1 if a column can only rise for ever, -1 if it can only fall, and otherwise 0."""
    return (problem.ranges.upper[column] == INFINITY) - (problem.ranges.lower[column] == -INFINITY)


cdef bint confine(Subproblem problem, double cutoff) except -1 nogil:
    """With t the distance from its one bound, those columns' sum of slope * t is bounded."""
    cdef double *reduced = problem.safe.reduced
    cdef double *error = problem.safe.error
    cdef double least_slope = INFINITY
    cdef double fixed_loss = 0
    cdef double loss_rate = 0  # Free columns lose that much more for each unit of the largest t.
    cdef double *bases = problem.spare_value
    cdef double *rates = problem.lp.true_lower
    cdef double room, slope, bound
    cdef int column, side
    measure_free_columns(problem, bases, rates)
    for column in range(problem.matrix.columns):
        side = open_side(problem, column)
        if side:
            least_slope = min(least_slope, side * reduced[column] - error[column])
        elif is_free(problem, column) and error[column]:
            fixed_loss += (fabs(reduced[column]) + error[column]) * bases[column]
            loss_rate += (fabs(reduced[column]) + error[column]) * rates[column]
            reduced[column] = error[column] = 0
    if not (least_slope > 0 and 2 * SAFETY * loss_rate < least_slope):
        return True
    room = cutoff - problem.dual_bound()
    room += SAFETY * fixed_loss + rounding_error(fabs(cutoff) + fabs(room), 4)
    room *= SAFETY / (1 - SAFETY * loss_rate / least_slope)
    if room < 0:
        return False
    for column in range(problem.matrix.columns):
        side = open_side(problem, column)
        if side:
            slope = side * reduced[column] - error[column]
            bound = side * (problem.ranges.lower if side > 0 else problem.ranges.upper)[column]
            bound = floor(bound + room / slope + 2)
            if fabs(bound) < LARGEST_BOUND:
                problem.ranges.tighten(column, -side, side * bound)
    return True


cdef void measure_free_columns(Subproblem problem, double *bases, double *rates) noexcept nogil:
    """No column is larger in size than its base plus its rate times the largest t."""
    cdef double low, high, base, rate
    cdef int column, row, entry, own, _
    cdef bint any = False
    cdef Span span
    for column in range(problem.matrix.columns):
        low, high = fabs(problem.ranges.lower[column]), fabs(problem.ranges.upper[column])
        bases[column] = min(low, high) if max(low, high) == INFINITY else max(low, high)
        rates[column] = max(low, high) == INFINITY
        any |= bases[column] == INFINITY
    for _ in range(PASSES if any else 0):
        for row in range(problem.ranges.rows):
            span, own, rate = row_at(problem.matrix, row), -1, 0
            base = max(fabs(problem.matrix.low[row]), fabs(problem.matrix.high[row]))
            for entry in range(span.length):
                column = span.index[entry]
                if own < 0 and bases[column] == INFINITY:
                    own = entry
                else:
                    base += fabs(span.value[entry]) * bases[column]
                    rate += fabs(span.value[entry]) * rates[column]
            if own >= 0 and base < INFINITY:
                bases[span.index[own]] = SAFETY * base / fabs(span.value[own])
                rates[span.index[own]] = SAFETY * rate / fabs(span.value[own])
